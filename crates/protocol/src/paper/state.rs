//! What a sensor of the paper's protocol remembers, and which of the paper's five states it is in.

use super::{
    message::{PaperMessage, Purpose},
    options::Options,
    ring::{Neighbour, RingEntry},
    round::{Round, start_of_round},
};
use alloc::{boxed::Box, vec::Vec};
use bettinet_node::{Held, SensorId};

pub(super) type Context<'a> = bettinet_node::Context<'a, PaperMessage>;

/// The five states of section 4.2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Init,
    /// It has a changed reading that it has yet to act on.
    Sample,
    Event,
    Idle,
    Update,
}

/// One sensor of the paper's protocol.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Paper {
    pub(super) options: Options,
    pub(super) neighbours: Box<[Neighbour]>,
    pub(super) ring: Vec<RingEntry>,
    /// Cycle messages that came before their origin's neighbour list.
    pub(super) early_cycles: Vec<(SensorId, Vec<SensorId>)>,
    /// The sampled reading. The adopted one is whether `held` is there.
    pub(super) reading: bool,
    pub(super) held: Option<Held>,
    pub(super) events_made: u32,
    pub(super) round: Option<Box<Round>>,
}

impl Paper {
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    /// Whether anything of a round is still remembered.
    pub fn remembers_a_round(&self) -> bool {
        self.round.is_some()
    }

    pub(super) fn current_state(&self) -> State {
        let query = self.round.as_ref().and_then(|round| round.query.as_ref());
        if self.ring.len() < self.neighbours.len() {
            State::Init
        } else if query.is_some_and(|query| query.purpose == Purpose::Event) {
            State::Event
        } else if self.held.is_some() != self.reading && self.round.is_none() {
            State::Sample
        } else if self.held.is_some() {
            State::Update
        } else {
            State::Idle
        }
    }

    /// The current round's memory, which is made on first use.
    pub(super) fn round(&mut self, context: &Context) -> &mut Round {
        let began = start_of_round(context.now());
        let start = self.held;
        let base_region = start.map(|held| held.region);
        self.round.get_or_insert_with(|| Box::new(Round { began, start, base_region, ..Round::default() }))
    }
}
