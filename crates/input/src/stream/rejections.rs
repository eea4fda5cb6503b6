//! Counts what a stream leaves out, and words it in a bounded number of notes.

use super::reading::{Cause, Reading};
use crate::notes::{excerpt, grouped};
use std::collections::BTreeMap;

struct Entry {
    count: u64,
    first: String,
}

#[derive(Default)]
pub(super) struct Rejections {
    entries: BTreeMap<Cause, Entry>,
    deferred: u64,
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
fn is_worth_a_notice(count: u64) -> bool {
    count == 10_u64.pow(count.ilog10())
}

/// `names` is empty if sensors are named by their ids.
fn describe(reading: &Reading, names: &[String]) -> String {
    let name = names.get(reading.sensor as usize).map_or(reading.sensor.to_string(), |name| excerpt(name));
    format!("sensor {name} at {}", reading.scale.labels(&[reading.time]).concat())
}

impl Rejections {
    pub fn add(&mut self, cause: Cause, example: impl Fn() -> String) {
        let entry = self.entries.entry(cause).or_insert_with(|| Entry { count: 0, first: example() });
        entry.count += 1;
        if is_worth_a_notice(entry.count) {
            self.notices.push(format!("{}: {} so far; {}", title(cause), grouped(entry.count), example()));
        }
    }

    pub fn add_repeat(&mut self, reading: &Reading, names: &[String]) {
        if reading.value.is_some() {
            self.add(Cause::Repeated, || describe(reading, names));
        }
    }

    /// For a reading that found no place in a tick.
    pub fn add_dropped(&mut self, cause: Cause, reading: &Reading, names: &[String]) {
        let advice = match cause {
            Cause::Late => "came after its tick had ended; check its clock, or raise `--lateness`",
            Cause::Ahead => "was never reached by the others; check its clock",
            _ => "found the open ticks full; shorten `--step` or `--lateness`",
        };
        if reading.value.is_some() && !reading.is_repeat {
            self.add(cause, || format!("{} {advice}", describe(reading, names)));
        }
    }

    /// It may yet be used, so it only gets a notice.
    pub fn add_deferred(&mut self, reading: &Reading, names: &[String]) {
        self.deferred += 1;
        if is_worth_a_notice(self.deferred) {
            let reading = describe(reading, names);
            self.notices.push(format!("{reading} is far ahead, and waits for other sensors to agree"));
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
