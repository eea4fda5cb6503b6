use crate::radio::RadioRecord;
use crate::{Change, SinkRecord};
use bettinet_node::{Event, Held, RegionId};
use bettinet_topology::{Counts, EventType, SensorId};
use serde::{Deserialize, Serialize};
use std::{borrow::Cow, collections::BTreeMap};

/// One checked tick: a line of `ticks.jsonl`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TickRecord {
    /// From 1.
    pub tick: u32,
    /// The input's time.
    pub time: Option<String>,
    /// Sensors whose sampled reading came on.
    pub turned_on: Vec<SensorId>,
    /// Sensors whose sampled reading went off. A dead sensor counts as off.
    pub turned_off: Vec<SensorId>,
    /// Sensors that have yet to act on their reading.
    pub pending: Vec<SensorId>,
    /// Regions and holes, from what the sensors hold, or else the base station. No holes if they hold no numbers.
    /// Where nobody knows either, as while the base station is dead, it is `(-1, None)`: see [`Self::known_betti`].
    #[serde(with = "stored_betti")]
    pub betti: (i64, Option<i64>),
    /// Regions and holes of the sampled field.
    pub truth: [i64; 2],
    /// Whether everything that the protocol claims is right.
    pub verdict: Verdict,
    /// The regions that the sensors hold, by id.
    pub regions: Vec<RegionRecord>,
    /// In order.
    pub events: Vec<EventRecord>,
    /// The radio cost.
    pub messages: Messages,
    /// The fewest messages that could have told every sensor its numbers.
    pub floor: u64,
    /// Rounds with an event.
    pub rounds: u32,
    /// Slots in which a sensor was woken.
    pub slots: u32,
    /// The numbers that sensors gave for a protocol's own check, each with its sensor.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub answers: Vec<(SensorId, f64)>,
    /// What was wrong; the first few of each sort.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub problems: Vec<String>,
    /// What the protocol counted for itself.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub counters: BTreeMap<String, u64>,
    #[doc(hidden)]
    #[serde(skip)]
    pub rare_paths: BTreeMap<String, u64>,
    /// Faults by kind.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub faults: BTreeMap<String, u64>,
    /// Sensors that died.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub died: Vec<SensorId>,
    /// Sensors that came back at the start of the tick.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rebooted: Vec<SensorId>,
    /// A scripted outage was on.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub outage: bool,
    /// Virtual time from the start of the tick to the protocol's last step, where links take time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub settle_ms: Option<u64>,
    /// In timed mode, a sample interval that would have been long enough for this tick.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub needed_ms: Option<u64>,
    /// What the base station knows, if there is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sink: Option<SinkRecord>,
    /// What happened on the shared radio, if the run has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub radio: Option<RadioRecord>,
    /// With snapshots, each sensor that holds a region.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sensors: Option<Vec<SensorRow>>,
    /// What became of the regions and their holes, the most notable first.
    #[serde(default)]
    pub changes: Vec<Change>,
}

/// The type of `betti` is released, and has no room for an unknown number of regions.
const UNKNOWN_BETTI: (i64, Option<i64>) = (-1, None);

fn known(betti: (i64, Option<i64>)) -> [Option<i64>; 2] {
    if betti == UNKNOWN_BETTI { [None; 2] } else { [Some(betti.0), betti.1] }
}

impl TickRecord {
    /// Regions and holes as a record has them, with `None` for a number that the network does not know.
    pub fn known_betti(&self) -> [Option<i64>; 2] {
        known(self.betti)
    }

    /// For a protocol whose sensors hold no regions: what no base station knows is unknown, and not zero.
    #[doc(hidden)]
    pub fn take_betti_from_base_station(&mut self) {
        let at_base_station = self.sink.as_ref().and_then(|sink| sink.betti);
        self.betti = at_base_station.map_or(UNKNOWN_BETTI, |[regions, holes]| (regions, Some(holes)));
    }
}

mod stored_betti {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(betti: &(i64, Option<i64>), serializer: S) -> Result<S::Ok, S::Error> {
        super::known(*betti).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<(i64, Option<i64>), D::Error> {
        let [regions, holes] = <[Option<i64>; 2]>::deserialize(deserializer)?;
        Ok(regions.map_or(super::UNKNOWN_BETTI, |regions| (regions, holes)))
    }
}

/// The collector's finding on a tick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// Everything is right.
    Ok,
    /// Something is wrong, with no excuse.
    #[default]
    Mismatch,
    /// Something is wrong, within the time that the protocol may take after a fault.
    Recovering,
    /// Something is wrong, and the sample interval was too short.
    Overrun,
    /// The base station is right about all that it can reach, but living sensors are cut off from it, or it is dead.
    Partial,
    /// There was nothing to check: the protocol claims nothing, or every sensor is dead.
    Unchecked,
}

impl Verdict {
    /// The word in records and on screen.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Mismatch => "mismatch",
            Self::Recovering => "recovering",
            Self::Overrun => "overrun",
            Self::Partial => "partial",
            Self::Unchecked => "unchecked",
        }
    }
}

/// A region as its sensors see it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RegionRecord {
    /// Its id.
    pub id: RegionId,
    /// Sensors. If they hold no numbers, how many hold the id.
    pub n: i32,
    /// Links.
    pub m: Option<i32>,
    /// Triangles.
    pub f: Option<i32>,
    /// Last tick's regions that share a sensor with it.
    pub parents: Vec<RegionId>,
    /// Its sensor with the lowest id.
    pub sensor: Option<SensorId>,
}

impl RegionRecord {
    /// The region that `holders` sensors describe with this value.
    #[doc(hidden)]
    pub fn new(held: Held, holders: u32, parents: Vec<RegionId>, sensor: Option<SensorId>) -> Self {
        Self {
            id: held.region,
            n: held.counts.map_or(holders as i32, |counts| counts.n),
            m: held.counts.map(|counts| counts.m),
            f: held.counts.map(|counts| counts.f),
            parents,
            sensor,
        }
    }

    /// Its holes, if its sensors hold numbers.
    pub fn holes(&self) -> Option<i64> {
        Some(Counts::new(self.n, self.m?, self.f?).holes())
    }
}

/// What one sensor's flip did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EventRecord {
    /// Who flipped.
    pub sensor: SensorId,
    /// From 1.
    pub round: u32,
    /// The type.
    #[serde(rename = "type")]
    pub kind: EventType,
    name: Cow<'static, str>,
    /// The change in regions and in holes.
    pub d_betti: [i32; 2],
}

impl EventRecord {
    #[doc(hidden)]
    pub fn new(sensor: SensorId, event: Event) -> Self {
        Self {
            sensor,
            round: event.round,
            kind: event.kind,
            name: event.kind.name().into(),
            d_betti: event.d_betti,
        }
    }
}

/// Frames sent, one per link that they crossed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Messages {
    /// All of them.
    pub total: u64,
    /// Their bytes, without the radio's own overhead.
    pub bytes: u64,
    /// By kind of message.
    pub by_kind: BTreeMap<String, u64>,
}

/// A sensor's id, its region's id, and its `n`, `m` and `f`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SensorRow(pub SensorId, pub RegionId, pub Option<i32>, pub Option<i32>, pub Option<i32>);
