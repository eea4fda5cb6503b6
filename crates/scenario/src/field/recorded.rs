//! A field that is known in full before the run, kept as its changes.

use super::{stream::Field, switch::Switch};
use bettinet_emulator::Sample;
use bettinet_input::Result;
use bettinet_topology::SensorId;

struct Tick {
    sample: Sample,
    values: Vec<(SensorId, f32)>,
}

/// Collects values tick by tick. A sensor keeps its value until it is given another.
pub(crate) struct Recorder {
    switch: Switch,
    on: Vec<bool>,
    /// NaN stands for no value.
    values: Vec<f32>,
    at_start: f32,
    range: [f32; 2],
    flips: Vec<SensorId>,
    changed: Vec<(SensorId, f32)>,
    changes: usize,
    ticks: Vec<Tick>,
}

impl Recorder {
    pub fn new(sensors: usize, switch: Switch) -> Self {
        Self {
            switch,
            on: vec![false; sensors],
            values: vec![f32::NAN; sensors],
            at_start: f32::NAN,
            range: [f32::INFINITY, f32::NEG_INFINITY],
            flips: Vec::new(),
            changed: Vec::new(),
            changes: 0,
            ticks: Vec::new(),
        }
    }

    /// For a field of zeros and ones, which starts as zeros.
    pub fn binary(sensors: usize) -> Self {
        let switch = Switch { threshold: 0.5, below: false, hysteresis: 0.0 };
        Self { values: vec![0.0; sensors], at_start: 0.0, range: [0.0, 1.0], ..Self::new(sensors, switch) }
    }

    /// At most once for a sensor in a tick. No value means off.
    pub fn set(&mut self, sensor: SensorId, value: Option<f64>) {
        let at = sensor as usize;
        let on = value.is_some_and(|value| self.switch.is_on(value, self.on[at]));
        if std::mem::replace(&mut self.on[at], on) != on {
            self.flips.push(sensor);
        }
        let shown = value.map_or(f32::NAN, |value| value as f32);
        if std::mem::replace(&mut self.values[at], shown).to_bits() != shown.to_bits() {
            self.changed.push((sensor, shown));
            self.range = [self.range[0].min(shown), self.range[1].max(shown)];
        }
    }

    pub fn is_on(&self, sensor: SensorId) -> bool {
        self.on[sensor as usize]
    }

    /// How many values the finished ticks keep.
    pub fn changes(&self) -> usize {
        self.changes
    }

    pub fn end_tick(&mut self, time: Option<String>) {
        self.changes += self.changed.len();
        let mut sample = Sample::new(std::mem::take(&mut self.flips));
        sample.time = time;
        self.ticks.push(Tick { sample, values: std::mem::take(&mut self.changed) });
    }

    /// Takes the tick that has just ended, for a field that is played while it is recorded.
    pub fn take_sample(&mut self) -> Option<Sample> {
        self.ticks.pop().map(|tick| tick.sample)
    }

    pub fn value(&self, sensor: SensorId) -> Option<f32> {
        self.values.get(sensor as usize).copied().filter(|value| !value.is_nan())
    }

    pub fn threshold(&self) -> f32 {
        self.switch.threshold as f32
    }

    pub fn finish(mut self) -> Recorded {
        self.values.fill(self.at_start);
        Recorded {
            total: self.ticks.len() as u32,
            threshold: self.threshold(),
            left: self.ticks.into(),
            values: self.values,
            range: if self.range[0] <= self.range[1] { self.range } else { [0.0, 1.0] },
        }
    }
}

/// Plays back what a [`Recorder`] collected.
pub(crate) struct Recorded {
    pub total: u32,
    left: std::collections::VecDeque<Tick>,
    values: Vec<f32>,
    pub range: [f32; 2],
    threshold: f32,
}

impl Recorded {
    /// Keeps only the first ticks.
    pub fn truncate(&mut self, ticks: u32) {
        self.total = self.total.min(ticks);
        self.left.truncate(ticks as usize);
    }

    pub fn is_ever_on(&self) -> bool {
        self.left.iter().any(|tick| !tick.sample.flips.is_empty())
    }
}

impl Field for Recorded {
    fn next_sample(&mut self) -> Result<Option<Sample>> {
        let Some(tick) = self.left.pop_front() else { return Ok(None) };
        for (sensor, value) in tick.values {
            self.values[sensor as usize] = value;
        }
        Ok(Some(tick.sample))
    }

    fn ticks_hint(&self) -> Option<u32> {
        Some(self.total)
    }

    fn value(&self, sensor: SensorId) -> Option<f32> {
        self.values.get(sensor as usize).copied().filter(|value| !value.is_nan())
    }

    fn period_hint(&self) -> Option<f64> {
        bettinet_input::median_period_s(self.left.iter().filter_map(|tick| tick.sample.time.as_deref()))
    }

    fn value_range_hint(&self) -> Option<[f32; 2]> {
        Some(self.range)
    }

    fn threshold(&self) -> f32 {
        self.threshold
    }
}
