use super::{Column, HexSize, Length};
use bettinet_topology::{Network, SensorId};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// `[network]`: where the sensors are. With no layout named, the field's source picks one.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[command(about = None, long_about = None)]
#[non_exhaustive]
pub struct NetworkSpec {
    /// A hex grid of W columns and H rows; over detections or a grid, it is fitted to their area
    #[arg(long, value_name = "WxH", help_heading = "Network")]
    pub hex: Option<HexSize>,
    /// N sensors at seeded random places, triangulated
    #[arg(long, value_name = "N", help_heading = "Network")]
    pub scatter: Option<u32>,
    /// A table of positions: id,x,y or id,latitude,longitude
    #[arg(long, value_name = "FILE", help_heading = "Network")]
    pub sensors: Option<PathBuf>,
    /// Cover detections or a grid with a hex grid of this link length, such as 750m
    #[arg(long, value_name = "LENGTH", help_heading = "Network")]
    pub spacing: Option<Length>,
    /// Planar positions, in the order of the sensors' ids.
    #[arg(skip)]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub positions: Vec<[f64; 2]>,
    /// The links among `positions`, which are triangulated if this is left out.
    #[arg(skip)]
    pub links: Option<Vec<[SensorId; 2]>>,
    /// Leave out triangulated links longer than this, such as 80km
    #[arg(long, value_name = "LENGTH", help_heading = "Network")]
    pub longest_link: Option<Length>,
    /// The column that names sensors: its header, or its number from 1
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

/// What a table's positions are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Coordinates {
    /// Longitude and latitude
    Degrees,
    /// x and y on a plane
    Planar,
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

impl NetworkSpec {
    /// A hex grid.
    pub fn hex(width: u32, height: u32) -> Self {
        Self { hex: Some(HexSize { width, height }), ..Self::default() }
    }

    /// Sensors at seeded random places.
    pub fn scatter(sensors: u32) -> Self {
        Self { scatter: Some(sensors), ..Self::default() }
    }

    /// Exactly these sensors and links.
    pub fn explicit(positions: Vec<[f64; 2]>, links: Vec<[SensorId; 2]>) -> Self {
        Self { positions, links: Some(links), ..Self::default() }
    }

    /// The keys that are set among those that pick a layout.
    pub(crate) fn layout_keys(&self) -> impl Iterator<Item = &'static str> {
        [
            ("network.hex", self.hex.is_some()),
            ("network.scatter", self.scatter.is_some()),
            ("network.sensors", self.sensors.is_some()),
            ("network.spacing", self.spacing.is_some()),
            ("network.positions", !self.positions.is_empty()),
        ]
        .into_iter()
        .filter_map(|(key, set)| set.then_some(key))
    }

    /// Whether the user placed the sensors.
    pub(crate) fn has_own_sensors(&self) -> bool {
        self.sensors.is_some() || !self.positions.is_empty()
    }

    pub(crate) fn layout_key(&self) -> Option<&'static str> {
        self.layout_keys().next()
    }
}

impl From<&Network> for NetworkSpec {
    fn from(network: &Network) -> Self {
        Self::explicit(network.positions.clone(), network.mesh.links().collect())
    }
}
