//! What is worth a mention in a tick.

use crate::colours;
use bettinet_record::{EventRecord, TickRecord, Verdict, text::printable};
use bettinet_topology::{EventType, Network, SensorId};
use ratatui::style::Color;

/// The types of event that are worth a mention, the most notable first.
pub const NOTABLE: [EventType; 8] = {
    use EventType::*;
    [
        Merge,
        Split,
        SelfMerge,
        SelfSplit,
        HoleAppearance,
        HoleDisappearance,
        RegionAppearance,
        RegionDisappearance,
    ]
};

pub fn notable(tick: &TickRecord) -> Vec<&EventRecord> {
    NOTABLE.iter().flat_map(|&kind| tick.events.iter().filter(move |event| event.kind == kind)).collect()
}

pub struct LogEntry {
    pub tick: u32,
    /// As on the map.
    pub mark: char,
    pub text: String,
    pub colour: Color,
}

pub fn log_entries(tick: &TickRecord, before: &TickRecord, network: &Network) -> Vec<LogEntry> {
    let mut log = Vec::new();
    let mut add = |mark, text: String, colour| {
        log.push(LogEntry { tick: tick.tick, mark, text: printable(&text).into(), colour });
    };
    if tick.verdict != Verdict::Ok {
        let problem = tick.problems.first().map(|problem| format!(": {problem}")).unwrap_or_default();
        add(' ', format!("{}{problem}", tick.verdict.name()), colours::verdict(tick.verdict));
    }
    if tick.outage != before.outage {
        add('!', format!("outage {}", if tick.outage { "begins" } else { "is over" }), colours::DOUBTFUL);
    }
    for (mark, what, sensors, colour) in
        [('×', "death", &tick.died, colours::BAD), ('↑', "reboot", &tick.rebooted, colours::GOOD)]
    {
        if let Some(text) = at_sensors(what, sensors, network) {
            add(mark, text, colour);
        }
    }
    for kind in NOTABLE {
        let events = tick.events.iter().filter(|event| event.kind == kind);
        if let Some(text) =
            at_sensors(kind.name(), &Vec::from_iter(events.map(|event| event.sensor)), network)
        {
            add(mark_of(kind), text, colours::TEXT);
        }
    }
    log
}

pub fn mark_of(kind: EventType) -> char {
    char::from(b'0' + kind.number())
}

fn at_sensors(what: &str, sensors: &[SensorId], network: &Network) -> Option<String> {
    let first = network.name(*sensors.first()?);
    Some(match sensors.len() - 1 {
        0 => format!("{what} at {first}"),
        more => format!("{what} at {first} +{more}"),
    })
}
