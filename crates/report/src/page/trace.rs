//! Reads the trace once, for the map, the message sequence chart and the radio timeline.

use super::{air, flow, html::Block, messages::TickEntries};
use bettinet_record::{
    Recording,
    trace::{Entries, Entry, FlowBuilder, FrameRole, LinkEvent, TRACE_FILE, TraceScope},
};
use serde::Serialize;
use std::collections::BTreeMap;

/// For each of the views.
const MOST_ENTRIES: usize = 1_000_000;
/// The kind of a frame that the link layer sends again.
const LINK_RETRY: &str = "link-retry";

/// What one view keeps of each tick.
struct View<T> {
    name: &'static str,
    ticks: BTreeMap<u32, T>,
    kept: usize,
    /// The tick of the first entry that there was no room for.
    full_at: Option<u32>,
}

impl<T: Default> View<T> {
    fn new(name: &'static str) -> Self {
        Self { name, ticks: BTreeMap::new(), kept: 0, full_at: None }
    }

    fn room_in(&mut self, tick: u32) -> Option<&mut T> {
        if self.kept == MOST_ENTRIES {
            self.full_at.get_or_insert(tick);
            return None;
        }
        self.kept += 1;
        Some(self.ticks.entry(tick).or_default())
    }

    fn note(&self, problem: Option<&String>) -> Option<String> {
        let shortage = self.full_at.map(|tick| {
            format!(
                "it holds the first {MOST_ENTRIES} entries of the trace, which end within tick {tick}; \
                 for later ticks use `--tick FIRST-LAST`, or `bettinet trace`"
            )
        });
        Some(format!("The {} is incomplete: {}.", self.name, shortage.as_ref().or(problem)?))
    }
}

struct Views {
    /// The latest tick that an entry was of.
    latest: u32,
    flow: View<FlowBuilder>,
    messages: View<TickEntries>,
    /// `None` without a shared radio.
    timeline: Option<View<String>>,
}

impl Views {
    fn add(&mut self, entry: &Entry) {
        let link_events = LinkEvent::of_entry(entry);
        if !link_events.is_empty()
            && let Some(builder) = self.flow.room_in(entry.tick)
        {
            for event in &link_events {
                builder.add(event);
            }
        }
        let role = entry.frame.map(|frame| frame.role);
        let is_retry = role == Some(FrameRole::Retry) || (role.is_some() && entry.kind == LINK_RETRY);
        if (is_retry || !entry.action.is_of_mac())
            && role != Some(FrameRole::Strobe)
            && let Some(entries) = self.messages.room_in(entry.tick)
        {
            entries.add(entry);
        }
        if let Some(timeline) = &mut self.timeline
            && timeline.full_at.is_none()
            && let Some(line) = air::line(entry)
            && let Some(lines) = timeline.room_in(entry.tick)
        {
            lines.push_str(&line);
            lines.push('\n');
        }
    }

    fn are_full(&self) -> bool {
        self.flow.full_at.is_some()
            && self.messages.full_at.is_some()
            && self.timeline.as_ref().is_none_or(|view| view.full_at.is_some())
    }
}

pub struct PackedTrace {
    /// By name.
    pub blocks: Vec<(String, Block)>,
    pub cut_in: CutIn,
}

/// For each view, the tick within which its entries end, if any are missing.
#[derive(Default, Serialize)]
pub struct CutIn {
    flow: Option<u32>,
    sequence: Option<u32>,
    timeline: Option<u32>,
}

/// Packs those of these sorted ticks that have entries; `None` without a trace.
pub fn pack(recording: &Recording, ticks: &[u32], notes: &mut Vec<String>) -> Option<PackedTrace> {
    if !recording.folder.join(TRACE_FILE).exists() {
        return None;
    }
    let mut views = Views {
        latest: 0,
        flow: View::new("map of messages"),
        messages: View::new("message chart"),
        timeline: recording.has_shared_radio().then(|| View::new("radio timeline")),
    };
    let problem = read(recording, ticks, &mut views).err();
    notes.extend(views.flow.note(problem.as_ref()));
    notes.extend(views.messages.note(problem.as_ref()));
    notes.extend(views.timeline.as_ref().and_then(|view| view.note(problem.as_ref())));
    let capped_in = recording.run.summary.trace.and_then(|trace| trace.cut_at_tick);
    if let Some(tick) = capped_in {
        notes.push(format!("The trace reached its size cap in tick {tick}."));
    }

    let broken_in = problem.map(|_| views.latest);
    let end = |full_at| [full_at, capped_in, broken_in].into_iter().flatten().min();
    let cut_in = CutIn {
        flow: end(views.flow.full_at),
        sequence: end(views.messages.full_at),
        timeline: end(views.timeline.as_ref().and_then(|view| view.full_at)),
    };
    let has_all_sensors =
        TraceScope::of_scenario(&recording.run.scenario, &recording.network).sensors.is_empty();
    let mut blocks = Vec::new();
    for (tick, builder) in views.flow.ticks {
        let is_whole = has_all_sensors && cut_in.flow.is_none_or(|cut| tick < cut);
        blocks.push((format!("flow-{tick}"), flow::pack(&builder.finish(is_whole))));
    }
    for (tick, entries) in views.messages.ticks {
        blocks.push((format!("trace-{tick}"), entries.pack()));
    }
    for (tick, lines) in views.timeline.into_iter().flat_map(|view| view.ticks) {
        blocks.push((format!("air-{tick}"), Block::of(lines.as_bytes())));
    }
    Some(PackedTrace { blocks, cut_in })
}

fn read(recording: &Recording, ticks: &[u32], views: &mut Views) -> Result<(), String> {
    let unreadable = |error: bettinet_record::RecordError| format!("the trace {}", error.problem);
    let mut entries = Entries::open(&recording.folder, recording.network.mesh.len()).map_err(unreadable)?;
    // Clocks that are off mix the entries of ticks that follow each other.
    let end = ticks.last().map_or(0, |last| last.saturating_add(2));
    for entry in &mut entries {
        let entry = entry.map_err(unreadable)?;
        if entry.tick > end || views.are_full() {
            return Ok(());
        }
        views.latest = views.latest.max(entry.tick);
        if ticks.binary_search(&entry.tick).is_ok() {
            views.add(&entry);
        }
    }
    if entries.was_cut_off() { Err("the trace is cut off".into()) } else { Ok(()) }
}
