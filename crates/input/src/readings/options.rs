use crate::units::Column;
use serde::{Deserialize, Serialize};

/// The columns of a table of readings, and how repeats become one.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(about = None, long_about = None)]
pub struct ReadingsOptions {
    /// The readings' column of sensors, where it differs from --id-column
    #[arg(id = "readings-id-column", long, value_name = "COLUMN", help_heading = "Tables")]
    pub id_column: Option<Column>,
    /// The column of times; join a date and a time of day with +, as in date+hour
    #[arg(long, value_name = "COLUMN", help_heading = "Tables")]
    pub time_column: Option<Column>,
    /// The column of values in a long table
    #[arg(long, value_name = "COLUMN", help_heading = "Tables")]
    pub value_column: Option<Column>,
    /// How readings of one sensor in one tick become one [default: mean]
    #[arg(long, value_name = "RULE", help_heading = "Tables")]
    pub combine: Option<Combine>,
    /// Rows that differ in this column are true repeats, and may be combined; may be repeated
    #[arg(long, value_name = "COLUMN", help_heading = "Tables")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub merge_over: Vec<Column>,
}

/// How several readings become one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Combine {
    /// Their mean
    Mean,
    /// The highest
    Max,
    /// The lowest
    Min,
    /// Their sum, as for rain
    Sum,
}
