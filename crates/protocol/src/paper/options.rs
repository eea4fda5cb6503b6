//! The variants of the protocol.

use super::round;
use bettinet_node::{Claims, History};

/// The rounds that fit into a sample interval in timed mode.
const TIMED_ROUNDS: u32 = 16;

/// What adjacent event sensors do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Mode {
    #[default]
    Settle,
    Defer,
    Ignore,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    pub mode: Mode,
    pub notify: bool,
    pub ring_only: bool,
}

impl Options {
    /// What the collector holds the protocol to.
    pub fn claims(self) -> Claims {
        let rounds = if self.mode == Mode::Settle { TIMED_ROUNDS } else { 1 };
        let mut claims = Claims::default();
        claims.numbers = !self.ring_only;
        claims.events = Some(History::Rounds);
        claims.may_defer = self.mode == Mode::Defer;
        claims.slots = rounds * round::SLOTS + 1;
        claims
    }
}
