//! The figures of every tick, as the charts' columns.

use crate::replay::Replay;
use bettinet_record::{TickRecord, Verdict};
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Series {
    first: Option<u32>,
    pub time: Vec<Option<String>>,
    verdict: Vec<Verdict>,
    on: Vec<usize>,
    dead: Vec<usize>,
    pending: Vec<usize>,
    outage: Vec<bool>,
    b0: Vec<Option<i64>>,
    b1: Vec<Option<i64>>,
    true_b0: Vec<i64>,
    true_b1: Vec<i64>,
    floor: Vec<u64>,
    settle_ms: Vec<Option<u64>>,
    needed_ms: Vec<Option<u64>>,
    messages: BTreeMap<String, Vec<u64>>,
    faults: BTreeMap<String, Vec<u64>>,
}

impl Series {
    pub fn add(&mut self, tick: &TickRecord, replay: &Replay) {
        let before = self.time.len();
        self.first.get_or_insert(tick.tick);
        self.time.push(tick.time.clone());
        self.verdict.push(tick.verdict);
        self.on.push(replay.sensors_on);
        self.dead.push(replay.sensors_dead);
        self.pending.push(tick.pending.len());
        self.outage.push(tick.outage);
        let [regions, holes] = tick.known_betti();
        self.b0.push(regions);
        self.b1.push(holes);
        self.true_b0.push(tick.truth[0]);
        self.true_b1.push(tick.truth[1]);
        self.floor.push(tick.floor);
        self.settle_ms.push(tick.settle_ms.filter(|_| tick.verdict == Verdict::Ok));
        self.needed_ms.push(tick.needed_ms);
        extend(&mut self.messages, before, &tick.messages.by_kind);
        extend(&mut self.faults, before, &tick.faults);
    }
}

/// Adds a row to columns that are `before` rows long, with zeros where a kind did not occur.
fn extend(columns: &mut BTreeMap<String, Vec<u64>>, before: usize, counts: &BTreeMap<String, u64>) {
    for kind in counts.keys() {
        columns.entry(kind.clone()).or_insert_with(|| vec![0; before]);
    }
    for (kind, column) in columns {
        column.push(counts.get(kind).copied().unwrap_or(0));
    }
}
