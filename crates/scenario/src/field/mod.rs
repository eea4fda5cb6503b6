//! What the sensors sense, tick by tick.

mod blobs;
mod noise;
mod recorded;
pub(crate) mod scripted;
mod wildfire;

pub(crate) use blobs::Blobs;
pub(crate) use noise::Noise;
pub(crate) use recorded::{Recorded, Recorder, Switch};
pub(crate) use wildfire::Wildfire;

use crate::Action;
use bettinet_emulator::Sample;
use bettinet_topology::SensorId;

/// A scalar over the sensors, and the readings that a threshold makes of it.
pub trait Field: Send {
    /// The next tick's changes, or `None` after the last tick.
    fn next_sample(&mut self) -> Option<Sample>;

    /// How many ticks there are in all.
    fn ticks(&self) -> u32;

    /// The scalar at the latest sample, if the sensor has one.
    fn value(&self, sensor: SensorId) -> Option<f32>;

    /// The lowest and highest value of the whole run.
    fn value_range(&self) -> [f32; 2] {
        [0.0, 1.0]
    }

    /// The value at which a sensor turns on.
    fn threshold(&self) -> f32;

    /// Whether [`Self::intervene`] works on this kind of field.
    fn takes_interventions(&self) -> bool {
        false
    }

    /// Acts on the next sample. Returns whether this field can do that.
    fn intervene(&mut self, _sensor: SensorId, _action: Action) -> bool {
        false
    }
}

/// Counts a generated field's ticks.
struct Clock {
    now: u32,
    last: u32,
}

impl Clock {
    fn new(ticks: u32) -> Self {
        Self { now: 0, last: ticks }
    }

    fn advance(&mut self) -> Option<u32> {
        (self.now < self.last).then(|| {
            self.now += 1;
            self.now
        })
    }
}
