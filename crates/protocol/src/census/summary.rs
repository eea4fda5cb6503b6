//! What travels up and down the wave's tree.

use super::{
    forest::Forest,
    inheritance::{OldRegion, OldRegions},
};
use alloc::vec::Vec;
use bettinet_node::{Counts, RegionId, SensorId};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// All that the rest of the network needs to know of a subtree. Its size follows the number of
/// skeleton links that leave the subtree, not the number of sensors in it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Summary {
    /// Ports from 1 on: links outside the tree, lower id first. Port 0 is the link to the parent.
    pub(super) ports: Vec<[SensorId; 2]>,
    /// For the start and the end of the tick.
    pub(super) forests: [Forest; 2],
    /// For each class at the end of the tick, its sensors that are on.
    pub(super) parts: SmallVec<[Option<Part>; 2]>,
    pub(super) old_regions: SmallVec<[OldRegion; 1]>,
}

impl Summary {
    /// Whether the subtree is in one piece at both ends of the tick, and no region inside it claims an id.
    pub(super) fn is_plain(&self) -> bool {
        self.forests.iter().all(Forest::is_connected)
            && self.old_regions.iter().all(|old_region| old_region.successor.is_none())
    }

    pub(super) fn needs_outcome(&self) -> bool {
        self.parts.iter().any(Option::is_some)
            || self.forests.iter().any(|forest| !forest.bridges.is_empty())
            || self.old_regions.iter().any(|old_region| old_region.successor.is_some())
    }
}

/// Some sensors of one new region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Part {
    pub(super) counts: Counts,
    /// The lowest id among them, after which a region that inherits no id is named.
    pub(super) lowest_sensor: SensorId,
    /// The largest old region among them, as an index into `old_regions`.
    pub(super) predecessor: Option<u32>,
}

impl Part {
    pub(super) fn joined(self, other: Self, old_regions: &OldRegions) -> Self {
        Self {
            counts: self.counts + other.counts,
            lowest_sensor: self.lowest_sensor.min(other.lowest_sensor),
            predecessor: old_regions.larger(self.predecessor, other.predecessor),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Region {
    pub(super) id: RegionId,
    pub(super) counts: Counts,
}

/// The answers to a [`Summary`], in its order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Outcome {
    /// For each part, the whole region.
    pub(super) regions: SmallVec<[Region; 1]>,
    /// For each bridge of either forest.
    pub(super) closes_cycle: [SmallVec<[bool; 8]>; 2],
    /// For each old region with a successor, whether the successor gets the id.
    pub(super) granted: SmallVec<[bool; 8]>,
}
