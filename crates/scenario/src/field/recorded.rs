//! A field that is known in full before the run, kept as its changes.

use super::{heard::Heard, stream::Field, switch::Switch};
use bettinet_emulator::Sample;
use bettinet_input::Result;
use bettinet_topology::SensorId;

struct Tick {
    sample: Sample,
    values: Vec<(SensorId, f32)>,
    /// The sensors whose readings stop, or come again.
    gap_edges: Vec<SensorId>,
}

/// Collects values tick by tick. A sensor keeps its value until it is given another.
pub(crate) struct Recorder {
    switch: Switch,
    on: Vec<bool>,
    /// NaN stands for no value.
    values: Vec<f32>,
    /// `None` where a value that is not set anew is still current.
    heard: Option<Heard>,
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
            heard: Some(Heard::new(sensors)),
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
        Self {
            values: vec![0.0; sensors],
            heard: None,
            at_start: 0.0,
            range: [0.0, 1.0],
            ..Self::new(sensors, switch)
        }
    }

    /// At most once for a sensor in a tick. No value means off.
    pub fn set(&mut self, sensor: SensorId, value: Option<f64>) {
        let at = sensor as usize;
        if let Some(heard) = &mut self.heard {
            heard.add(sensor);
        }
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
        let gap_edges = self.heard.as_mut().map(Heard::end_tick).unwrap_or_default();
        self.ticks.push(Tick { sample, values: std::mem::take(&mut self.changed), gap_edges });
    }

    /// Takes the tick that has just ended, for a field that is played while it is recorded.
    pub fn take_sample(&mut self) -> Option<Sample> {
        self.ticks.pop().map(|tick| tick.sample)
    }

    pub fn value(&self, sensor: SensorId) -> Option<f32> {
        self.values.get(sensor as usize).copied().filter(|value| !value.is_nan())
    }

    pub fn is_held(&self, sensor: SensorId) -> bool {
        self.heard.as_ref().is_some_and(|heard| heard.was_silent(sensor))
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
            is_held: vec![self.heard.is_some(); self.values.len()],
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
    is_held: Vec<bool>,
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
        for sensor in tick.gap_edges {
            self.is_held[sensor as usize] ^= true;
        }
        Ok(Some(tick.sample))
    }

    fn ticks_hint(&self) -> Option<u32> {
        Some(self.total)
    }

    fn value(&self, sensor: SensorId) -> Option<f32> {
        self.values.get(sensor as usize).copied().filter(|value| !value.is_nan())
    }

    fn is_held(&self, sensor: SensorId) -> bool {
        self.is_held[sensor as usize]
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
