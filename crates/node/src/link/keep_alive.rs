//! Rounds of keep-alives. Any frame from a neighbour does as well as its keep-alive.

use super::{layer::Link, policy::KeepAlive};
use crate::{Micros, random::Random};

impl Link {
    /// The round began `elapsed` ago, which is more than nothing if the clock has just been set forward.
    pub fn begin_round(&mut self, now: Micros, elapsed: Micros) {
        let Some(keep_alive) = self.policy.keep_alive.filter(|_| self.policy.repairs) else { return };
        for peer in &mut self.peers {
            peer.is_awaited = true;
        }
        let KeepAlive::Broadcast { window, grace } = keep_alive else { return self.queue_probes(now) };
        // Sensors that hear of the round together must not answer together.
        let soonest = self.random.up_to(grace / 2);
        // The same in every round, so that no silence is longer than from one round to the next.
        let own_time = Random::new(self.id.into()).up_to(window);
        self.keep_alive_due = Some(now + own_time.saturating_sub(elapsed).max(soonest));
        // A probe shows its sender too, so the neighbour that is due later saves its own.
        let probes_due = now + window.saturating_sub(elapsed) + grace + self.random.up_to(window / 2);
        // Rounds may follow each other faster than this, and must not put the probes off for ever.
        self.probes_due = self.probes_due.or(Some(probes_due));
    }

    pub fn mark_heard(&mut self, neighbour_index: usize) {
        let was_awaited = core::mem::take(&mut self.peers[neighbour_index].is_awaited);
        if was_awaited && self.peers.iter().all(|peer| !peer.is_awaited) {
            self.probes_due = None;
        }
    }

    pub(super) fn queue_probes(&mut self, now: Micros) {
        self.probes_due = None;
        for peer in &mut self.peers {
            if core::mem::take(&mut peer.is_awaited) && peer.outbound.is_idle() {
                peer.outbound.push_probe(now);
            }
        }
    }
}
