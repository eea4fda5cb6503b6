//! What every sensor is told about the base station, and the slots that follow from it.

use crate::Claims;
use bettinet_topology::SensorId;

/// A fault is noticed by the next tick, routes and reports are mended in the one after, and the third is exact.
pub const RECOVERY_TICKS: u32 = 3;

/// Each route is cut into this many bands, which forward one after another.
const BAND_SLOTS: u32 = 32;
/// Where clocks end the slots, these are for reports that are still on their way.
const SPARE_SLOTS: u32 = 8;
/// The slots that the layer adds to the protocol's.
pub const COLLECTION_SLOTS: u32 = BAND_SLOTS + SPARE_SLOTS;
/// In this slot of Init, sensors take their depth as final.
pub(super) const CHOICE_SLOT: u32 = 28;

/// The settings of the collection layer; the same in every sensor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CollectionConfig {
    pub base_station: SensorId,
    /// How many sensors were deployed. Only the base station uses it.
    pub sensors: u32,
    /// The slots before this are the protocol's.
    pub first_slot: u32,
    pub reports_every_tick: bool,
    /// Sensors tell their parents where epochs are wanted. Otherwise an epoch goes to all, which is cheaper
    /// where epochs are rare.
    pub tracks_subscribers: bool,
}

impl Claims {
    /// The claims of the same protocol on top of the collection layer.
    #[doc(hidden)]
    pub fn with_collection(&self) -> Self {
        Self {
            recovers_within: self.recovers_within.map(|ticks| ticks.max(RECOVERY_TICKS)),
            slots: self.slots.max(1).saturating_add(COLLECTION_SLOTS),
            ..self.clone()
        }
    }
}

impl CollectionConfig {
    /// The slot in which a sensor forwards what it holds. It is never before a child's, since a
    /// parent has less depth and more height.
    #[inline]
    pub(super) fn forwarding_slot(&self, depth: u32, height: u32) -> u32 {
        let band = if self.reports_every_tick {
            // The sensor forwards once its whole subtree has reported, so this is only a time limit.
            BAND_SLOTS - 1
        } else {
            let route = u64::from(depth) + u64::from(height);
            (u64::from(BAND_SLOTS) * u64::from(height) / route.max(1)) as u32
        };
        self.first_slot.saturating_add(band)
    }
}

/// The slot before which a sensor of this depth keeps its beacon back. A beacon that has come by a
/// detour then spreads only a little way before a better one catches it.
pub(super) fn beacon_slot(depth: u32) -> u32 {
    (depth / 2).isqrt().min(CHOICE_SLOT - 1)
}
