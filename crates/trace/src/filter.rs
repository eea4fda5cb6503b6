//! Picks entries out of a trace.

use crate::{Error, Trace};
use bettinet_record::{
    EventRecord,
    trace::{Action, Cause, Entry, MessageId, Tracer},
};
use bettinet_topology::{EventType, SensorId};
use rustc_hash::FxHashMap;
use std::{
    collections::{BTreeMap, BTreeSet},
    str::FromStr,
};

/// An entry must meet every condition. An empty list is no condition.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    pub sensors: Vec<SensorId>,
    /// Also keep the other end of each message of these sensors, as arrows need.
    pub with_other_ends: bool,
    pub ticks: Option<[u32; 2]>,
    pub actions: Vec<Action>,
    pub kinds: Vec<String>,
    pub events: Vec<EventSelector>,
}

/// Events of a type, anywhere or at one sensor: `merge`, `5` or `merge:42`.
#[derive(Clone, Debug, PartialEq)]
pub struct EventSelector {
    kind: EventType,
    sensor: Option<String>,
}

impl FromStr for EventSelector {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (kind, sensor) = text.split_once(':').map_or((text, None), |(kind, at)| (kind, Some(at.into())));
        let is_meant =
            |known: &EventType| word(known.name()) == word(kind) || kind.parse() == Ok(known.number());
        let kind = EventType::ALL.into_iter().find(is_meant).ok_or_else(|| {
            format!(
                "give a number from 1 to 9, or one of {}",
                EventType::ALL.map(|it| word(it.name())).join(", ")
            )
        })?;
        Ok(Self { kind, sensor })
    }
}

fn word(name: &str) -> String {
    name.trim().to_lowercase().replace([' ', '_'], "-")
}

/// An event's tick and sensor.
type EventKey = (u32, SensorId);

/// The entries that meet a filter, in the order written.
pub struct Selection<'a> {
    entries: Box<dyn Iterator<Item = Result<Entry, Error>> + 'a>,
    filter: Filter,
    /// The chosen events.
    events: BTreeMap<EventKey, EventRecord>,
    /// The messages that follow from those events' flips, each with its event.
    caused_messages: FxHashMap<MessageId, EventKey>,
    /// Kinds that met every other condition.
    other_kinds: BTreeSet<String>,
}

impl<'a> Selection<'a> {
    pub fn new(trace: &'a Trace, mut filter: Filter) -> Result<Self, Error> {
        let [first, last] = filter.ticks.unwrap_or([0, u32::MAX]);
        trace.require_tick(first)?;
        for kind in &mut filter.kinds {
            *kind = word(kind);
        }
        let mut events = BTreeMap::new();
        for selector in &filter.events {
            let at = selector.sensor.as_deref().map(|name| trace.find(name)).transpose()?;
            for tick in trace.ticks()? {
                let tick = tick?;
                for event in tick.events {
                    let is_chosen = event.kind == selector.kind && at.is_none_or(|at| at == event.sensor);
                    if is_chosen && (first..=last).contains(&tick.tick) {
                        events.insert((tick.tick, event.sensor), event);
                    }
                }
            }
        }
        let entries = Box::new(trace.entries(last)?);
        Ok(Self {
            entries,
            filter,
            events,
            caused_messages: FxHashMap::default(),
            other_kinds: BTreeSet::new(),
        })
    }

    pub(crate) fn events(&self) -> &BTreeMap<EventKey, EventRecord> {
        &self.events
    }

    /// The chosen event that a message, whose send has been read, follows from.
    pub(crate) fn event_behind(&self, message: MessageId) -> Option<EventKey> {
        self.caused_messages.get(&message).copied()
    }

    /// What to tell a user who got no entry.
    pub fn reason_if_empty(&self) -> String {
        if !self.filter.events.is_empty() && self.events.is_empty() {
            let scope = if self.filter.ticks.is_some() { "those ticks have" } else { "the run has" };
            return format!("{scope} no such event");
        }
        match Vec::from_iter(self.other_kinds.iter().map(String::as_str)).join(", ") {
            kinds if kinds.is_empty() => "no entry matches".into(),
            kinds => format!("no entry matches; the kinds to choose from are {kinds}"),
        }
    }

    /// An event owns all that its sensor did in that tick, and all that follows from what it sent unprompted.
    fn belongs_to_event(&mut self, entry: &Entry) -> bool {
        let own_event = Some((entry.tick, entry.sensor)).filter(|key| self.events.contains_key(key));
        let behind = match (entry.action, entry.cause) {
            (Action::Fault | Action::Transmit, _) => {
                entry.message.and_then(|message| self.event_behind(message))
            }
            (_, Cause::Message(cause)) => self.event_behind(cause),
            _ => own_event,
        };
        if entry.action == Action::Send
            && let Some(message) = entry.message
            && let Some(event) = behind
        {
            self.caused_messages.insert(message, event);
        }
        behind.is_some() || own_event.is_some()
    }

    fn admits(&mut self, entry: &Entry) -> bool {
        if self.filter.ticks.is_some_and(|[first, _]| entry.tick < first)
            || !(self.filter.events.is_empty() || self.belongs_to_event(entry))
        {
            return false;
        }
        let Filter { sensors, actions, kinds, with_other_ends, .. } = &self.filter;
        // A frame that was lost on its way to a sensor is part of that sensor's story.
        let peers = if *with_other_ends || entry.action == Action::Fault { &entry.peers[..] } else { &[] };
        if !(sensors.is_empty() || peers.iter().chain([&entry.sensor]).any(|sensor| sensors.contains(sensor)))
        {
            return false;
        }
        // The MAC's entries outnumber all others, and are shown only on request.
        let is_chosen =
            if actions.is_empty() { !entry.action.is_of_mac() } else { actions.contains(&entry.action) };
        if !is_chosen {
            return false;
        }
        if kinds.is_empty() {
            return true;
        }
        let kind = word(&entry.kind);
        let is_wanted = kinds.iter().any(|wanted| Tracer::kind_matches(wanted, &kind));
        self.other_kinds.insert(kind);
        is_wanted
    }
}

impl Iterator for Selection<'_> {
    type Item = Result<Entry, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.entries.next()? {
                Ok(entry) if !self.admits(&entry) => {}
                entry => return Some(entry),
            }
        }
    }
}
