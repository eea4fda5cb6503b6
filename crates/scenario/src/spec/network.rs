use super::Source;
use super::keys::KeyGroup;
use bettinet_input::{HexSize, Length, PositionOptions};
use bettinet_topology::{Network, SensorId};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

pub(crate) const DEFAULT_HEX: HexSize = HexSize { width: 48, height: 48 };

/// `[network]`: where the sensors are. With no layout named, the field's source picks one.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(deny_unknown_fields)]
#[command(about = None, long_about = None)]
#[non_exhaustive]
pub struct NetworkSpec {
    /// Which layout.
    #[serde(flatten)]
    #[command(flatten)]
    pub layout: LayoutOptions,
    /// How tables name and place the sensors.
    #[serde(flatten)]
    #[command(flatten)]
    pub table: PositionOptions,
}

/// The keys that pick a layout and link it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(about = None, long_about = None)]
pub struct LayoutOptions {
    /// A hex grid of W columns and H rows; over detections or a grid, it is fitted to their area
    #[arg(long, value_name = "WxH", help_heading = "Network")]
    pub hex: Option<HexSize>,
    /// N sensors at seeded random places, triangulated
    #[arg(long, value_name = "N", help_heading = "Network")]
    pub scatter: Option<u32>,
    /// A table of positions: id,x,y or id,latitude,longitude; or GeoJSON points, or a Cooja .csc file
    #[arg(long, value_name = "FILE", help_heading = "Network")]
    pub sensors: Option<PathBuf>,
    /// The length of a link, such as 750m: of the median link of a generated layout, or of a hex grid that covers detections or a grid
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
}

impl NetworkSpec {
    /// A hex grid.
    pub fn hex(width: u32, height: u32) -> Self {
        LayoutOptions { hex: Some(HexSize { width, height }), ..LayoutOptions::default() }.into()
    }

    /// Sensors at seeded random places.
    pub fn scatter(sensors: u32) -> Self {
        LayoutOptions { scatter: Some(sensors), ..LayoutOptions::default() }.into()
    }

    /// Exactly these sensors and links.
    pub fn explicit(positions: Vec<[f64; 2]>, links: Vec<[SensorId; 2]>) -> Self {
        LayoutOptions { positions, links: Some(links), ..LayoutOptions::default() }.into()
    }

    pub(crate) fn key_groups() -> Vec<KeyGroup> {
        vec![KeyGroup::of::<LayoutOptions>(), KeyGroup::of::<PositionOptions>()]
    }
}

impl From<LayoutOptions> for NetworkSpec {
    fn from(layout: LayoutOptions) -> Self {
        Self { layout, ..Self::default() }
    }
}

impl LayoutOptions {
    /// The keys that are set among those that pick a layout.
    fn keys(&self) -> impl Iterator<Item = &'static str> {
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

    /// The same, but that under a generated field the spacing only scales a generated layout.
    pub(crate) fn keys_under(&self, source: Source) -> impl Iterator<Item = &'static str> {
        let only_scales = source.is_generated() && !self.has_own_sensors();
        self.keys().filter(move |&key| !(only_scales && key == "network.spacing"))
    }

    /// Whether the user placed the sensors.
    pub(crate) fn has_own_sensors(&self) -> bool {
        self.sensors.is_some() || !self.positions.is_empty()
    }

    pub(crate) fn key(&self) -> Option<&'static str> {
        self.keys().next()
    }
}

impl From<&Network> for NetworkSpec {
    fn from(network: &Network) -> Self {
        Self::explicit(network.positions.clone(), network.mesh.links().collect())
    }
}
