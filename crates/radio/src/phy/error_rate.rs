//! The bit error rate of O-QPSK with its spreading, from annex E of IEEE 802.15.4-2006.

use std::sync::LazyLock;

/// The signal-to-noise ratio at which 1% of 20-byte frames are lost, which defines the sensitivity.
pub(crate) const SENSITIVITY_SNR_DB: f64 = 0.407;

/// From this SINR on, fewer than one bit in 10^12 is wrong.
const ERROR_FREE_SINR: f32 = 3.0;
const STEPS: usize = 1024;

fn bit_error_rate(sinr: f64) -> f64 {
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

/// The formula, tabulated, since it costs 15 exponentials.
pub(super) struct ErrorRates([f32; STEPS + 2]);

pub(super) static ERROR_RATES: LazyLock<ErrorRates> = LazyLock::new(|| {
    let sinr = |step| step as f64 * f64::from(ERROR_FREE_SINR) / STEPS as f64;
    ErrorRates(std::array::from_fn(|step| libm::log1p(-bit_error_rate(sinr(step))) as f32))
});

impl ErrorRates {
    /// The logarithm of the chance that one bit is right.
    #[inline]
    pub fn log_survival(&self, sinr: f32) -> f32 {
        if sinr >= ERROR_FREE_SINR {
            return 0.0;
        }
        let position = sinr * (STEPS as f32 / ERROR_FREE_SINR);
        let step = position as u32;
        let below = self.0[step as usize];
        let above = self.0[step as usize + 1];
        below + (above - below) * (position - step as f32)
    }

    /// The least SINR at which so many bits are all right half of the time.
    pub fn even_odds_sinr(&self, bits: u64) -> f32 {
        let step = self.0.partition_point(|&one_bit| one_bit * (bits as f32) < -std::f32::consts::LN_2);
        step as f32 * ERROR_FREE_SINR / STEPS as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sensitivity_loses_one_short_frame_in_a_hundred() {
        let bit_error_rate = bit_error_rate(10f64.powf(SENSITIVITY_SNR_DB / 10.0));
        let lost = 1.0 - (1.0 - bit_error_rate).powi(20 * 8);
        assert!((lost - 0.01).abs() < 0.0005, "{lost}");
    }

    #[test]
    fn the_table_follows_the_formula() {
        assert!((bit_error_rate(0.0) - 0.5).abs() < 1e-9);
        assert!(bit_error_rate(ERROR_FREE_SINR.into()) < 1e-12);
        for step in 0..300 {
            let sinr = f64::from(step) / 100.0;
            let ratio = f64::from(ERROR_RATES.log_survival(sinr as f32)) / (-bit_error_rate(sinr)).ln_1p();
            assert!((ratio - 1.0).abs() < 1e-3, "{sinr}: {ratio}");
        }
    }
}
