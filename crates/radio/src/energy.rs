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

/// What a radio draws in each state, and from what battery.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EnergyModel {
    pub volts: f64,
    pub send_ma: f64,
    pub receive_ma: f64,
    pub listen_ma: f64,
    pub sleep_ma: f64,
    pub battery_mah: f64,
}

impl EnergyModel {
    pub fn millijoules(&self, times: &StateTimes) -> f64 {
        self.millicoulombs(times) * self.volts
    }

    /// How long a full battery lasts at the mean current of `times`; `None` if nothing was drawn.
    pub fn lifetime_days(&self, times: &StateTimes) -> Option<f64> {
        let mean_ma = self.millicoulombs(times) / (times.total() as f64 / 1e9);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_state_draws_its_own_current() {
        let model = EnergyModel {
            volts: 3.0,
            send_ma: 40.0,
            receive_ma: 20.0,
            listen_ma: 5.0,
            sleep_ma: 1.25,
            battery_mah: 2400.0,
        };
        let second = 1_000_000_000;
        let times = StateTimes { send: second, receive: 2 * second, listen: 3 * second, sleep: 4 * second };
        assert_eq!(model.millijoules(&times), 300.0);
        assert_eq!(model.lifetime_days(&times), Some(10.0));
        assert_eq!(times.duty_cycle(), Some(0.6));
        assert_eq!(model.lifetime_days(&StateTimes::default()), None);
    }
}
