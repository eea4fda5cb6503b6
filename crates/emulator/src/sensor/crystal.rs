//! A sensor's crystal, which is all that it knows of time.

use crate::settings::ClockSettings;
use bettinet_radio::{MICROS_PER_MS, Micros};
use rand::Rng;

#[derive(Clone, Copy, Debug)]
pub struct Crystal {
    /// What it shows at power-on.
    offset: Micros,
    /// The share by which it runs fast.
    drift: f64,
}

impl Crystal {
    pub fn new(settings: &ClockSettings, random: &mut impl Rng) -> Self {
        let mut within = |bound: f64| bound * random.random_range(-1.0..=1.0);
        let drift = within(settings.drift_ppm) / 1e6;
        // Only differences between clocks matter, so all offsets are shifted above zero.
        let offset_ms = settings.offset_ms + within(settings.offset_ms);
        Self { offset: offset_ms as Micros * MICROS_PER_MS, drift }
    }

    pub fn drift(self) -> f64 {
        self.drift
    }

    /// What it shows at this true time.
    pub fn read(self, time: Micros) -> Micros {
        (self.offset + time).saturating_add_signed((time as f64 * self.drift) as i64)
    }

    /// The first true time at which it shows at least this.
    pub fn when(self, shown: Micros) -> Micros {
        let elapsed = shown.min(Micros::MAX / 2).saturating_sub(self.offset);
        if self.drift == 0.0 {
            return elapsed;
        }
        let mut time = (elapsed as f64 / (1.0 + self.drift)) as Micros;
        let shown = self.offset + elapsed;
        while time > 0 && self.read(time - 1) >= shown {
            time -= 1;
        }
        while self.read(time) < shown {
            time += 1;
        }
        time
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_timer_fires_in_the_first_microsecond_in_which_the_crystal_shows_its_time() {
        for drift in [-0.1, -40e-6, 0.0, 40e-6, 0.1] {
            let crystal = Crystal { offset: 3000, drift };
            for shown in (3001..3100).chain([43_200_000_000, 1 << 53]) {
                let time = crystal.when(shown);
                assert!(crystal.read(time) >= shown && crystal.read(time - 1) < shown, "{drift} {shown}");
            }
        }
        assert_eq!(Crystal { offset: 0, drift: 40e-6 }.read(43_200_000_000), 43_201_728_000);
    }
}
