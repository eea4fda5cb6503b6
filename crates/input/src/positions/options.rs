use crate::options::DecimalMark;
use crate::table::TableOptions;
use crate::units::Column;
use serde::{Deserialize, Serialize};

/// How a table names and places its sensors.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(about = None, long_about = None)]
pub struct PositionOptions {
    /// The column that names sensors: its header, or its number from 1; join several with +. With --mqtt, `@topic`
    #[arg(long, value_name = "COLUMN", help_heading = "Tables")]
    pub id_column: Option<Column>,
    /// The column of x or longitude
    #[arg(long, value_name = "COLUMN", help_heading = "Tables")]
    pub x_column: Option<Column>,
    /// The column of y or latitude
    #[arg(long, value_name = "COLUMN", help_heading = "Tables")]
    pub y_column: Option<Column>,
    /// What positions are, where the headers do not say
    #[arg(long, value_name = "KIND", help_heading = "Tables")]
    pub coordinates: Option<Coordinates>,
    /// The decimal mark of every table, where numbers such as 1,234 leave it open
    #[arg(long, value_name = "MARK", help_heading = "Tables")]
    pub decimal: Option<DecimalMark>,
}

impl PositionOptions {
    pub(crate) fn columns(&self) -> [&Option<Column>; 3] {
        [&self.id_column, &self.x_column, &self.y_column]
    }

    /// For a table of positions alone.
    pub(crate) fn of_list(&self) -> TableOptions {
        TableOptions::new(self.decimal, self.columns())
    }
}

/// What a table's positions are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Coordinates {
    /// Longitude and latitude
    Degrees,
    /// x and y on a plane
    Planar,
}
