//! The trace, tick by tick, for the message sequence chart.

use super::html::Block;
use bettinet_record::{
    Recording,
    text::shortened,
    trace::{Action, Entries, Entry, MessageId, TRACE_FILE},
};
use rustc_hash::FxHashSet;
use serde_json::Value;
use std::collections::BTreeMap;

const MOST_ENTRIES: usize = 1_000_000;
const LONGEST_DETAIL: usize = 240;

/// One tick's entries as lines of JSON, which `unpackTrace` in `data.js` reads.
#[derive(Default)]
struct TickEntries {
    lines: Vec<u8>,
    sent: FxHashSet<MessageId>,
}

impl TickEntries {
    fn add(&mut self, entry: &Entry) {
        // A receive repeats its send's content, unless the trace was limited to some sensors.
        let is_repeat =
            entry.action == Action::Receive && entry.message.is_some_and(|id| self.sent.contains(&id));
        if entry.action == Action::Send
            && let Some(id) = entry.message
        {
            self.sent.insert(id);
        }
        let detail = match entry.held {
            Some(held) => format!("holds {held}"),
            None if is_repeat => String::new(),
            None => brief(untagged(&entry.content, &entry.kind)),
        };
        let detail = shortened(&detail, LONGEST_DETAIL);
        let Entry { sensor, slot, ms, action, kind, message, peers, bytes, cause, .. } = entry;
        let row = (sensor, slot, ms, action, kind, message, peers, bytes, detail, cause);
        serde_json::to_writer(&mut self.lines, &row).expect("plain values can be written to memory");
        self.lines.push(b'\n');
    }
}

/// Most messages start by repeating their kind, or a part of it.
fn untagged<'a>(content: &'a Value, kind: &str) -> &'a Value {
    let only = content.as_object().filter(|fields| fields.len() == 1).and_then(|fields| fields.iter().next());
    only.filter(|(tag, _)| kind.contains(*tag)).map_or(content, |(_, inner)| untagged(inner, kind))
}

/// As `leader=4 counts=(f=0 m=1 n=2)`, without the fields that are empty.
fn brief(value: &Value) -> String {
    let nested = |value: &Value| match brief(value) {
        text if value.is_object() && !text.is_empty() => format!("({text})"),
        text => text,
    };
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) if !items.is_empty() => {
            format!("[{}]", Vec::from_iter(items.iter().map(nested)).join(" "))
        }
        Value::Null | Value::Array(_) => String::new(),
        Value::Object(fields) => {
            let texts = fields.iter().map(|(name, value)| (name, nested(value)));
            Vec::from_iter(
                texts.filter(|(_, text)| !text.is_empty()).map(|(name, text)| format!("{name}={text}")),
            )
            .join(" ")
        }
        other => other.to_string(),
    }
}

/// A block for each of these sorted ticks that has entries; `None` without a trace.
pub fn pack(recording: &Recording, ticks: &[u32], notes: &mut Vec<String>) -> Option<Vec<(u32, Block)>> {
    if !recording.folder.join(TRACE_FILE).exists() {
        return None;
    }
    let mut pages = BTreeMap::new();
    if let Err(problem) = read(recording, ticks, &mut pages) {
        notes.push(format!("The message chart is incomplete: {problem}."));
    }
    if let Some(tick) = recording.run.summary.trace.and_then(|trace| trace.cut_at_tick) {
        notes.push(format!("The trace reached its size cap in tick {tick}."));
    }
    Some(pages.into_iter().map(|(tick, page)| (tick, Block::of(&page.lines))).collect())
}

fn read(recording: &Recording, ticks: &[u32], pages: &mut BTreeMap<u32, TickEntries>) -> Result<(), String> {
    let unreadable = |error: bettinet_record::RecordError| format!("the trace {}", error.problem);
    let mut entries = Entries::open(&recording.folder, recording.network.mesh.len()).map_err(unreadable)?;
    // Clocks that are off mix the entries of ticks that follow each other.
    let end = ticks.last().map_or(0, |last| last.saturating_add(2));
    let mut kept = 0;
    for entry in &mut entries {
        let entry = entry.map_err(unreadable)?;
        if entry.tick > end {
            return Ok(());
        }
        if ticks.binary_search(&entry.tick).is_err() {
            continue;
        }
        if kept == MOST_ENTRIES {
            return Err(format!(
                "it holds the first {MOST_ENTRIES} entries of the trace, which end within tick {}; \
                 for later ticks use `--ticks FIRST-LAST`, or `bettinet trace`",
                entry.tick
            ));
        }
        pages.entry(entry.tick).or_default().add(&entry);
        kept += 1;
    }
    if entries.was_cut_off() { Err("the trace is cut off".into()) } else { Ok(()) }
}
