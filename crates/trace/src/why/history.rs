//! The part of a trace that can have led to one entry, indexed for walking backwards.

use crate::{Error, Trace};
use bettinet_record::trace::{Action, Cause, Entry, MessageId};
use bettinet_topology::SensorId;
use rustc_hash::FxHashMap;

/// Entries are named by their index in the order written.
pub struct CausalHistory {
    /// The last is the one to explain. Contents are kept as text, which takes far less room.
    entries: Vec<(Entry, Box<str>)>,
    by_sensor: FxHashMap<SensorId, Vec<usize>>,
    sends: FxHashMap<MessageId, usize>,
}

/// A flip, or a fault that a sensor's program gets to feel.
pub fn is_origin(entry: &Entry) -> bool {
    entry.action == Action::Sample
        || (entry.action == Action::Fault
            && ["death", "reboot", "neighbour-lost", "neighbour-found"].contains(&entry.kind.as_str()))
}

impl CausalHistory {
    /// All of the entry's tick and of the one before; of earlier ticks, each sensor's last origin.
    pub fn before(trace: &Trace, target: &Entry) -> Result<Self, Error> {
        let mut entries = Vec::new();
        let mut old_origins = FxHashMap::default();
        let mut length = 0;
        for (index, entry) in trace.entries(target.tick)?.enumerate() {
            let mut entry = entry?;
            let is_target = entry == *target;
            let is_recent = entry.tick >= target.tick.saturating_sub(1);
            if is_recent && !entry.action.is_of_mac() && (entry.action != Action::Fault || is_origin(&entry))
            {
                let content = entry.content.take().to_string().into();
                entries.push((entry, content));
                if is_target {
                    length = entries.len();
                }
            } else if is_origin(&entry) {
                old_origins.insert(entry.sensor, (index, entry));
            }
        }
        if length == 0 {
            return Err(Error::Query(
                "the trace changed while it was read; try again once the run has ended".into(),
            ));
        }
        entries.truncate(length);
        let mut old_origins: Vec<_> = old_origins.into_values().collect();
        old_origins.sort_unstable_by_key(|&(index, _)| index);
        entries.splice(..0, old_origins.into_iter().map(|(_, entry)| (entry, Box::default())));

        let mut by_sensor = FxHashMap::<_, Vec<_>>::default();
        let mut sends = FxHashMap::default();
        for (index, (entry, _)) in entries.iter().enumerate() {
            by_sensor.entry(entry.sensor).or_default().push(index);
            if entry.action == Action::Send
                && let Some(id) = entry.message
            {
                sends.insert(id, index);
            }
        }
        Ok(Self { entries, by_sensor, sends })
    }

    pub fn target(&self) -> usize {
        self.entries.len() - 1
    }

    /// Without its content.
    pub fn at(&self, index: usize) -> &Entry {
        &self.entries[index].0
    }

    pub fn whole(&self, index: usize) -> Entry {
        let (entry, content) = &self.entries[index];
        Entry { content: serde_json::from_str(content).unwrap_or_default(), ..entry.clone() }
    }

    /// A sensor's entries before an index, the latest first.
    pub fn earlier(&self, sensor: SensorId, index: usize) -> impl Iterator<Item = usize> {
        let own = self.by_sensor.get(&sensor).map_or(&[][..], Vec::as_slice);
        own[..own.partition_point(|&other| other < index)].iter().rev().copied()
    }

    /// What the entry answers: `None` at an origin, and where the trace has a gap.
    pub fn cause(&self, index: usize) -> Option<usize> {
        let entry = self.at(index);
        let mut own = self.earlier(entry.sensor, index);
        match (entry.action, entry.cause) {
            (Action::Receive, _) => self.sends.get(&entry.message?).copied().filter(|&send| send < index),
            (Action::Fault, _) => {
                // News of a neighbour goes back to its death or reboot, unless a link was at fault.
                let last = self
                    .earlier(*entry.peers.first()?, index)
                    .find(|&other| self.at(other).action == Action::Fault && self.at(other).peers.is_empty());
                last.filter(|&other| self.at(other).kind == "death" || self.at(other).tick + 1 >= entry.tick)
            }
            (Action::Sample, _) => None,
            (_, Cause::Message(id)) => own.find(|&other| {
                self.at(other).action == Action::Receive && self.at(other).message == Some(id)
            }),
            _ => own.find(|&other| is_origin(self.at(other))),
        }
    }
}
