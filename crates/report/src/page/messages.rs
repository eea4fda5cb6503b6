//! The trace, tick by tick, for the message sequence chart.

use super::html::Block;
use bettinet_record::{
    text::shortened,
    trace::{Action, Entry, LinkEvent, MessageId, brief},
};
use rustc_hash::FxHashSet;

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
            None => brief(&entry.content),
        };
        let detail = shortened(&detail, LONGEST_DETAIL);
        let Entry { sensor, slot, ms, action, kind, message, peers, bytes, cause, .. } = entry;
        let is_loss = *action == Action::Fault && LinkEvent::of_fault(entry).is_some();
        let row = (sensor, slot, ms, action, kind, message, peers, bytes, detail, cause, is_loss);
        serde_json::to_writer(&mut self.lines, &row).expect("plain values can be written to memory");
        self.lines.push(b'\n');
    }
}
