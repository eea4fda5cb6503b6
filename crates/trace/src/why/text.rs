//! An explanation as text.

use super::{explanation::Explanation, history::is_origin};
use crate::{Trace, format::words};
use bettinet_record::{
    EventRecord,
    trace::{Action, Entry},
};
use std::io::{self, Write};

const EVENTS_NAMED: usize = 6;
const NAMES_PER_LINE: usize = 10;

impl Explanation {
    pub fn write_text(&self, trace: &Trace, out: &mut dyn Write) -> io::Result<()> {
        let name = trace.name(self.sensor);
        let tick = self.tick;
        let Some((origin, change)) = self.chain.first().zip(self.chain.last()) else {
            return writeln!(
                out,
                "After tick {tick}, sensor {name} holds nothing, and the trace shows no time when it did."
            );
        };
        let value = change.held.map_or("nothing".into(), |held| held.to_string());
        writeln!(
            out,
            "After tick {tick}, sensor {name} holds {value}, as it has since tick {}.",
            change.tick
        )?;
        let event =
            self.events.iter().find(|event| origin.action == Action::Sample && event.sensor == origin.sensor);
        let origin_name = trace.name(origin.sensor);
        match event {
            Some(event) => {
                let kind = event.kind.name();
                let [regions, holes] = event.d_betti;
                writeln!(
                    out,
                    "It goes back to the {kind} event at sensor {origin_name} (regions {regions:+}, holes {holes:+}):"
                )?;
            }
            None if origin.action == Action::Fault => {
                writeln!(out, "It goes back to a fault at sensor {origin_name}:")?
            }
            None if is_origin(origin) => writeln!(out, "It goes back to a flip at sensor {origin_name}:")?,
            None => writeln!(out, "The trace has no cause of it before sensor {origin_name}:")?,
        }
        writeln!(out)?;
        self.steps(trace, out)?;
        let others: Vec<_> = self.events.iter().filter(|&other| Some(other) != event).collect();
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

    /// Messages of one kind that follow each other are one step.
    fn steps(&self, trace: &Trace, out: &mut dyn Write) -> io::Result<()> {
        let is_relayed =
            |a: &Entry, b: &Entry| a.message.is_some() && b.message.is_some() && a.kind == b.kind;
        for step in self.chain.chunk_by(is_relayed) {
            let first = &step[0];
            write!(out, "  tick {:<4} slot {:<3} ", first.tick, first.slot)?;
            let Some(message) = first.message else {
                let describe = match first.held {
                    Some(held) => format!("now holds {held}"),
                    None if first.action == Action::State => "now holds nothing".into(),
                    None => words::describe(trace, first).replace("FAULT ", ""),
                };
                writeln!(out, "sensor {} {describe}", trace.name(first.sensor))?;
                continue;
            };
            let sender = if first.action == Action::Receive { first.peers.first().copied() } else { None };
            let receivers =
                step.iter().filter(|entry| entry.action == Action::Receive).map(|entry| entry.sensor);
            let route: Vec<_> = [sender.unwrap_or(first.sensor)]
                .into_iter()
                .chain(receivers)
                .map(|it| trace.name(it))
                .collect();
            let lines: Vec<_> = route.chunks(NAMES_PER_LINE).map(|names| names.join(" > ")).collect();
            let hops = if route.len() > 2 { format!(" and {} more", route.len() - 2) } else { String::new() };
            writeln!(out, "{} #{message}{hops}: {}", first.kind, lines.join(&format!("\n{:23}> ", "")))?;
        }
        Ok(())
    }
}

fn listed(trace: &Trace, events: &[&EventRecord]) -> String {
    let named =
        events.iter().take(EVENTS_NAMED).map(|it| format!("{} at {}", it.kind.name(), trace.name(it.sensor)));
    let more = (events.len() > EVENTS_NAMED).then(|| format!("and {} more", events.len() - EVENTS_NAMED));
    named.chain(more).collect::<Vec<_>>().join(", ")
}
