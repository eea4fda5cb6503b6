//! What is worth a mention in a tick.

use crate::colours;
use bettinet_record::{
    ChangeKind, TickRecord, Verdict,
    text::{counted, printable},
};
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

/// The log keeps this many of a tick's changes.
const MOST_CHANGES: usize = 24;

/// What the log lists, and the map marks.
#[derive(Clone, Copy, PartialEq)]
pub enum Topic {
    Changes,
    Events,
}

/// Each sensor with its mark, the most notable first.
pub fn marks(tick: &TickRecord, topic: Topic) -> Vec<(SensorId, char)> {
    if topic == Topic::Changes {
        let placed = tick.changes.iter().filter_map(|it| Some((it.place.as_ref()?.sensor, it.kind)));
        return placed.map(|(sensor, kind)| (sensor, mark_of_change(kind))).collect();
    }
    let events = NOTABLE.iter().flat_map(|&kind| tick.events.iter().filter(move |event| event.kind == kind));
    events.map(|event| (event.sensor, mark_of_event(event.kind))).collect()
}

pub struct LogEntry {
    pub tick: u32,
    /// `None` for what belongs under any topic.
    pub topic: Option<Topic>,
    /// As on the map.
    pub mark: char,
    pub text: String,
    pub colour: Color,
}

pub fn log_entries(tick: &TickRecord, before: &TickRecord, network: &Network) -> Vec<LogEntry> {
    let mut log = Vec::new();
    let mut add = |topic, mark, text: String, colour| {
        log.push(LogEntry { tick: tick.tick, topic, mark, text: printable(&text).into(), colour });
    };
    if tick.verdict != Verdict::Ok {
        let problem = tick.problems.first().map(|problem| format!(": {problem}")).unwrap_or_default();
        add(None, ' ', format!("{}{problem}", tick.verdict.name()), colours::verdict(tick.verdict));
    }
    if tick.outage != before.outage {
        add(
            None,
            '!',
            format!("outage {}", if tick.outage { "begins" } else { "is over" }),
            colours::DOUBTFUL,
        );
    }
    for (mark, what, sensors, colour) in
        [('×', "death", &tick.died, colours::BAD), ('↑', "reboot", &tick.rebooted, colours::GOOD)]
    {
        if let Some(text) = at_sensors(what, sensors, network) {
            add(None, mark, text, colour);
        }
    }
    for change in tick.changes.iter().take(MOST_CHANGES) {
        add(Some(Topic::Changes), mark_of_change(change.kind), change.describe(tick.tick), colours::TEXT);
    }
    if let unlisted @ 1.. = tick.changes.len().saturating_sub(MOST_CHANGES) {
        add(Some(Topic::Changes), ' ', format!("and {}", counted(unlisted, "more change")), colours::TEXT);
    }
    for kind in NOTABLE {
        let events = tick.events.iter().filter(|event| event.kind == kind);
        if let Some(text) =
            at_sensors(kind.name(), &Vec::from_iter(events.map(|event| event.sensor)), network)
        {
            add(Some(Topic::Events), mark_of_event(kind), text, colours::TEXT);
        }
    }
    log
}

pub fn mark_of_change(kind: ChangeKind) -> char {
    match kind {
        ChangeKind::Merged => 'M',
        ChangeKind::Split => 'S',
        ChangeKind::Appeared => 'A',
        ChangeKind::Vanished => 'V',
        ChangeKind::HoleAppeared => 'O',
        _ => 'Ø',
    }
}

pub fn mark_of_event(kind: EventType) -> char {
    char::from(b'0' + kind.number())
}

fn at_sensors(what: &str, sensors: &[SensorId], network: &Network) -> Option<String> {
    let first = network.name(*sensors.first()?);
    Some(match sensors.len() - 1 {
        0 => format!("{what} at {first}"),
        more => format!("{what} at {first} +{more}"),
    })
}
