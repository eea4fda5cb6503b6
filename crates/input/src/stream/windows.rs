//! Sorts readings into ticks, and says when each has ended.

use super::reading::{Cause, Reading};
use super::start::{FirstReadings, QUORUM};
use super::timing::Timing;
use crate::limits;
use bettinet_topology::SensorId;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

/// How many readings from the future are kept in case the others catch up.
const MOST_AHEAD: usize = 10_000;

pub(super) struct Windows {
    pub timing: Timing,
    /// Readings that will never be used, until they are taken.
    pub dropped: Vec<(Cause, Reading)>,
    /// The latest reading that was deferred as too far ahead, until it is taken.
    pub deferred: Option<Reading>,
    /// `None` once the start is settled.
    first_readings: Option<FirstReadings>,
    /// The latest time that is believed.
    newest: f64,
    /// When a reading last came on time.
    heard_at: Instant,
    connected_at: Instant,
    /// The next tick to hand on.
    next: Option<i64>,
    /// All ticks before this one have ended.
    first_open: i64,
    open: BTreeMap<i64, Vec<Reading>>,
    held: usize,
    most_held: usize,
    /// By tick, and then by arrival.
    ahead: BTreeMap<(i64, u64), Reading>,
    arrivals: u64,
    last_on_time: u64,
    /// The sensors that have run ahead since a reading last came on time, each with its latest time.
    sensors_ahead: FxHashMap<SensorId, f64>,
    /// At most [`QUORUM`] of the sensors that have been heard.
    sensors_heard: FxHashSet<SensorId>,
}

impl Windows {
    pub fn new(timing: Timing, sensors: usize, now: Instant) -> Self {
        Self {
            timing,
            dropped: Vec::new(),
            deferred: None,
            first_readings: Some(FirstReadings::default()),
            newest: f64::NEG_INFINITY,
            heard_at: now,
            connected_at: now,
            next: None,
            first_open: i64::MIN,
            open: BTreeMap::new(),
            held: 0,
            most_held: limits::OPEN_READINGS + 4 * sensors,
            ahead: BTreeMap::new(),
            arrivals: 0,
            last_on_time: 0,
            sensors_ahead: FxHashMap::default(),
            sensors_heard: FxHashSet::default(),
        }
    }

    fn hear(&mut self, sensor: SensorId) {
        if self.sensors_heard.len() < QUORUM {
            self.sensors_heard.insert(sensor);
        }
    }

    pub fn offer(&mut self, reading: Reading, now: Instant) {
        self.hear(reading.sensor);
        let Some(first_readings) = &mut self.first_readings else { return self.place(reading, now) };
        first_readings.add(reading, &self.timing);
        if !reading.is_repeat {
            self.heard_at = now;
        }
        if first_readings.is_over(&self.timing) || first_readings.readings.len() >= self.most_held {
            self.start();
        }
    }

    fn start(&mut self) {
        let Some(first_readings) = self.first_readings.take() else { return };
        let Some(start) = first_readings.start(&self.timing) else { return };
        self.advance(start);
        // The earliest may have come after one that ends its tick.
        let (earliest, others): (Vec<_>, Vec<_>) =
            first_readings.readings.into_iter().partition(|reading| reading.time == start);
        for reading in earliest.into_iter().chain(others) {
            self.place(reading, self.heard_at);
        }
    }

    fn place(&mut self, reading: Reading, now: Instant) {
        self.arrivals += 1;
        let waited = now.saturating_duration_since(self.heard_at);
        if reading.time > self.newest + self.timing.longest_jump(self.newest, waited) {
            return self.hold_ahead(reading, now);
        }
        let is_late = self.timing.tick_of(reading.time) < self.first_open;
        if is_late {
            self.dropped.push((Cause::Late, reading));
        } else {
            self.keep(reading);
        }
        // Readings that the wall clock has overtaken stop it, so that they can catch up.
        if reading.time > self.newest || !(is_late || reading.is_repeat) {
            self.heard_at = now;
            self.last_on_time = self.arrivals;
            self.sensors_ahead.clear();
            self.advance(reading.time);
        }
    }

    fn keep(&mut self, reading: Reading) {
        if self.held >= self.most_held {
            return self.dropped.push((Cause::Overflow, reading));
        }
        self.held += 1;
        self.open.entry(self.timing.tick_of(reading.time)).or_default().push(reading);
    }

    fn advance(&mut self, time: f64) {
        self.newest = self.newest.max(time);
        self.end_before(self.timing.first_open(self.newest));
    }

    fn end_before(&mut self, tick: i64) {
        self.first_open = self.first_open.max(tick);
        let reached = self.timing.tick_of(self.newest).max(self.first_open - 1);
        while let Some(entry) = self.ahead.first_entry().filter(|entry| entry.key().0 <= reached) {
            let reading = entry.remove();
            self.keep(reading);
        }
    }

