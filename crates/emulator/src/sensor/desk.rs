//! What sensors' hosts hand to the broadcaster and the collector. Nothing here flows back to a sensor.

use super::Inspection;
use crate::surroundings::Surroundings;
use bettinet_protocol::{Event, Held, Moment};
use bettinet_topology::SensorId;
use std::collections::BTreeMap;

/// A sensor as seen from outside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Status {
    pub held: Option<Held>,
    pub waiting_for: Option<&'static str>,
    /// The slot for which it asked to be woken. In timed mode only an alarm of the running tick.
    pub alarm: Option<Moment>,
    /// The virtual time at which its radio or its clock needs it.
    pub timer_ms: Option<std::num::NonZeroU64>,
    /// A frame to it is on the air, or one from it is unacknowledged.
    pub has_traffic: bool,
}

/// Counts by name. There are few names, and their addresses compare faster than their letters.
#[derive(Clone, Debug, Default)]
pub struct Tally(Vec<(&'static str, u64)>);

impl Tally {
    #[inline]
    pub fn add(&mut self, name: &'static str, count: u64) {
        match self.0.iter_mut().find(|(known, _)| std::ptr::eq(*known, name)) {
            Some((_, total)) => *total += count,
            None => self.0.push((name, count)),
        }
    }

    fn absorb(&mut self, other: &mut Self) {
        other.0.drain(..).for_each(|(name, count)| self.add(name, count));
    }

    pub fn by_name(&self) -> BTreeMap<String, u64> {
        let mut totals = BTreeMap::new();
        for &(name, count) in self.0.iter().filter(|(_, count)| *count > 0) {
            *totals.entry(name.to_owned()).or_default() += count;
        }
        totals
    }
}

/// One thread's notes since the broadcaster last looked.
#[derive(Debug, Default)]
pub struct Desk {
    /// Sensors whose status changed.
    pub changed: Vec<SensorId>,
    pub events: Vec<(SensorId, Event)>,
    pub complaints: Vec<(SensorId, String)>,
    pub frames: Tally,
    pub bytes: u64,
    /// Frames not yet taken out of the budget.
    pub unspent: u64,
    pub counters: Tally,
    pub faults: Tally,
    pub inspection: Option<Inspection>,
    /// When a protocol last had something to do.
    pub last_work_ms: u64,
    /// In timed mode: something came after its slot or tick.
    pub was_late: bool,
    /// In timed mode: the longest that a slot-bound message took, from the start of its slot.
    pub slot_need_ms: u64,
    pub last_alarm_slot: u32,
    /// In timed mode: how many sensors began the broadcaster's tick, and when the first will end it.
    pub began_tick: usize,
    pub tick_end_ms: Option<u64>,
}

impl Desk {
    /// Now and then takes the frames sent out of the budget, which all threads share.
    #[inline]
    pub fn pay(&mut self, world: &Surroundings) {
        if self.unspent >= 4096 {
            world.spend(std::mem::take(&mut self.unspent));
        }
    }

    pub fn absorb(&mut self, other: &mut Self) {
        use std::mem::take;
        self.changed.append(&mut other.changed);
        self.events.append(&mut other.events);
        self.complaints.append(&mut other.complaints);
        self.frames.absorb(&mut other.frames);
        self.counters.absorb(&mut other.counters);
        self.faults.absorb(&mut other.faults);
        self.bytes += take(&mut other.bytes);
        self.unspent += take(&mut other.unspent);
        self.inspection = self.inspection.take().or(other.inspection.take());
        self.last_work_ms = self.last_work_ms.max(take(&mut other.last_work_ms));
        self.was_late |= take(&mut other.was_late);
        self.slot_need_ms = self.slot_need_ms.max(take(&mut other.slot_need_ms));
        self.last_alarm_slot = self.last_alarm_slot.max(take(&mut other.last_alarm_slot));
        self.began_tick += take(&mut other.began_tick);
        self.tick_end_ms = self.tick_end_ms.into_iter().chain(other.tick_end_ms.take()).min();
    }
}
