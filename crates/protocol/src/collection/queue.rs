//! The items that a sensor holds until it forwards them.

use super::batch::{Batch, Group, Packer};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Queue {
    /// Each with its tick, as they came. Most queues hold one report, so they are sorted only on leaving.
    groups: Vec<(u32, Group)>,
    len: u32,
    /// The most hops that one of the items has come.
    pub hops: u32,
    oldest_tick: Option<u32>,
}

impl Queue {
    pub fn add(&mut self, tick: u32, group: Group, hops: u32) {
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
    pub fn pack(mut self, mut send: impl FnMut(u32, Batch)) {
        self.groups.sort_by(|(a_tick, a), (b_tick, b)| (a_tick, &a.item).cmp(&(b_tick, &b.item)));
        let mut groups = self.groups.into_iter().peekable();
        while let Some(&(tick, _)) = groups.peek() {
            let mut packer = Packer::new(|batch| send(tick, batch));
            while let Some((_, mut group)) = groups.next_if(|(next_tick, _)| *next_tick == tick) {
                while let Some((_, more)) = groups.next_if(|next| next.0 == tick && next.1.item == group.item)
                {
                    group.sensors.extend_from_slice(&more.sensors);
                }
                packer.add(group);
            }
            packer.finish();
        }
    }
}
