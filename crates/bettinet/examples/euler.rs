//! A protocol with its own reports, its own base station and its own check.
//!
//! ```sh
//! cargo run --release --example euler -- run --radio cc2420
//! cargo run --release --example euler -- stress
//! ```
//!
//! The Euler characteristic is sensors less links plus triangles, which is also regions less holes. Each sensor
//! counts the links and triangles in which it has the lowest id. When that share changes, it reports the difference,
//! and relays add up what passes them.

use bettinet::{
    BaseStation, Claims, Context, Evidence, Firmware, Held, Knowledge, Message, Moment, Protocol, Report,
    SensorId,
};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// Flips are announced in slot 0, and have all arrived by this one.
const COUNT_SLOT: u32 = 1;

#[derive(Clone, Serialize, Deserialize)]
enum Note {
    Neighbours(Vec<SensorId>),
    Turned(bool),
}

impl Message for Note {
    fn kind(&self) -> &'static str {
        match self {
            Self::Neighbours(_) => "neighbours",
            Self::Turned(_) => "turned",
        }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Difference(i64);

impl Report for Difference {
    fn merge(&mut self, other: &Self) -> bool {
        self.0 += other.0;
        true
    }
}

#[derive(Default)]
struct Counter {
    on: bool,
    /// Of the neighbours with higher ids: their own neighbours, and which of them are on.
    neighbours_of: BTreeMap<SensorId, Vec<SensorId>>,
    higher_on: BTreeSet<SensorId>,
    reported_share: i64,
}

impl Counter {
    fn share(&self) -> i64 {
        let mut triangles = 0;
        for first in &self.higher_on {
            let linked = self.neighbours_of.get(first).into_iter().flatten();
            triangles += linked.filter(|&second| second > first && self.higher_on.contains(second)).count();
        }
        if self.on { 1 - self.higher_on.len() as i64 + triangles as i64 } else { 0 }
    }
}

impl Protocol for Counter {
    type Message = Note;

    fn boot(&mut self, context: &mut Context<Note>) {
        context.broadcast(&Note::Neighbours(context.neighbours().to_vec()));
    }

    fn sample(&mut self, on: bool, context: &mut Context<Note>) {
        if std::mem::replace(&mut self.on, on) != on {
            context.broadcast(&Note::Turned(on));
        }
    }

    fn receive(&mut self, from: SensorId, note: Note, context: &mut Context<Note>) {
        match note {
            _ if from < context.id() => {}
            Note::Neighbours(list) => _ = self.neighbours_of.insert(from, list),
            Note::Turned(true) => _ = self.higher_on.insert(from),
            Note::Turned(false) => _ = self.higher_on.remove(&from),
        }
    }

    fn alarm(&self, now: Moment) -> Option<Moment> {
        (self.share() != self.reported_share).then_some(now.at_slot(COUNT_SLOT.max(now.slot + 1)))
    }

    fn wake(&mut self, context: &mut Context<Note>) {
        context.report(&Difference(self.share() - self.reported_share));
        self.reported_share = self.share();
    }

    fn held(&self) -> Option<Held> {
        None
    }
}

struct Total(i64);

impl BaseStation for Total {
    type Report = Difference;

    fn begin_tick(&mut self, _tick: u32) {}

    fn receive(&mut self, _sensor: SensorId, _tick: u32, difference: &Difference) {
        self.0 += difference.0;
    }

    fn knowledge(&self) -> Knowledge {
        let mut knowledge = Knowledge::default();
        knowledge.answer = Some(self.0 as f64);
        knowledge
    }
}

fn check(evidence: &Evidence) -> Result<(), String> {
    let [regions, holes] = evidence.betti();
    let truth = (regions - holes) as f64;
    match evidence.answers() {
        // The tick is then `partial` anyway.
        _ if evidence.is_partial() => Ok(()),
        &[(_, total)] if total == truth => Ok(()),
        answers => Err(format!("the base station's sum is {answers:?}, not {truth}")),
    }
}

fn main() -> std::process::ExitCode {
    let mut claims = Claims::default();
    claims.regions = false;
    claims.slots = COUNT_SLOT + 1;
    claims.barrier_slots = Some(COUNT_SLOT);
    let firmware = Firmware::with_base_station("euler", claims, Counter::default, |_, _| Total(0));
    bettinet::command_line(Some(firmware.with_check("the Euler characteristic", check)))
}
