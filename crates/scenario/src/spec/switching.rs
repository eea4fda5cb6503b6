//! The options that say when a sensor is on.

use bettinet_input::Span;
use serde::{Deserialize, Serialize};
use std::ops::Not;

/// How values become readings.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(about = None, long_about = None)]
pub struct SwitchOptions {
    /// A sensor is on when its value is above X
    #[arg(long, value_name = "X", allow_negative_numbers = true, help_heading = "Field")]
    pub threshold: Option<f64>,
    /// On means below the threshold, as for frost or drought
    #[arg(long, help_heading = "Field")]
    #[serde(skip_serializing_if = "Not::not")]
    pub below: bool,
    /// A sensor that is on stays on until its value is this far back past the threshold
    #[arg(long, value_name = "X", help_heading = "Field")]
    pub hysteresis: Option<f64>,
    /// Turn a sensor off once it has been silent for longer than this: a span such as 6h, or ticks
    #[arg(long, value_name = "SPAN", help_heading = "Field")]
    pub max_gap: Option<Span>,
}

/// How long a fire keeps a sensor on.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(about = None, long_about = None)]
pub struct BurnOptions {
    /// How long a place stays on after a detection [default: 24h] or an arrival [default: for ever]
    #[arg(long, value_name = "SPAN", help_heading = "Fires and grids")]
    pub burn_time: Option<Span>,
}
