//! A Mermaid sequence diagram.

use super::{words, writer::EntryWriter};
use crate::{Filter, Trace};
use bettinet_node::Held;
use bettinet_record::trace::{Action, Entry};
use bettinet_topology::SensorId;
use rustc_hash::FxHashMap;
use std::{
    collections::BTreeSet,
    io::{self, Write},
};

/// The faults by which a frame does not arrive.
const LOSSES: [&str; 8] =
    ["loss", "outage", "damage", "collision", "half-duplex", "asleep", "weak-signal", "no-power"];

/// Kept until the end, since the participants come first.
pub struct Diagram<'a> {
    trace: &'a Trace,
    filter: Filter,
    participants: BTreeSet<SensorId>,
    held: FxHashMap<SensorId, Held>,
    /// Each with its tick.
    lines: Vec<(u32, String)>,
}

/// Anything that Mermaid or HTML could take for syntax becomes an entity code.
fn escaped(text: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || " ,.()@/+-_".contains(letter);
    text.chars().map(|it| if is_plain(it) { it.into() } else { format!("#{};", u32::from(it)) }).collect()
}

impl<'a> Diagram<'a> {
    pub fn new(trace: &'a Trace, filter: Filter) -> Self {
        Self { trace, filter, participants: BTreeSet::new(), held: FxHashMap::default(), lines: Vec::new() }
    }

    fn arrow(&mut self, tick: u32, [from, to]: [SensorId; 2], style: &str, text: &str) {
        self.participants.extend([from, to]);
        self.lines.push((tick, format!("s{from}{style}s{to}: {}", escaped(text))));
    }

    fn note(&mut self, entry: &Entry, text: &str) {
        self.participants.insert(entry.sensor);
        self.lines.push((entry.tick, format!("Note over s{}: {}", entry.sensor, escaped(text))));
    }

    /// An arrow is drawn where its message arrives, unless that entry will never come.
    fn will_see_arrival(&self, at: SensorId) -> bool {
        self.trace.covers(at)
            && (self.filter.actions.is_empty() || self.filter.actions.contains(&Action::Receive))
    }
}

impl EntryWriter for Diagram<'_> {
    fn write(&mut self, entry: &Entry, _: &mut dyn Write) -> io::Result<()> {
        let tick = entry.tick;
        let sensor = entry.sensor;
        let kind = entry.kind.as_str();
        match (entry.action, &entry.peers[..]) {
            (Action::Send, peers) => {
                for &to in peers {
                    let chosen = &self.filter.sensors;
                    let is_chosen = chosen.is_empty() || chosen.contains(&sensor) || chosen.contains(&to);
                    if is_chosen && !self.will_see_arrival(to) {
                        self.arrow(tick, [sensor, to], "->>", kind);
                    }
                }
            }
            (Action::Receive, &[from]) => self.arrow(tick, [from, sensor], "->>", kind),
            (Action::Fault, &[to]) if LOSSES.contains(&kind) => {
                self.arrow(tick, [sensor, to], "--x", kind);
            }
            // Only a new value is worth a note.
            (Action::State, _) => match entry.held {
                Some(held) if self.held.insert(sensor, held) != Some(held) => {
                    self.note(entry, &held.to_string())
                }
                Some(_) => {}
                None => {
                    self.held.remove(&sensor);
                }
            },
            _ => self.note(entry, &words::describe(self.trace, entry).replace(" #", " message ")),
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "sequenceDiagram")?;
        for &sensor in &self.participants {
            writeln!(out, "    participant s{sensor} as {}", escaped(&self.trace.name(sensor)))?;
        }
        let Some((first, last)) = self.participants.first().zip(self.participants.last()) else {
            return Ok(());
        };
        for lines in self.lines.chunk_by(|a, b| a.0 == b.0) {
            let tick_heading = words::tick_heading(self.trace, lines[0].0).replacen(": ", " - ", 1);
            writeln!(out, "    Note over s{first},s{last}: {}", escaped(&tick_heading))?;
            for (_, line) in lines {
                writeln!(out, "    {line}")?;
            }
        }
        Ok(())
    }
}
