use serde::{Deserialize, Serialize};

/// A time by the sensor's own crystal, or a span of it, in microseconds.
pub type Micros = u64;

/// A slot of a tick. Tick 0 is Init.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Moment {
    /// Samples are counted from 1.
    pub tick: u32,
    /// Counted from 0 in each tick.
    pub slot: u32,
}

impl Moment {
    /// Slot 0 of a tick.
    pub const fn start_of(tick: u32) -> Self {
        Self { tick, slot: 0 }
    }

    /// Another slot of the same tick.
    pub const fn at_slot(self, slot: u32) -> Self {
        Self { tick: self.tick, slot }
    }
}
