//! The search as a node's board, on perfect links.

use crate::Case;
use bettinet_node::{Board, Cause, Event, Message, Moment, Note, Recipients, Senses, link::Label};
use bettinet_topology::{Embedding, SensorId};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// What a sensor has told the collector.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Told {
    pub events: Vec<Event>,
    pub complaints: Vec<String>,
}

/// One sensor during one step.
pub struct SearchBoard<'a> {
    pub id: SensorId,
    pub case: &'a Case,
    pub embedding: Option<&'a Embedding>,
    pub tick: u32,
    pub told: Told,
    /// What it has sent, each with its recipient.
    pub frames: Vec<(SensorId, Vec<u8>)>,
}

impl Senses for SearchBoard<'_> {
    fn value(&self) -> Option<f64> {
        None
    }

    fn position(&self) -> [f64; 2] {
        self.case.network.positions[self.id as usize]
    }

    fn cyclic_order(&self) -> Option<&[u32]> {
        Some(self.embedding?.cyclic_order(self.id))
    }
}

impl<'a> Board<'a> for SearchBoard<'a> {
    type CallGuard = ();

    fn id(&self) -> SensorId {
        self.id
    }

    fn neighbours(&self) -> &'a [SensorId] {
        self.case.network.mesh.neighbours(self.id)
    }

    fn seed(&self) -> u64 {
        self.id.into()
    }

    fn reading(&self) -> bool {
        self.case.readings_at(self.tick)[self.id as usize]
    }

    fn transmit(&mut self, to: Recipients, packet: &[u8], _: Label) {
        let recipients = if let Recipients::These(these) = to { these } else { self.neighbours() };
        self.frames.extend(recipients.iter().map(|&to| (to, packet.to_vec())));
    }

    /// By content, since a counter would make states differ that are otherwise the same.
    fn number_message(&mut self, _: Moment, _: Recipients, _: &impl Message, encoded: &[u8]) -> u32 {
        FxBuildHasher.hash_one(encoded) as u32
    }

    fn note(&mut self, _: Moment, note: Note) {
        match note {
            Note::Event(event) => self.told.events.push(event),
            Note::Complaint(complaint) => self.told.complaints.push(complaint),
            _ => {}
        }
    }

    fn is_watching(&self) -> bool {
        false
    }

    fn watch_call(&mut self, _: Moment, _: Cause) {}

    fn watch_message(&mut self, _: Moment, _: &impl Message, _: &[u8]) {}
}
