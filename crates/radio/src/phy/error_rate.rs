//! Each modulation's bit error rate.

use super::Modulation;
use std::sync::LazyLock;

const STEPS: usize = 1024;

impl Modulation {
    /// The signal-to-noise ratio at which 1% of 20-byte frames are lost, which defines the sensitivity.
    pub(crate) fn sensitivity_snr_db(self) -> f64 {
        match self {
            Self::OQpsk => 0.407,
            Self::Fsk => 12.54,
        }
    }

    /// From this SINR on, fewer than one bit in 10^12 is wrong.
    fn error_free_sinr(self) -> f32 {
        match self {
            Self::OQpsk => 3.0,
            Self::Fsk => 54.0,
        }
    }

    fn bit_error_rate(self, sinr: f64) -> f64 {
        match self {
            Self::OQpsk => spread_bit_error_rate(sinr),
            // A receiver that does not track the carrier's phase.
            Self::Fsk => 0.5 * libm::exp(-sinr / 2.0),
        }
    }

    pub(super) fn error_rates(self) -> &'static ErrorRates {
        static O_QPSK: LazyLock<ErrorRates> = LazyLock::new(|| ErrorRates::of(Modulation::OQpsk));
        static FSK: LazyLock<ErrorRates> = LazyLock::new(|| ErrorRates::of(Modulation::Fsk));
        match self {
            Self::OQpsk => &O_QPSK,
            Self::Fsk => &FSK,
        }
    }
}

/// From annex E of IEEE 802.15.4-2006.
fn spread_bit_error_rate(sinr: f64) -> f64 {
    let mut binomial = 16.0;
    let mut sum = 0.0;
    for k in 2..=16 {
        let sign = if k % 2 == 0 { 1.0 } else { -1.0 };
        let k = f64::from(k);
        binomial *= (17.0 - k) / k;
        sum += sign * binomial * libm::exp(20.0 * sinr * (1.0 / k - 1.0));
    }
    sum / 30.0
}

/// A formula, tabulated, since it costs up to 15 exponentials.
pub(super) struct ErrorRates {
    error_free_sinr: f32,
    steps_per_sinr: f32,
    log_survivals: [f32; STEPS + 2],
}

impl ErrorRates {
    fn of(modulation: Modulation) -> Self {
        let error_free_sinr = modulation.error_free_sinr();
        let sinr = |step| step as f64 * f64::from(error_free_sinr) / STEPS as f64;
        let log_survival = |step| libm::log1p(-modulation.bit_error_rate(sinr(step))) as f32;
        let steps_per_sinr = STEPS as f32 / error_free_sinr;
        Self { error_free_sinr, steps_per_sinr, log_survivals: std::array::from_fn(log_survival) }
    }

    /// The logarithm of the chance that one bit is right.
    #[inline]
    pub fn log_survival(&self, sinr: f32) -> f32 {
        if sinr >= self.error_free_sinr {
            return 0.0;
        }
        let position = sinr * self.steps_per_sinr;
        let step = position as u32;
        let below = self.log_survivals[step as usize];
        let above = self.log_survivals[step as usize + 1];
        below + (above - below) * (position - step as f32)
    }

    /// The least SINR at which so many bits are all right half of the time.
    pub fn even_odds_sinr(&self, bits: u64) -> f32 {
        let is_worse = |&one_bit: &f32| one_bit * (bits as f32) < -std::f32::consts::LN_2;
        self.log_survivals.partition_point(is_worse) as f32 * self.error_free_sinr / STEPS as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sensitivity_loses_one_short_frame_in_a_hundred() {
        for modulation in [Modulation::OQpsk, Modulation::Fsk] {
            let bit_error_rate =
                modulation.bit_error_rate(10f64.powf(modulation.sensitivity_snr_db() / 10.0));
            let lost = 1.0 - (1.0 - bit_error_rate).powi(20 * 8);
            assert!((lost - 0.01).abs() < 0.0005, "{modulation:?}: {lost}");
        }
    }

    #[test]
    fn the_table_follows_the_formula() {
        for modulation in [Modulation::OQpsk, Modulation::Fsk] {
            let error_free_sinr = f64::from(modulation.error_free_sinr());
            assert!((modulation.bit_error_rate(0.0) - 0.5).abs() < 1e-9);
            assert!(modulation.bit_error_rate(error_free_sinr) < 1e-12);
            for step in 0..300 {
                let sinr = f64::from(step) / 300.0 * error_free_sinr;
                let tabulated = f64::from(modulation.error_rates().log_survival(sinr as f32));
                let ratio = tabulated / (-modulation.bit_error_rate(sinr)).ln_1p();
                assert!((ratio - 1.0).abs() < 1e-3, "{modulation:?} at {sinr}: {ratio}");
            }
        }
    }
}
