//! Energy and battery life, from the time that a radio spends in each state.

use std::ops::Sub;

/// Nanoseconds in each radio state. Time without power is in none of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StateTimes {
    pub send: u64,
    /// Locked on to a frame, whoever it is for.
    pub receive: u64,
    /// On, but neither sending nor receiving. Waking up and turning round count here.
    pub listen: u64,
    pub sleep: u64,
}

impl StateTimes {
    pub fn total(&self) -> u64 {
        self.send + self.receive + self.listen + self.sleep
    }

    /// The share of its powered time that the radio was on; `None` if it had no such time.
    pub fn duty_cycle(&self) -> Option<f64> {
        let total = self.total();
        (total > 0).then(|| (total - self.sleep) as f64 / total as f64)
    }
}

impl Sub for StateTimes {
    type Output = Self;

    fn sub(self, earlier: Self) -> Self {
        Self {
            send: self.send.saturating_sub(earlier.send),
            receive: self.receive.saturating_sub(earlier.receive),
            listen: self.listen.saturating_sub(earlier.listen),
            sleep: self.sleep.saturating_sub(earlier.sleep),
        }
    }
}

const SECONDS_PER_YEAR: f64 = 365.25 * 86_400.0;

/// What a radio draws in each state, what the rest of the mote draws, and from what battery.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EnergyModel {
    pub volts: f64,
    pub send_ma: f64,
    pub receive_ma: f64,
    pub listen_ma: f64,
    pub sleep_ma: f64,
    pub battery_mah: f64,
    /// The share of a full battery that is lost in a year.
    pub self_discharge: f64,
    pub mote: MoteDraw,
}

/// What a mote draws beside its radio's four states.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MoteDraw {
    /// The charge to start the radio's crystal once.
    pub crystal_mc: f64,
    /// How often a sleeping radio wakes to check the channel; `None` if it never sleeps.
    pub check_rate_hz: Option<f64>,
    pub processor_ma: f64,
    pub processor_sleep_ma: f64,
    pub sensor_ma: f64,
    /// How long the sensor is on for one sample.
    pub sample_s: f64,
}

impl EnergyModel {
    /// Of the radio's four states alone.
    pub fn millijoules(&self, times: &StateTimes) -> f64 {
        self.millicoulombs(times) * self.volts
    }

    /// How long a full battery lasts if the mote goes on as it did in `times`, in which its MAC made `attempts` to
    /// send. `None` if it never had power, or nothing was drawn.
    pub fn lifetime_days(&self, times: &StateTimes, attempts: u64, period_s: f64) -> Option<f64> {
        let charge_mc = self.millicoulombs(times) + self.mote.millicoulombs(times, attempts, period_s);
        let leak_ma = self.self_discharge * self.battery_mah * 3600.0 / SECONDS_PER_YEAR;
        let mean_ma = charge_mc / seconds(times.total()) + leak_ma;
        (mean_ma > 0.0).then(|| self.battery_mah / mean_ma / 24.0)
    }

    fn millicoulombs(&self, times: &StateTimes) -> f64 {
        let picocoulombs = times.send as f64 * self.send_ma
            + times.receive as f64 * self.receive_ma
            + times.listen as f64 * self.listen_ma
            + times.sleep as f64 * self.sleep_ma;
        picocoulombs / 1e9
    }
}

impl MoteDraw {
    fn millicoulombs(&self, times: &StateTimes, attempts: u64, period_s: f64) -> f64 {
        let total_s = seconds(times.total());
        // The processor drives low-power listening itself. A radio that always listens wakes it for frames.
        let (busy_s, crystal_starts) = match self.check_rate_hz {
            Some(rate) => (total_s - seconds(times.sleep), rate * seconds(times.sleep) + attempts as f64),
            None => (seconds(times.send + times.receive), 0.0),
        };
        let processor_mc = busy_s * self.processor_ma + (total_s - busy_s) * self.processor_sleep_ma;
        let sensor_mc = total_s * (self.sample_s / period_s).min(1.0) * self.sensor_ma;
        processor_mc + sensor_mc + crystal_starts * self.crystal_mc
    }
}

fn seconds(nanoseconds: u64) -> f64 {
    nanoseconds as f64 / 1e9
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECOND: u64 = 1_000_000_000;
    const TIMES: StateTimes =
        StateTimes { send: SECOND, receive: 2 * SECOND, listen: 3 * SECOND, sleep: 4 * SECOND };

    /// Its mean current over [`TIMES`] is 10 mA.
    fn radio_alone() -> EnergyModel {
        EnergyModel {
            volts: 3.0,
            send_ma: 40.0,
            receive_ma: 20.0,
            listen_ma: 5.0,
            sleep_ma: 1.25,
            battery_mah: 2400.0,
            self_discharge: 0.0,
            mote: MoteDraw::default(),
        }
    }

    #[test]
    fn each_state_draws_its_own_current() {
        let model = radio_alone();
        assert_eq!(model.millijoules(&TIMES), 300.0);
        assert_eq!(model.lifetime_days(&TIMES, 0, 60.0), Some(10.0));
        assert_eq!(TIMES.duty_cycle(), Some(0.6));
        assert_eq!(model.lifetime_days(&StateTimes::default(), 0, 60.0), None);
    }

    #[test]
    fn each_other_draw_of_ten_milliamperes_halves_the_life() {
        let none = MoteDraw::default();
        for mote in [
            MoteDraw { processor_ma: 24.0, processor_sleep_ma: 4.0, ..none },
            MoteDraw { processor_ma: 14.0, processor_sleep_ma: 4.0, check_rate_hz: Some(8.0), ..none },
            MoteDraw { crystal_mc: 2.5, check_rate_hz: Some(8.0), ..none },
            MoteDraw { sensor_ma: 20.0, sample_s: 30.0, ..none },
            MoteDraw { sensor_ma: 10.0, sample_s: 600.0, ..none },
        ] {
            let model = EnergyModel { mote, ..radio_alone() };
            assert_eq!(model.lifetime_days(&TIMES, 8, 60.0), Some(5.0), "{mote:?}");
        }
    }

    #[test]
    fn a_battery_that_nothing_draws_on_runs_down_by_itself() {
        let model = EnergyModel { sleep_ma: 0.0, self_discharge: 0.25, ..radio_alone() };
        let days = model.lifetime_days(&StateTimes { sleep: SECOND, ..StateTimes::default() }, 0, 60.0);
        assert!((days.unwrap() - 4.0 * 365.25).abs() < 1e-6);
    }
}
