//! Remembers which frames a receiver heard and did not follow, so that a collision can name its cause.

use super::observer::Interferer;
use crate::phy::Power;

#[derive(Clone, Copy)]
struct Signal {
    interferer: Interferer,
    power: Power,
    end: u64,
}

/// Holds only signals that no other both outlasts and outshouts, which are few.
#[derive(Clone, Default)]
pub(super) struct Interferers(Vec<Signal>);

impl Interferers {
    /// Signals that ended before `forget_before` can no longer overlap a frame on the air.
    pub fn add(&mut self, interferer: Interferer, power: Power, end: u64, forget_before: u64) {
        if self.0.iter().any(|old| old.power >= power && old.end >= end) {
            return;
        }
        self.0.retain(|old| old.end >= forget_before && (old.power > power || old.end > end));
        self.0.push(Signal { interferer, power, end });
    }

    /// The strongest signal that ended after `time`.
    pub fn strongest_since(&self, time: u64) -> Option<Interferer> {
        let overlapping = self.0.iter().filter(|signal| signal.end > time);
        let strongest = overlapping.reduce(|a, b| if b.power > a.power { b } else { a });
        strongest.map(|signal| signal.interferer)
    }
}
