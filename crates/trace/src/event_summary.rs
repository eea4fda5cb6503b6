//! The events that a filter chooses, a line each, before their thousands of entries.

use crate::{Error, Filter, Selection, Trace};
use bettinet_record::{
    text::{counted, grouped, printable},
    trace::Action,
};
use bettinet_topology::SensorId;
use rustc_hash::{FxHashMap, FxHashSet};
use std::{cmp::Reverse, collections::BTreeMap};

const EVENTS_LISTED: usize = 20;

/// What followed from one event.
#[derive(Default)]
struct Traffic {
    /// By kind, once for each recipient.
    messages: BTreeMap<String, usize>,
    reached: FxHashSet<SensorId>,
}

impl Traffic {
    fn describe(&self) -> String {
        let mut kinds = Vec::from_iter(&self.messages);
        kinds.sort_by_key(|&(_, count)| Reverse(count));
        let kinds: Vec<_> =
            kinds.iter().map(|&(kind, &count)| format!("{} {kind}", grouped(count))).collect();
        if kinds.is_empty() {
            return "no message in the trace".into();
        }
        let total = counted(self.messages.values().sum::<usize>(), "message");
        format!("{total} to {}: {}", counted(self.reached.len(), "sensor"), printable(&kinds.join(", ")))
    }
}

/// No lines if the filter chooses no event. Messages are counted whichever of them the filter goes on to show.
pub fn summarise_events(trace: &Trace, filter: &Filter) -> Result<Vec<String>, Error> {
    let only_events = Filter { ticks: filter.ticks, events: filter.events.clone(), ..Filter::default() };
    let mut selection = Selection::new(trace, only_events)?;
    let events = selection.events().clone();
    let Some(&(last_listed, _)) = events.keys().take(EVENTS_LISTED).next_back() else {
        return Ok(Vec::new());
    };
    let mut traffic: FxHashMap<_, Traffic> = FxHashMap::default();
    // The listing that follows reports any damage to the trace.
    while let Some(Ok(entry)) = selection.next() {
        if entry.tick > last_listed + 1 {
            break;
        }
        if entry.action == Action::Send
            && let Some(event) = entry.message.and_then(|message| selection.event_behind(message))
        {
            let traffic = traffic.entry(event).or_default();
            *traffic.messages.entry(entry.kind).or_default() += entry.peers.len();
            traffic.reached.extend(entry.peers);
        }
    }
    let mut lines = vec![format!("{}:", counted(events.len(), "event"))];
    for (&(tick, sensor), event) in events.iter().take(EVENTS_LISTED) {
        let [regions, holes] = event.d_betti;
        let name = trace.name(sensor);
        lines.push(format!(
            "  tick {tick}: {} at {name} (regions {regions:+}, holes {holes:+})",
            event.kind.name()
        ));
        lines.push(format!("    {}", traffic.remove(&(tick, sensor)).unwrap_or_default().describe()));
    }
    if events.len() > EVENTS_LISTED {
        let more = grouped(events.len() - EVENTS_LISTED);
        lines.push(format!("  and {more} more; choose among them with `--tick` or `--event TYPE:SENSOR`"));
    }
    Ok(lines)
}
