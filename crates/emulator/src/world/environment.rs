//! What the physical world gives each sensor: a reading, and power. The ground truth is not here.
//!
//! Relaxed ordering is enough: the broadcaster writes only while the network is quiet, and the channel that
//! then wakes a sensor orders those writes before its reads.

use bettinet_topology::SensorId;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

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

pub struct Environment {
    inputs: Box<[SensorInputs]>,
    /// The bits of each sensor's value, NaN if it has none. Empty unless the protocol reads values.
    values: Box<[AtomicU32]>,
}

impl Environment {
    /// Every sensor is powered, and reads off.
    pub fn new(sensors: usize, has_values: bool) -> Self {
        let inputs = |_| SensorInputs { reading: false.into(), is_powered: true.into() };
        let values = (0..if has_values { sensors } else { 0 }).map(|_| f32::NAN.to_bits().into());
        Self { inputs: (0..sensors).map(inputs).collect(), values: values.collect() }
    }

    pub fn sensors(&self) -> usize {
        self.inputs.len()
    }

    #[inline]
    pub fn inputs(&self, sensor: SensorId) -> &SensorInputs {
        &self.inputs[sensor as usize]
    }

    pub fn value(&self, sensor: SensorId) -> Option<f64> {
        let value = f32::from_bits(self.values.get(sensor as usize)?.load(Relaxed));
        (!value.is_nan()).then_some(value.into())
    }

    /// Takes the values by id, and adds the sensors whose value has changed.
    pub fn set_values(&self, values: &[f32], changed: &mut Vec<SensorId>) {
        for ((sensor, stored), value) in (0..).zip(&self.values).zip(values) {
            if stored.swap(value.to_bits(), Relaxed) != value.to_bits() {
                changed.push(sensor);
            }
        }
    }

    pub fn flip(&self, sensor: SensorId) {
        let inputs = self.inputs(sensor);
        inputs.reading.store(!inputs.reading(), Relaxed);
    }

    pub fn set_power(&self, sensor: SensorId, is_powered: bool) {
        self.inputs(sensor).is_powered.store(is_powered, Relaxed);
    }
}
