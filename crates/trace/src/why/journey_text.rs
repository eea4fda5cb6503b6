//! A flip's journey as text.

use super::journey::{Journey, Leg, LegKind};
use crate::{Trace, format::words};
use bettinet_record::{
    SinkEvent,
    text::{counted, printable},
    trace::{Action, Entry},
};
use bettinet_topology::{EventType, SensorId};
use std::io::{self, Write};

const NAMES_PER_LINE: usize = 10;

impl Journey {
    pub fn write_text(&self, trace: &Trace, out: &mut dyn Write) -> io::Result<()> {
        let name = trace.name(self.sensor);
        let reading = if self.turned_on { "on" } else { "off" };
        write!(out, "In tick {}, sensor {name} turned {reading}", self.tick)?;
        if let Some(event) = &self.event {
            let [regions, holes] = event.d_betti;
            write!(out, ": {} (regions {regions:+}, holes {holes:+})", event.kind.name())?;
        }
        writeln!(out, ". Its way to the base station, sensor {}:\n", trace.name(self.sink.sensor))?;
        for leg in &self.legs {
            let first = &leg.entries[0];
            writeln!(out, "  tick {:<4} slot {:<3} {}", first.tick, first.slot, self.describe(trace, leg))?;
        }
        writeln!(out, "\n{}", self.outcome())?;
        if let Some(summary) =
            trace.tick_summaries.get(&self.tick).filter(|summary| summary.problem.is_some())
        {
            writeln!(out, "The verdict on tick {} is `{}`.", self.tick, summary.verdict.name())?;
        }
        Ok(())
    }

    fn describe(&self, trace: &Trace, leg: &Leg) -> String {
        let first = &leg.entries[0];
        let stops = stops(&leg.entries);
        let hops = counted(stops.len() - 1, "hop");
        let end = stops[stops.len() - 1];
        let what = match leg.kind {
            LegKind::Own(_) => {
                let what = words::describe(trace, first).replace("EVENT", "finds:").replace("FAULT ", "");
                return format!("sensor {} {}", trace.name(first.sensor), printable(&what));
            }
            LegKind::Flood => {
                let probes = leg.entries.iter().filter(|entry| entry.action == Action::Send).count();
                return format!(
                    "{} flood its regions, as the mesh has no contours",
                    counted(probes, "probe")
                );
            }
            LegKind::Cancel(arc) => return format!("a cancel follows token {} for {hops}", arc + 1),
            LegKind::Walk(arc) if end == self.sensor && stops.len() > 1 => {
                format!("token {} walks round the contour and is back after {hops}", arc + 1)
            }
            LegKind::Walk(arc) => format!("token {} walks {hops} along the contour, and no farther", arc + 1),
            LegKind::ReportOfEvent => format!("reports carry the event {hops}"),
            LegKind::ReportOfReading => format!("reports carry the reading {hops}"),
        };
        let names: Vec<String> = stops.iter().map(|&sensor| trace.name(sensor)).collect();
        let lines: Vec<String> = names.chunks(NAMES_PER_LINE).map(|names| names.join(" > ")).collect();
        format!("{what}:\n{:23}{}", "", lines.join(&format!("\n{:23}> ", "")))
    }

    /// What the base station made of it.
    fn outcome(&self) -> String {
        let report = self
            .legs
            .iter()
            .find(|leg| matches!(leg.kind, LegKind::ReportOfEvent | LegKind::ReportOfReading));
        let is_arrival = |entry: &&Entry| entry.action == Action::Receive && entry.sensor == self.sink.sensor;
        let arrival = report.and_then(|leg| leg.entries.iter().find(is_arrival));
        let is_of_reading = report.is_some_and(|leg| leg.kind == LegKind::ReportOfReading);
        let mut sentences = Vec::new();
        if let Some(arrival) = arrival {
            let time = arrival.ms.map(|ms| format!(", at {ms} ms")).unwrap_or_default();
            sentences.push(format!("It arrived in tick {}, slot {}{time}.", arrival.tick, arrival.slot));
        } else if self.sensor == self.sink.sensor {
            sentences.push("The sensor is the base station itself.".into());
        } else if report.is_some() {
            sentences.push("The trace does not show it arrive.".into());
        }
        sentences.push(match self.event.as_ref().map(|event| event.kind) {
            _ if self.sink.dead => "The base station was dead at the end of the tick.".into(),
            None => "No event was recorded for the flip.".into(),
            Some(EventType::Invariant) if is_of_reading => {
                "The base station found that it changed no Betti number.".into()
            }
            Some(EventType::Invariant) => {
                "It changed no Betti number, so there was no event to report.".into()
            }
            Some(kind) if self.sink.events.contains(&SinkEvent::new(self.sensor, kind)) => {
                let verb = if is_of_reading { "worked out" } else { "knew of" };
                format!("The base station {verb} the {} in tick {}.", kind.name(), self.tick)
            }
            Some(kind) => {
                format!("The base station did not know of the {} in tick {}.", kind.name(), self.tick)
            }
        });
        if let Some([regions, holes]) = self.sink.betti {
            sentences.push(format!(
                "After that tick the base station had {} and {}.",
                counted(regions, "region"),
                counted(holes, "hole")
            ));
        }
        sentences.join("\n")
    }
}

/// The first sender, and then each receiver.
fn stops(entries: &[Entry]) -> Vec<SensorId> {
    let mut stops = vec![entries[0].sensor];
    stops.extend(entries.iter().filter(|entry| entry.action == Action::Receive).map(|entry| entry.sensor));
    stops.dedup();
    stops
}
