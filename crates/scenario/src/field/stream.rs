//! What every field offers.

use crate::spec::Action;
use bettinet_emulator::Sample;
use bettinet_input::Result;
use bettinet_topology::SensorId;

/// A scalar over the sensors, and the readings that a threshold makes of it, as a stream of ticks.
pub trait Field: Send {
    /// The next tick's changes, or `None` after the last tick. It may block until the tick is known.
    fn next_sample(&mut self) -> Result<Option<Sample>>;

    /// How many ticks there are in all, if that is known in advance.
    fn ticks_hint(&self) -> Option<u32> {
        None
    }

    /// The scalar at the latest sample, if the sensor has one.
    fn value(&self, sensor: SensorId) -> Option<f32>;

    /// Whether that value is an earlier one, held because no reading came for the latest sample.
    fn is_held(&self, _sensor: SensorId) -> bool {
        false
    }

    /// The lowest and highest value of the whole run, if they are known in advance.
    fn value_range_hint(&self) -> Option<[f32; 2]> {
        None
    }

    /// The real time from tick to tick in seconds, if the data has one.
    fn period_hint(&self) -> Option<f64> {
        None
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
pub(super) struct TickCounter {
    pub now: u32,
    pub last: u32,
}

impl TickCounter {
    pub fn new(ticks: u32) -> Self {
        Self { now: 0, last: ticks }
    }

    pub fn advance(&mut self) -> Option<u32> {
        (self.now < self.last).then(|| {
            self.now += 1;
            self.now
        })
    }
}
