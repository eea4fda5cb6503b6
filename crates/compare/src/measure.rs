//! The costs by which contenders are ranked.

use crate::results::RunResult;
use bettinet_record::text::{days, duration, grouped};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    Transmissions,
    Load,
    Latency,
    Lifetime,
}

/// A measure over the seeds.
#[derive(Clone, Copy)]
pub struct Spread {
    pub mean: f64,
    pub min: f64,
    pub max: f64,
}

impl Measure {
    pub const ALL: [Self; 4] = [Self::Transmissions, Self::Load, Self::Latency, Self::Lifetime];

    pub fn of(self, run: &RunResult) -> Option<f64> {
        match self {
            Self::Transmissions => Some(run.summary.transmissions as f64),
            Self::Load => Some(run.busiest_transmissions as f64),
            Self::Latency => run.latency_ms,
            Self::Lifetime => run.summary.radio.as_ref()?.lifetime_days,
        }
    }

    /// Over the runs that have the measure.
    pub fn spread(self, runs: &[&RunResult]) -> Option<Spread> {
        let values: Vec<f64> = runs.iter().filter_map(|run| self.of(run)).collect();
        Some(Spread {
            min: values.iter().copied().reduce(f64::min)?,
            max: values.iter().copied().reduce(f64::max)?,
            mean: values.iter().sum::<f64>() / values.len() as f64,
        })
    }

    /// The value as a number of which less is better.
    pub fn cost(self, value: f64) -> f64 {
        if self == Self::Lifetime { value.recip() } else { value }
    }

    pub fn needs_radio(self) -> bool {
        matches!(self, Self::Latency | Self::Lifetime)
    }

    pub fn format(self, value: f64) -> String {
        match self {
            Self::Transmissions | Self::Load => grouped(value.round() as u64),
            Self::Latency => duration(value / 1000.0),
            Self::Lifetime => days(value),
        }
    }

    /// As in JSON and CSV.
    pub fn key(self) -> &'static str {
        match self {
            Self::Transmissions => "transmissions",
            Self::Load => "busiest_transmissions",
            Self::Latency => "latency_ms",
            Self::Lifetime => "lifetime_days",
        }
    }

    pub fn heading(self) -> &'static str {
        match self {
            Self::Transmissions => "transmissions",
            Self::Load => "load",
            Self::Latency => "latency",
            Self::Lifetime => "lifetime",
        }
    }

    /// As in a sentence.
    pub fn name(self) -> &'static str {
        match self {
            Self::Load => "load on the busiest sensor",
            Self::Lifetime => "battery life",
            _ => self.heading(),
        }
    }

    pub fn meaning(self, has_base_station: bool) -> &'static str {
        match self {
            Self::Transmissions => "frames sent in a run after Init, with a broadcast counted once",
            Self::Load => "the transmissions of the sensor that sent the most",
            Self::Latency if has_base_station => {
                "the mean time until a tick's last report reached the base station, over ticks in which all had one"
            }
            Self::Latency => {
                "the mean time until a tick had settled, over ticks with a flip that all got right"
            }
            Self::Lifetime => "the time until the first battery is flat",
        }
    }
}

impl Spread {
    /// `None` if all seeds read the same.
    pub fn range(&self, measure: Measure) -> Option<String> {
        let min = measure.format(self.min);
        let max = measure.format(self.max);
        (min != max).then(|| format!("{min} to {max}"))
    }
}
