//! What sensors' hosts hand to the broadcaster and the collector. Nothing here flows back to a sensor.

use bettinet_node::Event;
use bettinet_radio::Micros;
use bettinet_topology::SensorId;
use std::{collections::BTreeMap, mem::take};

/// Counts by name. There are few names, and their addresses compare faster than their letters.
#[derive(Clone, Debug, Default)]
pub struct Counters(Vec<(&'static str, u64)>);

impl Counters {
    #[inline]
    pub fn add(&mut self, name: &'static str, count: u64) {
        match self.0.iter_mut().find(|(known, _)| std::ptr::eq(*known, name)) {
            Some((_, total)) => *total += count,
            None => self.0.push((name, count)),
        }
    }

    fn take_from(&mut self, other: &mut Self) {
        for (name, count) in other.0.drain(..) {
            self.add(name, count);
        }
    }

    pub fn by_name(&self) -> BTreeMap<String, u64> {
        let mut totals = BTreeMap::new();
        for &(name, count) in self.0.iter().filter(|(_, count)| *count > 0) {
            *totals.entry(name.to_owned()).or_default() += count;
        }
        totals
    }
}

/// What one worker thread's sensors have done since the broadcaster last looked.
#[derive(Debug, Default)]
pub struct WorkerStats {
    /// Sensors whose status changed.
    pub changed: Vec<SensorId>,
    pub events: Vec<(SensorId, Event)>,
    pub answers: Vec<(SensorId, f64)>,
    pub complaints: Vec<(SensorId, String)>,
    /// By kind, one for each link crossed.
    pub messages: Counters,
    pub bytes: u64,
    /// Protocols' messages, once for each recipient: those sent, and those handed to a protocol.
    pub addressed: u64,
    pub delivered: u64,
    /// How often the emulator took a path that few runs reach.
    pub rare_paths: Counters,
    /// Messages not yet taken out of the budget.
    pub uncharged: u64,
    /// What protocols count for themselves.
    pub counters: Counters,
    pub faults: Counters,
    /// When a protocol last had something to do.
    pub last_work: Micros,
    /// Sensors that have chosen or given up their next hop to the base station.
    pub parents: Vec<(SensorId, Option<SensorId>)>,
    /// When a report of this tick last reached the base station.
    pub last_report: Option<Micros>,
    pub timed: TimedStats,
    pub air: AirStats,
}

/// What happened on a shared channel.
#[derive(Debug, Default)]
pub struct AirStats {
    pub transmissions: u64,
    pub collisions: u64,
}

/// How sensors that run on their own clocks kept to the tick.
#[derive(Debug, Default)]
pub struct TimedStats {
    /// Something came after its slot or tick.
    pub was_late: bool,
    /// The longest that a slot-bound message took, from the start of its slot.
    pub slot_need_ms: u64,
    pub last_alarm_slot: u32,
    /// How many sensors began the broadcaster's tick.
    pub began_tick: usize,
    /// When the first of them will end it.
    pub tick_end: Option<Micros>,
}

impl TimedStats {
    pub fn note_tick_end(&mut self, end: Micros) {
        self.tick_end = Some(self.tick_end.map_or(end, |earliest| earliest.min(end)));
    }

    fn add(&mut self, other: Self) {
        self.was_late |= other.was_late;
        self.slot_need_ms = self.slot_need_ms.max(other.slot_need_ms);
        self.last_alarm_slot = self.last_alarm_slot.max(other.last_alarm_slot);
        self.began_tick += other.began_tick;
        if let Some(end) = other.tick_end {
            self.note_tick_end(end);
        }
    }
}

impl WorkerStats {
    /// The uncharged messages, once they are enough to be worth a write to the budget that all threads share.
    #[inline]
    pub fn take_large_charge(&mut self) -> Option<u64> {
        (self.uncharged >= 4096).then(|| take(&mut self.uncharged))
    }

    /// Adds another worker's figures, and leaves those empty.
    pub fn take_from(&mut self, other: &mut Self) {
        self.changed.append(&mut other.changed);
        self.events.append(&mut other.events);
        self.answers.append(&mut other.answers);
        self.complaints.append(&mut other.complaints);
        self.messages.take_from(&mut other.messages);
        self.counters.take_from(&mut other.counters);
        self.faults.take_from(&mut other.faults);
        self.bytes += take(&mut other.bytes);
        self.addressed += take(&mut other.addressed);
        self.delivered += take(&mut other.delivered);
        self.rare_paths.take_from(&mut other.rare_paths);
        self.uncharged += take(&mut other.uncharged);
        self.last_work = self.last_work.max(take(&mut other.last_work));
        self.parents.append(&mut other.parents);
        self.last_report = self.last_report.max(other.last_report.take());
        self.air.transmissions += take(&mut other.air.transmissions);
        self.air.collisions += take(&mut other.air.collisions);
        self.timed.add(take(&mut other.timed));
    }
}
