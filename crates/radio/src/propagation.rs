//! Log-distance path loss, with log-normal shadowing.

use crate::keyed_random::{Key, Purpose};
use bettinet_topology::SensorId;

/// Shadowing is clipped at this many deviations, which bounds how far a signal can carry.
const SHADOWING_CLIP: f64 = 3.0;

pub(crate) fn db_to_ratio(db: f64) -> f64 {
    libm::exp10(db / 10.0)
}

/// How much of a signal is lost on its way.
#[derive(Clone, Copy, Debug)]
pub struct PathLoss {
    pub exponent: f64,
    /// The loss at one metre or less.
    pub reference_db: f64,
    /// The deviation of the shadowing.
    pub shadowing_db: f64,
    pub seed: u64,
}

impl PathLoss {
    /// The loss between two sensors, which is the same in both directions.
    pub fn loss_db(&self, a: SensorId, b: SensorId, metres: f64) -> f64 {
        self.reference_db + 10.0 * self.exponent * libm::log10(metres.max(1.0)) + self.shadowing(a, b)
    }

    /// The distance at which the loss, without shadowing, is `loss_db`; 0 if none is that short.
    pub fn distance_m(&self, loss_db: f64) -> f64 {
        if loss_db < self.reference_db {
            return 0.0;
        }
        libm::exp10((loss_db - self.reference_db) / (10.0 * self.exponent))
    }

    /// The distance beyond which every link loses more than `loss_db`.
    pub(crate) fn farthest_m(&self, loss_db: f64) -> f64 {
        self.distance_m(loss_db + SHADOWING_CLIP * self.shadowing_db)
    }

    /// The extra loss between two sensors, in dB.
    pub(crate) fn shadowing(&self, a: SensorId, b: SensorId) -> f64 {
        if self.shadowing_db == 0.0 {
            return 0.0;
        }
        let uniform = |purpose| Key::new(self.seed, purpose).with(a.min(b)).with(a.max(b)).uniform();
        // The Box-Muller transform.
        let radius = (-2.0 * libm::log(1.0 - uniform(Purpose::ShadowingRadius))).sqrt();
        let normal = radius * libm::cos(std::f64::consts::TAU * uniform(Purpose::ShadowingAngle));
        normal.clamp(-SHADOWING_CLIP, SHADOWING_CLIP) * self.shadowing_db
    }
}
