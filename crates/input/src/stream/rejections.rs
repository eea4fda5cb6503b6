//! Counts what a stream leaves out, and words it in a bounded number of notes.

use super::reading::Cause;
use crate::notes::grouped;
use std::collections::BTreeMap;

struct Entry {
    count: u64,
    first: String,
}

#[derive(Default)]
pub(super) struct Rejections {
    entries: BTreeMap<Cause, Entry>,
    /// For the screen, until they are taken.
    pub notices: Vec<String>,
}

fn title(cause: Cause) -> &'static str {
    match cause {
        Cause::Late => "late readings, left out",
        Cause::Ahead => "readings dated far ahead, left out",
        Cause::Malformed => "malformed readings, left out",
        Cause::Oversized => "oversized messages, left out",
        Cause::Unknown => "readings of unknown sensors, left out",
        Cause::Retained => "retained messages, left out",
        Cause::Overflow => "readings with no room, left out",
        Cause::Repeated => "repeated readings",
    }
}

/// The 1st, the 10th, the 100th and so on.
pub(super) fn is_worth_a_notice(count: u64) -> bool {
    count == 10_u64.pow(count.ilog10())
}

impl Rejections {
    pub fn add(&mut self, cause: Cause, example: impl Fn() -> String) {
        let entry = self.entries.entry(cause).or_insert_with(|| Entry { count: 0, first: example() });
        entry.count += 1;
        if is_worth_a_notice(entry.count) {
            self.notices.push(format!("{}: {} so far; {}", title(cause), grouped(entry.count), example()));
        }
    }

    pub fn count(&self, cause: Cause) -> u64 {
        self.entries.get(&cause).map_or(0, |entry| entry.count)
    }

    pub fn sum_up(&self, notes: &mut Vec<String>) {
        for (&cause, Entry { count, first }) in &self.entries {
            notes.push(format!("{}: {}; the first: {first}", title(cause), grouped(*count)));
        }
    }
}
