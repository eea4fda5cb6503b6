use crate::spec::SwitchOptions;
use bettinet_input::{Error, Result};

/// Turns values into readings.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Switch {
    pub threshold: f64,
    pub below: bool,
    pub hysteresis: f64,
}

impl Switch {
    /// `values` are only for the message when there is no threshold.
    pub fn new(options: &SwitchOptions, values: impl Iterator<Item = f64>) -> Result<Self> {
        let Some(threshold) = options.threshold else {
            let mut low = f64::NAN;
            let mut high = f64::NAN;
            for value in values {
                low = value.min(low);
                high = value.max(high);
            }
            let range =
                if low.is_nan() { String::new() } else { format!("; the values run from {low} to {high}") };
            return Err(Error::new(format!("`--threshold X` is needed, to say when a sensor is on{range}")));
        };
        Ok(Self { threshold, below: options.below, hysteresis: options.hysteresis.unwrap_or(0.0) })
    }

    pub fn is_on(&self, value: f64, was_on: bool) -> bool {
        let slack = if was_on { self.hysteresis } else { 0.0 };
        if self.below { value < self.threshold + slack } else { value > self.threshold - slack }
    }
}