    fn hold_ahead(&mut self, reading: Reading, now: Instant) {
        self.ahead.insert((self.timing.tick_of(reading.time), self.arrivals), reading);
        if self.ahead.len() > MOST_AHEAD {
            self.dropped.extend(self.ahead.pop_last().map(|(_, furthest)| (Cause::Ahead, furthest)));
        }
        if self.timing.can_be_gap(self.newest, reading.time) {
            let latest = self.sensors_ahead.entry(reading.sensor).or_insert(reading.time);
            *latest = latest.max(reading.time);
        }
        if self.sensors_ahead.len() < self.sensors_heard.len().max(2) {
            self.deferred = Some(reading);
            return;
        }
        self.advance(self.sensors_ahead.values().copied().fold(f64::INFINITY, f64::min));
        self.follow_latest(self.timing.longest_jump(self.newest, Duration::ZERO));
        self.sensors_ahead.retain(|_, time| *time > self.newest);
        self.heard_at = now;
    }

    /// Believes the readings that no reading on time has followed, as long as each is within `reach` of the last.
    fn follow_latest(&mut self, reach: f64) {
        let latest = self.ahead.iter().filter(|&(&(_, arrival), _)| arrival > self.last_on_time);
        let mut newest = self.newest;
        for (_, reading) in latest {
            if reading.time <= newest + reach {
                newest = newest.max(reading.time);
            }
        }
        self.advance(newest);
    }

    /// Takes the readings of a tick that an earlier run has ended, as the next to hand on.
    pub fn restore(&mut self, tick: i64, readings: Vec<Reading>) {
        self.first_readings = None;
        for reading in &readings {
            self.newest = self.newest.max(reading.time);
            self.hear(reading.sensor);
        }
        self.held += readings.len();
        self.open.insert(tick, readings);
        self.first_open = tick + 1;
    }

    /// A reading that is later by as much as the real time since `heard_at` is believed.
    pub fn resume(&mut self, heard_at: Instant) {
        self.heard_at = heard_at;
    }

    pub fn first_open(&self) -> i64 {
        self.first_open
    }

    /// The readings that no tick has been given yet.
    pub fn waiting(&self) -> impl Iterator<Item = &Reading> {
        let first = self.first_readings.iter().flat_map(|first_readings| &first_readings.readings);
        first.chain(self.open.values().flatten()).chain(self.ahead.values())
    }

    /// Silence counts only from here, since the broker may have kept what was sent meanwhile.
    pub fn reconnect(&mut self, now: Instant) {
        self.connected_at = now;
    }

    /// Every reading that was sent by this moment has been offered.
    pub fn pass_time(&mut self, moment: Instant) {
        let silent = moment.saturating_duration_since(self.heard_at.max(self.connected_at));
        let timing = self.timing;
        if let Some(first_readings) = &self.first_readings {
            let Some(group) = first_readings.likeliest(&timing).filter(|group| group.is_confirmed(&timing))
            else {
                return;
            };
            if timing.first_open_after(group.last, silent, timing.tick_of(group.last))
                <= timing.tick_of(group.first)
            {
                return;
            }
            self.start();
        }
        self.end_before(timing.first_open_after(self.newest, silent, timing.tick_of(self.newest)));
    }

    /// No more readings will come, so every tick with one has ended.
    pub fn end(&mut self) {
        self.start();
        if self.newest.is_finite() {
            self.follow_latest(self.timing.longest_edge_jump());
            self.end_before(self.timing.tick_of(self.newest) + 1);
        }
    }

    /// Gives up the readings from the future, and returns how many others wait in ticks that were not handed on.
    pub fn discard_rest(&mut self) -> usize {
        let ahead = std::mem::take(&mut self.ahead).into_values();
        self.dropped.extend(ahead.map(|reading| (Cause::Ahead, reading)));
        self.waiting().filter(|reading| reading.value.is_some() && !reading.is_repeat).count()
    }

    fn next_index(&self) -> Option<i64> {
        self.next.or(self.open.keys().next().copied()).filter(|&tick| tick < self.first_open)
    }

    pub fn has_tick(&self) -> bool {
        self.next_index().is_some()
    }

    /// The start and the readings of the next tick that has ended. The ticks of a gap are made only here.
    pub fn next_tick(&mut self) -> Option<(f64, Vec<Reading>)> {
        let tick = self.next_index()?;
        self.next = Some(tick + 1);
        let readings = self.open.remove(&tick).unwrap_or_default();
        self.held -= readings.len();
        Some((self.timing.steps.start(tick as f64), readings))
    }
}
