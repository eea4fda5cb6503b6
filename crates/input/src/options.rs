//! The options that hold for several kinds of input.

use crate::units::Span;
use serde::{Deserialize, Serialize};

/// Which part of an input is read, and how its times and gaps are understood.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(about = None, long_about = None)]
pub struct CommonOptions {
    /// The time that one tick covers, such as 12h; a bare number is in the data's own unit
    #[arg(long, value_name = "SPAN", help_heading = "Field")]
    pub step: Option<Span>,
    /// Keep only rows with this text in this column, such as parameter=pm25; may be repeated
    #[arg(long, value_name = "COLUMN=TEXT", help_heading = "Tables")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub only: Vec<String>,
    /// The order in dates such as 01/02/2024, in tables and in the names of files, where no date settles it
    #[arg(long, value_name = "ORDER", help_heading = "Tables")]
    pub date_order: Option<DateOrder>,
    /// Another mark for a missing value, such as -9999; may be repeated. `none` says that there is none
    #[arg(long, value_name = "MARK", allow_hyphen_values = true, help_heading = "Tables")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub missing: Vec<String>,
    /// Keep only sensors, detections or cells in this box: in degrees on Earth, else in the data's units
    #[arg(long, value_name = "WEST,SOUTH,EAST,NORTH", value_parser = four_numbers)]
    #[arg(allow_hyphen_values = true, help_heading = "Field")]
    pub bbox: Option<[f64; 4]>,
}

fn four_numbers(text: &str) -> Result<[f64; 4], &'static str> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
    numbers.and_then(|all| all.try_into().ok()).ok_or("give four numbers, such as -119.8,34.2,-118.9,34.7")
}

/// The order of a date's parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum DateOrder {
    /// Day, month, year
    Dmy,
    /// Month, day, year
    Mdy,
    /// Year, month, day
    Ymd,
}

/// What stands between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}
