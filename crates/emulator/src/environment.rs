//! What the physical world gives each sensor: a reading, and power. The ground truth is not here.
//!
//! Relaxed ordering is enough: the broadcaster writes only while the network is quiet, and the channel that
//! then wakes a sensor orders those writes before its reads.

use bettinet_topology::SensorId;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// One sensor's inputs. A sensor is shown its own and no other.
pub struct SensorInputs {
    reading: AtomicBool,
    is_powered: AtomicBool,
}

impl SensorInputs {
    pub fn reading(&self) -> bool {
        self.reading.load(Relaxed)
    }

    pub fn is_powered(&self) -> bool {
        self.is_powered.load(Relaxed)
    }
}

pub struct Environment(Box<[SensorInputs]>);

impl Environment {
    /// Every sensor is powered, and reads off.
    pub fn new(sensors: usize) -> Self {
        let inputs = |_| SensorInputs { reading: false.into(), is_powered: true.into() };
        Self((0..sensors).map(inputs).collect())
    }

    pub fn sensors(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn inputs(&self, sensor: SensorId) -> &SensorInputs {
        &self.0[sensor as usize]
    }

    pub fn flip(&self, sensor: SensorId) {
        let inputs = self.inputs(sensor);
        inputs.reading.store(!inputs.reading(), Relaxed);
    }

    pub fn set_power(&self, sensor: SensorId, is_powered: bool) {
        self.inputs(sensor).is_powered.store(is_powered, Relaxed);
    }
}
