//! What became of one flip: its announcement, its walks, its event, and its report's way to the base station.

use crate::{Error, Trace};
use bettinet_node::collection::RECOVERY_TICKS;
use bettinet_record::{
    EventRecord, SinkRecord,
    trace::{Action, Entry},
};
use bettinet_topology::SensorId;
use rustc_hash::FxHashMap;
use serde_json::Value;

pub struct Journey {
    pub(super) sensor: SensorId,
    pub(super) tick: u32,
    pub(super) turned_on: bool,
    pub(super) event: Option<EventRecord>,
    pub(super) sink: SinkRecord,
    /// In the order in which they began.
    pub(super) legs: Vec<Leg>,
}

/// The entries of one step, such as all hops of one token.
pub(super) struct Leg {
    pub kind: LegKind,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum LegKind {
    /// The flip, its announcement or its event.
    Own(usize),
    /// With the number of the arc from which the token started.
    Walk(u64),
    Cancel(u64),
    Flood,
    ReportOfEvent,
    ReportOfReading,
}

impl Journey {
    /// Of the sensor's last flip up to a tick. `None` if it has none, or the run has no base station.
    pub fn find(trace: &Trace, sensor: SensorId, up_to: u32) -> Result<Option<Self>, Error> {
        let mut found = None;
        for tick in trace.ticks()?.take(up_to as usize) {
            let tick = tick?;
            let Some(sink) = tick.sink else { return Ok(None) };
            let turned_on = tick.turned_on.contains(&sensor);
            if turned_on || tick.turned_off.contains(&sensor) {
                let event = tick.events.into_iter().find(|event| event.sensor == sensor);
                found = Some(Self { sensor, tick: tick.tick, turned_on, event, sink, legs: Vec::new() });
            }
        }
        let Some(mut journey) = found else { return Ok(None) };
        journey.follow(trace)?;
        Ok(Some(journey))
    }

    /// The same, but fails if the trace does not have the flip's tick whole.
    pub fn find_whole(trace: &Trace, sensor: SensorId, asked: Option<u32>) -> Result<Option<Self>, Error> {
        let last_traced = trace.scope.ticks.map_or(u32::MAX, |[_, last]| last);
        let up_to = asked.unwrap_or(last_traced.min(trace.last_tick()));
        trace.require_tick(up_to)?;
        let Some(journey) = Self::find(trace, sensor, up_to)? else { return Ok(None) };
        if !journey.is_in(trace) {
            return Err(Error::Query(format!(
                "the flip of sensor {} in tick {} is not whole in the trace ({}); record the run again with a \
                 plain `--trace`",
                trace.name(sensor),
                journey.tick,
                trace.gaps().join("; ")
            )));
        }
        Ok(Some(journey))
    }

    pub(super) fn is_in(&self, trace: &Trace) -> bool {
        let is_cut =
            [trace.cut_at_tick(), trace.broken_in.get()].into_iter().flatten().any(|cut| cut <= self.tick);
        let is_traced = trace.scope.ticks.is_none_or(|[first, last]| (first..=last).contains(&self.tick));
        is_traced && !is_cut && trace.covers(self.sensor)
    }

    fn follow(&mut self, trace: &Trace) -> Result<(), Error> {
        let mut leg_indices: FxHashMap<LegKind, usize> = FxHashMap::default();
        let mut leg_of_message = FxHashMap::default();
        // After a fault a report may come some ticks late.
        for entry in trace.entries(self.tick.saturating_add(RECOVERY_TICKS))? {
            let entry = entry?;
            let is_hop_end = matches!(entry.action, Action::Receive | Action::Fault);
            let of_message =
                entry.message.filter(|_| is_hop_end).and_then(|id| leg_of_message.get(&id).copied());
            let Some(kind) = of_message.or_else(|| self.leg_of(&entry)) else { continue };
            if let Some(id) = entry.message {
                leg_of_message.insert(id, kind);
            }
            let index = *leg_indices.entry(kind).or_insert(self.legs.len());
            if index == self.legs.len() {
                self.legs.push(Leg { kind, entries: Vec::new() });
            }
            self.legs[index].entries.push(entry);
        }
        Ok(())
    }

    fn leg_of(&self, entry: &Entry) -> Option<LegKind> {
        let fields =
            entry.content.as_object().and_then(|content| content.values().next()).unwrap_or(&Value::Null);
        let is_own = entry.sensor == self.sensor && entry.tick == self.tick;
        let is_token =
            entry.tick == self.tick && fields["saddle"] == self.sensor && fields["change"] != "recount";
        match (entry.action, entry.kind.as_str()) {
            (Action::Sample | Action::Event, _) | (Action::Send, "announce") | (Action::Fault, "death") => {
                is_own.then_some(LegKind::Own(self.legs.len()))
            }
            (Action::Send, "walk") if is_token => fields["arc"].as_u64().map(LegKind::Walk),
            (Action::Send, "cancel") if is_token => fields["arc"].as_u64().map(LegKind::Cancel),
            (Action::Send, "probe") if is_token => Some(LegKind::Flood),
            (Action::Send, "sink-report") => self.leg_of_report(entry.tick, fields),
            _ => None,
        }
    }

    fn leg_of_report(&self, sent_in: u32, report: &Value) -> Option<LegKind> {
        if u64::from(sent_in).checked_sub(report["age"].as_u64()?)? != u64::from(self.tick) {
            return None;
        }
        for group in report["items"].as_array()? {
            if group["sensors"].as_array()?.iter().any(|sensor| *sensor == self.sensor) {
                if group["item"].get("event").is_some() {
                    return Some(LegKind::ReportOfEvent);
                }
                if group["item"].get("reading").is_some() {
                    return Some(LegKind::ReportOfReading);
                }
            }
        }
        None
    }

    /// Leg by leg.
    pub fn into_entries(self) -> Vec<Entry> {
        self.legs.into_iter().flat_map(|leg| leg.entries).collect()
    }
}
