//! What a sensor remembers during one round, and drops when it is over.

use super::{
    message::{EventId, PaperMessage, Token, Update},
    ring::RingQuery,
};
use alloc::vec::Vec;
use bettinet_node::{Counts, Held, Moment, RegionId, SensorId};
use core::hash::{BuildHasher, Hash, Hasher};
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

/// A round's slots: queries and updates; updates with `notify`; the question after a split.
pub(super) const SLOTS: u32 = 3;
pub(super) const UPDATE_SLOT: u32 = 1;
pub(super) const QUESTION_SLOT: u32 = 2;

pub(super) fn start_of_round(moment: Moment) -> Moment {
    moment.at_slot(moment.slot - moment.slot % SLOTS)
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Round {
    pub began: Moment,
    /// The data at the start of the round. Answers carry this, since updates are differences from it.
    pub start: Option<Held>,
    /// The region whose numbers the sensor's own are built on.
    pub base_region: Option<RegionId>,
    /// The sensor had a flip to make, whether or not it was blocked.
    pub has_event: bool,
    pub query: Option<RingQuery>,
    /// Messages that wait until the sensor knows whether its flip goes through.
    pub waiting: Vec<(SensorId, PaperMessage)>,
    /// Event tokens held, each with the chain sensor that passed it here.
    pub tokens: Vec<(Token, Option<SensorId>)>,
    pub seen: SeenEvents,
    pub merge_tokens: Vec<RegionId>,
    pub split_tokens: Vec<RegionId>,
    /// A proposed id has replaced the old one.
    pub renamed: bool,
    /// What the sensor's own removal took away, and the neighbour that adds it back in a recount.
    pub subtracted: Option<(SensorId, Counts)>,
    /// With `notify`: neighbours that turned on, what to add back, and updates for the next slot.
    pub turned_on: Vec<usize>,
    pub add_back: Counts,
    pub queued: Vec<(Vec<SensorId>, Update)>,
    /// For splits of neighbours: the lowest id proposed, and whether one was named after this sensor.
    pub nearby_splits: Vec<(EventId, RegionId, NoticeState)>,
    pub split: Option<OpenSplit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum NoticeState {
    NotRepresentative,
    Representative,
    Sent,
}

/// A removal with several ring components: a split or a self-split, which the round's end will tell.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct OpenSplit {
    pub representatives: Vec<SensorId>,
    pub noticed: bool,
    pub answers: Vec<(SensorId, Option<RegionId>)>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct SeenEvents(pub HashSet<EventId, FxBuildHasher>);

// Model checkers hash whole sensors, and a set's order must not matter to them.
impl Hash for SeenEvents {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let each = self.0.iter().map(|event| FxBuildHasher.hash_one(event));
        hasher.write_u64(each.fold(0, |sum, hash| sum.wrapping_add(hash.wrapping_mul(hash >> 29 | 1))));
    }
}

/// Adds an item to a list unless it is there already, and says whether it is new.
pub(super) fn insert_new<T: PartialEq>(list: &mut Vec<T>, item: T) -> bool {
    let is_new = !list.contains(&item);
    if is_new {
        list.push(item);
    }
    is_new
}
