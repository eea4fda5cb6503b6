//! The items that a sensor holds until it forwards them.

use super::batch::Batch;
use crate::Item;
use bettinet_topology::SensorId;
use std::collections::BTreeMap;

/// By tick and item, the sensors that report it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Queue {
    ticks: BTreeMap<u32, BTreeMap<Item, Vec<SensorId>>>,
    len: u32,
    /// The most hops that one of the items has come.
    pub hops: u32,
}

impl Queue {
    pub fn add(&mut self, tick: u32, item: Item, sensors: &[SensorId], hops: u32) {
        self.ticks.entry(tick).or_default().entry(item).or_default().extend_from_slice(sensors);
        self.len = self.len.saturating_add(sensors.len() as u32);
        self.hops = self.hops.max(hops);
    }

    /// Each item counts once for each sensor that reports it.
    pub fn len(&self) -> u32 {
        self.len
    }

    pub fn oldest_tick(&self) -> Option<u32> {
        self.ticks.keys().next().copied()
    }

    /// Each batch with its tick.
    pub fn into_batches(self) -> impl Iterator<Item = (u32, Batch)> {
        let of_tick = |(tick, items)| Batch::pack(items).into_iter().map(move |batch| (tick, batch));
        self.ticks.into_iter().flat_map(of_tick)
    }
}
