//! What every sensor is told at deployment, and the slots that follow from it.

use crate::Claims;
use bettinet_topology::SensorId;

/// A fault is noticed by the next tick, the routes are built in the one after, and the third is exact.
pub const RECOVERY_TICKS: u32 = 3;

/// Each route is cut into this many bands, which forward one after another.
const BAND_SLOTS: u32 = 32;
/// In timed mode, these are for reports that are still on their way.
const SPARE_SLOTS: u32 = 8;
/// In this slot of a new epoch, sensors take their depth as final.
pub(super) const CHOICE_SLOT: u32 = 28;

/// What sensors send to the base station, and so what it can know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Payload {
    /// Events of types 1 to 8.
    Events,
    /// Those events, and shares of the Betti numbers in the tick after an epoch begins.
    EventsAndShares,
    /// Readings that have changed.
    ChangedReadings,
    /// Every sensor's reading in every tick.
    AllReadings,
}

impl Payload {
    /// Whether the base station keeps Betti numbers.
    pub fn gives_betti(self) -> bool {
        self != Self::Events
    }

    /// Whether the base station works out the events, so that sensors report none.
    pub fn is_readings(self) -> bool {
        matches!(self, Self::ChangedReadings | Self::AllReadings)
    }
}

/// The settings of the collection layer; the same in every sensor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Plan {
    pub base_station: SensorId,
    /// How many sensors were deployed. Only the base station uses it.
    pub sensors: u32,
    pub payload: Payload,
    /// The slots before this are the protocol's.
    pub first_slot: u32,
}

impl Claims {
    /// The claims of the same protocol on top of the collection layer.
    #[doc(hidden)]
    pub fn with_collection(&self) -> Self {
        Self {
            recovers_within: self.recovers_within.map(|ticks| ticks.max(RECOVERY_TICKS)),
            slots: self.slots.max(1).saturating_add(BAND_SLOTS + SPARE_SLOTS),
            ..self.clone()
        }
    }
}

impl Plan {
    /// The slot in which a sensor forwards what it holds. It is never before a child's, since a
    /// parent has less depth and more height.
    pub(super) fn forwarding_slot(&self, depth: u32, height: u32) -> u32 {
        let band = if self.payload == Payload::AllReadings {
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
