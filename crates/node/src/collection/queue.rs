//! The items that a sensor holds until it forwards them.

use super::batch::{Batch, Group, Packer};
use crate::Report;
use alloc::vec::Vec;
use bettinet_topology::SensorId;
use smallvec::SmallVec;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Queue<R> {
    /// Each with its tick, as they came. Most queues hold one report, so they are sorted only on leaving.
    groups: Vec<(u32, Group<R>)>,
    len: u32,
    /// The most hops that one of the items has come.
    pub hops: u32,
    oldest_tick: Option<u32>,
}

impl<R> Default for Queue<R> {
    fn default() -> Self {
        Self { groups: Vec::new(), len: 0, hops: 0, oldest_tick: None }
    }
}

impl<R: Report> Queue<R> {
    pub fn add(&mut self, tick: u32, group: Group<R>, hops: u32) {
        self.len = self.len.saturating_add(group.sensors.len() as u32);
        self.hops = self.hops.max(hops);
        self.oldest_tick = Some(self.oldest_tick.map_or(tick, |oldest| oldest.min(tick)));
        self.groups.push((tick, group));
    }

    /// Each item counts once for each sensor that reports it.
    pub fn len(&self) -> u32 {
        self.len
    }

    pub fn oldest_tick(&self) -> Option<u32> {
        self.oldest_tick
    }

    /// Hands each batch to `send` with its tick, the oldest first.
    pub fn pack(mut self, mut send: impl FnMut(u32, Batch<R>)) {
        self.groups.sort_by(|(a_tick, a), (b_tick, b)| (a_tick, &a.item).cmp(&(b_tick, &b.item)));
        self.groups
            .dedup_by(|(tick, group), (kept_tick, kept)| tick == kept_tick && kept.item.merge(&group.item));
        let mut sensors: SmallVec<[SensorId; 64]> = SmallVec::new();
        for of_tick in self.groups.chunk_by(|(a_tick, _), (b_tick, _)| a_tick == b_tick) {
            let mut packer = Packer::new(|batch| send(of_tick[0].0, batch));
            for of_item in of_tick.chunk_by(|(_, a), (_, b)| a.item == b.item) {
                sensors.clear();
                for (_, group) in of_item {
                    sensors.extend_from_slice(&group.sensors);
                }
                // The stable sort is the faster here, since it merges the children's sorted runs.
                sensors.sort();
                sensors.dedup();
                packer.add(&of_item[0].1.item, &sensors);
            }
            packer.finish();
        }
    }
}
