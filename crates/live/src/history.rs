//! The last ticks, to step back through and for the charts and the log. All are bounded.

use crate::{
    event_log::{LogEntry, log_entries},
    tick_state::TickState,
};
use bettinet_record::{Tally, Verdict};
use bettinet_topology::Network;
use std::{collections::VecDeque, rc::Rc};

/// More ticks than a window's charts show.
pub const HISTORY_LENGTH: usize = 256;
const HISTORY_BYTES: usize = 64_000_000;
/// However large they are.
const FEWEST_STATES: usize = 2;

/// What is kept of a tick even after its state has gone.
pub struct TickSummary {
    pub tick: u32,
    pub betti: [Option<i64>; 2],
    pub messages: u64,
    pub verdict: Verdict,
    pub log: Vec<LogEntry>,
}

pub struct History {
    /// Oldest first, and never empty.
    states: VecDeque<Rc<TickState>>,
    bytes: usize,
    pub most_bytes: usize,
    /// Oldest first.
    summaries: VecDeque<TickSummary>,
    pub tally: Tally,
}

impl History {
    pub fn new(first: TickState) -> Self {
        Self {
            bytes: first.bytes(),
            states: VecDeque::from([Rc::new(first)]),
            most_bytes: HISTORY_BYTES,
            summaries: VecDeque::new(),
            tally: Tally::default(),
        }
    }

    pub fn oldest(&self) -> &Rc<TickState> {
        &self.states[0]
    }

    pub fn latest(&self) -> &Rc<TickState> {
        &self.states[self.states.len() - 1]
    }

    pub fn before(&self, tick: u32) -> Option<Rc<TickState>> {
        self.states.iter().rfind(|state| state.tick() < tick).cloned()
    }

    pub fn after(&self, tick: u32) -> Option<Rc<TickState>> {
        self.states.iter().find(|state| state.tick() > tick).cloned()
    }

    /// Newest first.
    pub fn summaries_until(&self, tick: u32) -> impl Iterator<Item = &TickSummary> {
        self.summaries.iter().rev().skip_while(move |summary| summary.tick > tick)
    }

    pub fn add(&mut self, state: TickState, network: &Network) {
        let record = &state.record;
        self.tally.add(record);
        if self.summaries.len() == HISTORY_LENGTH {
            self.summaries.pop_front();
        }
        self.summaries.push_back(TickSummary {
            tick: record.tick,
            betti: record.known_betti(),
            messages: record.messages.total,
            verdict: record.verdict,
            log: log_entries(record, &self.latest().record, network),
        });

        self.bytes += state.bytes();
        self.states.push_back(Rc::new(state));
        while self.states.len() > HISTORY_LENGTH
            || (self.bytes > self.most_bytes && self.states.len() > FEWEST_STATES)
        {
            self.bytes -= self.oldest().bytes();
            self.states.pop_front();
        }
    }
}
