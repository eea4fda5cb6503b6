use super::{history::CausalHistory, region::Region, search};
use crate::{Error, Trace};
use bettinet_node::{Held, RegionId};
use bettinet_record::{
    EventRecord,
    trace::{Action, Entry},
};
use bettinet_topology::{EventType, SensorId};

/// How a sensor came by its value.
///
/// A value is a region id and numbers. One event may change the id, and a later one of the same tick the
/// numbers, so each has a chain of its own.
pub struct Explanation {
    pub(super) sensor: SensorId,
    /// The tick that was asked about.
    pub(super) tick: u32,
    /// `None` if the sensor never held a value.
    pub(super) changes: Option<Changes>,
    /// From the origin to the change of id, if that was in the same tick as the last change.
    pub(super) id_chain: Vec<Entry>,
    /// From the origin to the last change, unless that is the change of id.
    pub(super) value_chain: Vec<Entry>,
    /// The events that changed the sensor's region in the tick of the last change, the most notable first.
    pub(super) events: Vec<EventRecord>,
}

/// One step of what a sensor holds.
#[derive(Clone, PartialEq)]
pub(super) struct Change {
    pub before: Option<Held>,
    pub entry: Entry,
    /// The trace has no earlier change, so `before` is known only if the trace has the whole run.
    pub is_first: bool,
}

/// The changes that account for a sensor's value.
pub(super) struct Changes {
    pub last: Change,
    /// The first in the same tick as the last.
    pub first_of_tick: Change,
    /// The last that changed the region id.
    pub of_id: Change,
}

pub(super) fn region_id(held: Option<Held>) -> Option<RegionId> {
    held.map(|held| held.region)
}

impl Changes {
    /// Up to the end of a tick.
    fn find(trace: &Trace, sensor: SensorId, tick: u32) -> Result<Option<Self>, Error> {
        let mut found: Option<Self> = None;
        for entry in trace.entries(tick)? {
            let entry = entry?;
            let before = found.as_ref().and_then(|changes| changes.last.entry.held);
            let is_death = entry.action == Action::Fault && entry.kind == "death";
            let is_change = entry.action == Action::State && entry.held != before;
            // In a trace that begins late, losing a value is the first that shows of having had one.
            let is_first_loss = found.is_none() && entry.action == Action::Sample && entry.kind == "off";
            if entry.sensor != sensor || !(is_death || is_change || is_first_loss) {
                continue;
            }
            let change = Change { before, entry, is_first: found.is_none() };
            let Some(changes) = &mut found else {
                found = Some(Self { first_of_tick: change.clone(), of_id: change.clone(), last: change });
                continue;
            };
            if change.entry.tick != changes.last.entry.tick {
                changes.first_of_tick = change.clone();
            }
            if region_id(before) != region_id(change.entry.held) {
                changes.of_id = change.clone();
            }
            changes.last = change;
        }
        Ok(found)
    }
}

/// Of a tick's events, those that can have given a sensor this new id.
fn events_behind_id(change: &Change, events: &[EventRecord]) -> Vec<EventRecord> {
    use EventType::*;
    let Some(id) = region_id(change.entry.held).filter(|_| change.before.is_some()) else {
        return events.to_vec();
    };
    let mut renaming = events.to_vec();
    renaming.retain(|event| matches!(event.kind, Merge | Split | SelfSplit | RegionAppearance));
    match renaming.iter().find(|event| event.sensor == id.origin() && event.kind != RegionAppearance) {
        Some(maker) => vec![maker.clone()],
        None if renaming.is_empty() => events.to_vec(),
        None => renaming,
    }
}

impl Explanation {
    /// Explains what the sensor holds at the end of a tick, by default the last one that was traced whole.
    pub fn find(trace: &Trace, sensor: SensorId, asked: Option<u32>) -> Result<Self, Error> {
        let [first, last] = trace.scope.ticks.unwrap_or([0, u32::MAX]);
        let last = last.min(trace.cut_at_tick().map_or(u32::MAX, |cut| cut.saturating_sub(1)));
        let tick = asked.unwrap_or(last.min(trace.last_tick()));
        trace.require_tick(tick)?;
        let unanswerable = |what: String| {
            let gaps = trace.gaps().join("; ");
            Err(Error::Query(format!("{what} ({gaps}); record the run again with a plain `--trace`")))
        };
        if !trace.covers(sensor) || !(first..=last).contains(&tick) {
            return unanswerable(format!("sensor {} in tick {tick} is not in the trace", trace.name(sensor)));
        }
        let changes = Changes::find(trace, sensor, tick)?;
        if let Some(broken) = trace.broken_in.get().filter(|&broken| broken <= tick) {
            if asked.is_none() && broken > first {
                return Self::find(trace, sensor, Some(broken - 1));
            }
            return unanswerable(format!(
                "tick {tick} is not whole in the trace, though an earlier `--tick` may be"
            ));
        }
        let changed_in = changes.as_ref().map_or(tick, |changes| changes.last.entry.tick);
        let events = Region::of(trace, sensor, changed_in)?.events;
        // A trace that begins late shows the value that the sensor had, but not how it came to it.
        let was_on_before = first > 1 && Region::of(trace, sensor, first - 1)?.is_on;
        let is_unexplained =
            changes.as_ref().is_none_or(|changes| changes.last.is_first && events.is_empty());
        if was_on_before && is_unexplained {
            let name = trace.name(sensor);
            return unanswerable(format!("sensor {name} got its value before the trace begins"));
        }
        let mut id_chain = Vec::new();
        let mut value_chain = Vec::new();
        if let Some(Changes { last, of_id, .. }) = &changes {
            if of_id.entry.tick == last.entry.tick && !(was_on_before && of_id.is_first) {
                let history = CausalHistory::before(trace, &of_id.entry)?;
                id_chain = search::chain(&history, &events_behind_id(of_id, &events));
            }
            if id_chain.is_empty() || of_id != last {
                value_chain = search::chain(&CausalHistory::before(trace, &last.entry)?, &events);
            }
        }
        Ok(Self { sensor, tick, changes, id_chain, value_chain, events })
    }

    /// One chain that ends in the sensor's value: that of its id if that changed, and else of its numbers.
    pub fn into_entries(mut self) -> Vec<Entry> {
        if self.id_chain.is_empty() {
            return self.value_chain;
        }
        if let Some(last) = self.value_chain.pop() {
            self.id_chain.push(last);
        }
        self.id_chain
    }
}
