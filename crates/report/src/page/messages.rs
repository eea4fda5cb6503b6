//! The trace, tick by tick, for the message sequence chart.

use super::html::Block;
use bettinet_record::{
    text::shortened,
    trace::{Action, Entry, MessageId},
};
use rustc_hash::FxHashSet;
use serde_json::Value;

const LONGEST_DETAIL: usize = 240;

/// One tick's entries as lines of JSON, which `unpackTrace` in `data.js` reads.
#[derive(Default)]
pub struct TickEntries {
    lines: Vec<u8>,
    sent: FxHashSet<MessageId>,
}

impl TickEntries {
    pub fn pack(&self) -> Block {
        Block::of(&self.lines)
    }

    pub fn add(&mut self, entry: &Entry) {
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
