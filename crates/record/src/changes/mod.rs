//! What became of the regions and their holes from tick to tick. `docs/changes.md` has the rules.
//!
//! A [`ChangeFinder`] takes each tick in turn, of a running emulation or of a record. It makes a `Frame` of the
//! tick's regions, with their areas and the places where something happened. A `Window` of the last frames then
//! decides which changes have held for long enough.

mod area;
mod finder;
mod frame;
#[cfg(test)]
mod tests;
mod tracks;
mod window;
mod words;

pub use finder::{ChangeFilter, ChangeFinder};

use bettinet_node::RegionId;
use bettinet_topology::SensorId;
use serde::{Deserialize, Serialize};

/// Something that happened to regions or their holes between two ticks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Change {
    /// What happened.
    pub kind: ChangeKind,
    /// The regions that it happened to, largest first. None for a change of holes.
    pub before: Vec<RegionSize>,
    /// The regions that it left, largest first.
    pub after: Vec<RegionSize>,
    /// For a change of holes, how many the region had and has.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub holes: Option<[i64; 2]>,
    /// The tick in which it happened. With `--min-ticks`, a later one lists it.
    pub since: u32,
    /// Where. `None` only if sensors are so wrong that no place is known.
    pub place: Option<Place>,
    /// Whose regions they are.
    pub source: RegionSource,
    /// The same as a sentence, such as "2 regions of 412 and 96 sensors merged".
    pub text: String,
}

/// The kinds of [`Change`], in the order in which a tick lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ChangeKind {
    /// A region has several parents.
    Merged,
    /// A region has several children.
    Split,
    /// A region has no parent.
    Appeared,
    /// A region has no child.
    Vanished,
    /// A region has more holes than its parents gave it.
    HoleAppeared,
    /// A region has fewer.
    HoleVanished,
}

impl ChangeKind {
    #[doc(hidden)]
    pub const ALL: [Self; 6] =
        [Self::Merged, Self::Split, Self::Appeared, Self::Vanished, Self::HoleAppeared, Self::HoleVanished];

    /// The word in records.
    pub fn name(self) -> &'static str {
        match self {
            Self::Merged => "merged",
            Self::Split => "split",
            Self::Appeared => "appeared",
            Self::Vanished => "vanished",
            Self::HoleAppeared => "hole-appeared",
            Self::HoleVanished => "hole-vanished",
        }
    }
}

/// A region that takes part in a change.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RegionSize {
    /// Its id.
    pub id: RegionId,
    /// Its sensors.
    pub n: i32,
    /// The ground that they stand for, where lengths are real.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub area_m2: Option<f64>,
}

/// The sensor at which a change happened.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Place {
    /// Its id.
    pub sensor: SensorId,
    /// What to tell a person: its name, or else its latitude and longitude, or else its id.
    pub name: String,
    /// Its position on the plane.
    pub x: f64,
    /// Its position on the plane.
    pub y: f64,
    /// If it is on Earth.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub longitude: Option<f64>,
    /// If it is on Earth.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub latitude: Option<f64>,
}

/// Who holds the regions that changes are of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum RegionSource {
    /// Each sensor holds its own.
    #[serde(rename = "sensors")]
    Sensors,
    /// The base station has a map of the readings.
    #[serde(rename = "base station")]
    BaseStation,
    /// Nobody in the network does.
    #[serde(rename = "ground truth")]
    GroundTruth,
}
