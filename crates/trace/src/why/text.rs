//! An explanation as text.

use super::{
    explanation::{Change, Explanation, region_id},
    history::is_origin,
};
use crate::{Trace, format::words};
use bettinet_node::Held;
use bettinet_record::{
    EventRecord,
    text::printable,
    trace::{Action, Entry},
};
use std::io::{self, Write};

const EVENTS_NAMED: usize = 6;
const NAMES_PER_LINE: usize = 10;

impl Explanation {
    pub fn write_text(&self, trace: &Trace, out: &mut dyn Write) -> io::Result<()> {
        let name = trace.name(self.sensor);
        let tick = self.tick;
        let Some(changes) = &self.changes else {
            return writeln!(
                out,
                "After tick {tick}, sensor {name} holds nothing, and the trace shows no time when it did."
            );
        };
        let change = &changes.last.entry;
        writeln!(
            out,
            "After tick {tick}, sensor {name} holds {}, as it has since tick {}.",
            value(change.held),
            change.tick
        )?;
        let begins_late = trace.scope.ticks.is_some_and(|[first, _]| first > 1);
        let is_known = |change: &Change| !(change.is_first && begins_late);
        if is_known(&changes.first_of_tick) {
            writeln!(out, "Before tick {} it held {}.", change.tick, value(changes.first_of_tick.before))?;
        }
        let of_id = &changes.of_id;
        if of_id.entry.tick < change.tick && is_known(of_id) && change.held.is_some() {
            writeln!(out, "It has had that id since tick {0}; `--tick {0}` explains why.", of_id.entry.tick)?;
        }
        let mut blamed = Vec::new();
        for (step, chain) in [(of_id, &self.id_chain), (&changes.last, &self.value_chain)] {
            let Some(origin) = chain.first() else { continue };
            writeln!(out)?;
            if is_known(step) {
                writeln!(out, "{}", difference(step))?;
            }
            let event = self
                .events
                .iter()
                .find(|event| origin.action == Action::Sample && event.sensor == origin.sensor);
            writeln!(out, "{}:\n", blame(trace, origin, event))?;
            write_steps(trace, chain, out)?;
            blamed.push(event);
        }
        let others: Vec<_> = self.events.iter().filter(|&other| !blamed.contains(&Some(other))).collect();
        if !others.is_empty() {
            writeln!(
                out,
                "\nIn tick {} its region was also changed by: {}.",
                change.tick,
                listed(trace, &others)
            )?;
        }
        let verdict = trace
            .tick_summaries
            .get(&tick)
            .filter(|summary| summary.problem.is_some())
            .map(|summary| summary.verdict);
        if let Some(verdict) = verdict {
            writeln!(
                out,
                "\nThe verdict on tick {tick} is `{}`, so the value may be wrong.",
                verdict.name()
            )?;
        }
        Ok(())
    }
}

fn value(held: Option<Held>) -> String {
    held.map_or("nothing".into(), |held| held.to_string())
}

/// What one change did to the value.
fn difference(change: &Change) -> String {
    let after = change.entry.held;
    match (change.before, after) {
        (Some(Held { counts: Some(old), .. }), Some(Held { counts: Some(new), .. }))
            if region_id(change.before) == region_id(after) =>
        {
            format!("Its numbers last changed from {old} to {new}.")
        }
        (Some(old), Some(new)) => format!("Its id changed from {} to {}.", old.region, new.region),
        (None, Some(new)) => format!("It joined region {}.", new.region),
        (Some(old), None) => format!("It left region {}.", old.region),
        (None, None) => "It was in no region.".into(),
    }
}

fn blame(trace: &Trace, origin: &Entry, event: Option<&EventRecord>) -> String {
    let name = trace.name(origin.sensor);
    match event {
        Some(EventRecord { kind, d_betti: [regions, holes], .. }) => format!(
            "That goes back to the {} event at sensor {name} (regions {regions:+}, holes {holes:+})",
            kind.name()
        ),
        None if origin.action == Action::Fault => format!("That goes back to a fault at sensor {name}"),
        None if is_origin(origin) => format!("That goes back to a flip at sensor {name}"),
        None => format!("The trace has no cause of it before sensor {name}"),
    }
}

/// Messages of one kind that follow each other are one step.
fn write_steps(trace: &Trace, chain: &[Entry], out: &mut dyn Write) -> io::Result<()> {
    let is_relayed = |a: &Entry, b: &Entry| a.message.is_some() && b.message.is_some() && a.kind == b.kind;
    for step in chain.chunk_by(is_relayed) {
        let first = &step[0];
        write!(out, "  tick {:<4} slot {:<3} ", first.tick, first.slot)?;
        let Some(message) = first.message else {
            let what = match first.held {
                Some(held) => format!("now holds {held}"),
                None if first.action == Action::State => "now holds nothing".into(),
                None => words::describe(trace, first).replace("FAULT ", ""),
            };
            writeln!(out, "sensor {} {}", trace.name(first.sensor), printable(&what))?;
            continue;
        };
        let sender = if first.action == Action::Receive { first.peers.first().copied() } else { None };
        let receivers = step.iter().filter(|entry| entry.action == Action::Receive).map(|entry| entry.sensor);
        let route: Vec<_> =
            [sender.unwrap_or(first.sensor)].into_iter().chain(receivers).map(|it| trace.name(it)).collect();
        let lines: Vec<_> = route.chunks(NAMES_PER_LINE).map(|names| names.join(" > ")).collect();
        let hops = if route.len() > 2 { format!(" and {} more", route.len() - 2) } else { String::new() };
        writeln!(
            out,
            "{} #{message}{hops}: {}",
            printable(&first.kind),
            lines.join(&format!("\n{:23}> ", ""))
        )?;
    }
    Ok(())
}

fn listed(trace: &Trace, events: &[&EventRecord]) -> String {
    let named =
        events.iter().take(EVENTS_NAMED).map(|it| format!("{} at {}", it.kind.name(), trace.name(it.sensor)));
    let more = (events.len() > EVENTS_NAMED).then(|| format!("and {} more", events.len() - EVENTS_NAMED));
    named.chain(more).collect::<Vec<_>>().join(", ")
}
