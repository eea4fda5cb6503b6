//! A silent sensor keeps its last reading, until `max_gap` turns it off.

use super::recorded::{Recorded, Recorder};
use super::switch::Switch;
use bettinet_input::notes::{note_count, note_items};
use bettinet_input::{Error, Result, Scale, Span};
use bettinet_topology::{Network, SensorId};
use std::{cmp::Reverse, collections::VecDeque};

/// Sensors held on for at least this many ticks in a row are named.
const LONG_HOLD: u32 = 6;

#[derive(Clone, Copy, Default)]
struct GapStats {
    last_heard: Option<u32>,
    longest_on: u32,
}

pub(crate) struct SampleAndHold {
    pub recorder: Recorder,
    max_gap: Option<Span>,
    now: u32,
    /// When this tick starts.
    start: f64,
    sensors: Vec<GapStats>,
    /// Readings that may yet grow too old, oldest first, each with its tick and that tick's start.
    heard: VecDeque<(u32, f64, SensorId)>,
    gaps: usize,
    silent_ticks: u64,
    turned_off: usize,
}

impl SampleAndHold {
    pub fn new(sensors: usize, switch: Switch, scale: Scale, max_gap: Option<Span>) -> Result<Self> {
        if let (Some(span @ Span::Seconds(_)), Scale::Bare) = (max_gap, scale) {
            return Err(Error::new(format!(
                "`--max-gap` is {span}, but the ticks have no dates; give a number of ticks"
            )));
        }
        Ok(Self {
            recorder: Recorder::new(sensors, switch),
            max_gap,
            now: 0,
            start: 0.0,
            sensors: vec![GapStats::default(); sensors],
            heard: VecDeque::new(),
            gaps: 0,
            silent_ticks: 0,
            turned_off: 0,
        })
    }

    pub fn begin_tick(&mut self, start: f64) {
        self.start = start;
    }

    /// At most once for a sensor in a tick.
    pub fn observe(&mut self, sensor: SensorId, value: f64) {
        self.end_gap(sensor);
        self.sensors[sensor as usize].last_heard = Some(self.now);
        self.heard.extend(self.max_gap.map(|_| (self.now, self.start, sensor)));
        self.recorder.set(sensor, Some(value));
    }

    pub fn end_tick(&mut self, label: Option<String>) {
        while let Some(&(tick, _, sensor)) =
            self.heard.front().filter(|&&(tick, start, _)| self.is_too_old(tick, start))
        {
            self.heard.pop_front();
            if self.sensors[sensor as usize].last_heard == Some(tick) {
                self.turned_off += usize::from(self.recorder.is_on(sensor));
                self.measure_gap(sensor);
                self.recorder.set(sensor, None);
            }
        }
        self.recorder.end_tick(label);
        self.now += 1;
    }

    pub fn changes(&self) -> usize {
        self.recorder.changes()
    }

    fn is_too_old(&self, tick: u32, start: f64) -> bool {
        self.max_gap.is_some_and(|gap| match gap {
            Span::Bare(ticks) => f64::from(self.now - tick) > ticks,
            Span::Seconds(seconds) => self.start - start > seconds,
        })
    }

    /// The whole ticks since the sensor was last heard.
    fn measure_gap(&mut self, sensor: SensorId) -> u32 {
        let stats = &mut self.sensors[sensor as usize];
        let ticks = stats.last_heard.map_or(0, |tick| self.now - tick - 1);
        if self.recorder.is_on(sensor) {
            stats.longest_on = stats.longest_on.max(ticks);
        }
        ticks
    }

    fn end_gap(&mut self, sensor: SensorId) {
        let ticks = self.measure_gap(sensor);
        self.gaps += usize::from(ticks > 0);
        self.silent_ticks += u64::from(ticks);
    }

    pub fn finish(mut self, network: &Network, notes: &mut Vec<String>) -> Recorded {
        self.note_gaps(network, notes);
        self.recorder.finish()
    }

    /// Once, after the last tick.
    pub fn note_gaps(&mut self, network: &Network, notes: &mut Vec<String>) {
        for sensor in network.mesh.sensors() {
            self.end_gap(sensor);
        }
        if self.gaps > 0 {
            notes.push(format!(
                "gaps, in which a sensor keeps its last reading: {}, of {} ticks in all",
                self.gaps, self.silent_ticks
            ));
        }
        note_count(notes, "times that a silent sensor was turned off by `--max-gap`", self.turned_off);
        let stats = |sensor: SensorId| self.sensors[sensor as usize];
        let mut held: Vec<_> =
            network.mesh.sensors().filter(|&sensor| stats(sensor).longest_on >= LONG_HOLD).collect();
        held.sort_by_key(|&sensor| Reverse(stats(sensor).longest_on));
        let held = held
            .iter()
            .map(|&sensor| format!("{} ({} ticks)", network.name(sensor), stats(sensor).longest_on));
        note_items(notes, "sensors held on through a long gap, which `--max-gap` would end", held);
        let silent = network.mesh.sensors().filter(|&sensor| stats(sensor).last_heard.is_none());
        note_items(
            notes,
            "sensors with a position but no reading, which stay off",
            silent.map(|sensor| network.name(sensor)),
        );
    }
}
