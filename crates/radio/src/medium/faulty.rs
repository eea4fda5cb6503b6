//! Abstract faulty links: each loses, damages, doubles and delays frames by chance.
//!
//! No link affects another, so this medium needs no single owner. Its state is kept link by link, in
//! the [`OutgoingLinks`] of each sender.

use super::link_faults::LinkFaults;
use crate::{
    ieee802154::MAX_PAYLOAD,
    settings::RadioSettings,
    time::{MICROS_PER_MS, Micros},
};
use rand::Rng;
use rand_pcg::Pcg64Mcg;
use smallvec::{SmallVec, smallvec};

/// What all links of a network have in common.
pub struct FaultyLinks {
    faults: LinkFaults,
    radio: RadioSettings,
}

/// The links that leave one sensor.
pub struct OutgoingLinks {
    random: Pcg64Mcg,
    /// For each link, whether its last frame was lost.
    lost_last: Vec<bool>,
}

/// One copy of a frame that reaches the other end.
pub struct Replica {
    pub delay_ms: u32,
    pub flipped_bit: Option<usize>,
}

/// What became of a frame.
#[derive(Default)]
pub struct ChannelOutcome {
    pub replicas: SmallVec<[Replica; 2]>,
    /// By the names under which they are counted.
    pub faults: SmallVec<[&'static str; 2]>,
}

impl OutgoingLinks {
    pub fn new(random: Pcg64Mcg, links: usize) -> Self {
        Self { random, lost_last: vec![false; links] }
    }

    /// If the fault strikes, notes it and returns a number from 0 to 1 that says how hard.
    pub(super) fn draw(
        &mut self,
        fault: &'static str,
        chance: f64,
        outcome: &mut ChannelOutcome,
    ) -> Option<f64> {
        if chance == 0.0 || !self.random.random_bool(chance) {
            return None;
        }
        outcome.faults.push(fault);
        Some(self.random.random())
    }
}

impl FaultyLinks {
    pub fn new(faults: LinkFaults, radio: RadioSettings) -> Self {
        Self { faults, radio }
    }

    /// Just more than a frame and its acknowledgement take, unless one is held back.
    pub fn round_trip(&self) -> Micros {
        (2 * self.slowest_trip_ms() as u64 + 1) * MICROS_PER_MS
    }

    /// Sends a frame of `length` bytes over one of a sensor's links. `is_down` says that the link has an outage.
    pub fn transmit(
        &self,
        links: &mut OutgoingLinks,
        neighbour_index: usize,
        length: usize,
        is_down: bool,
    ) -> ChannelOutcome {
        let is_lost = self.loses(links, neighbour_index);
        if is_down || is_lost {
            let fault = if is_down { "outage" } else { "loss" };
            return ChannelOutcome { replicas: SmallVec::new(), faults: smallvec![fault] };
        }
        self.replicate(links, self.air_ms(length), length)
    }

    pub(super) fn loses(&self, links: &mut OutgoingLinks, neighbour_index: usize) -> bool {
        let is_lost = links.random.random_bool(self.faults.loss_after(links.lost_last[neighbour_index]));
        links.lost_last[neighbour_index] = is_lost;
        is_lost
    }

    /// The copies that arrive of a frame that was not lost.
    pub(super) fn replicate(&self, links: &mut OutgoingLinks, air_ms: f64, length: usize) -> ChannelOutcome {
        let mut outcome = ChannelOutcome::default();
        let is_doubled = links.draw("duplicate", self.faults.duplicate, &mut outcome).is_some();
        for _ in 0..1 + usize::from(is_doubled) {
            let held_back = links.draw("reorder", self.faults.reorder, &mut outcome).unwrap_or(0.0);
            let damage = links.draw("damage", self.faults.damage, &mut outcome);
            let delay_ms = air_ms + self.faults.delay_ms + held_back * 3.0 * self.slowest_trip_ms();
            let flipped_bit = damage.map(|share| (share * (length * 8) as f64) as usize);
            outcome.replicas.push(Replica { delay_ms: delay_ms.ceil() as u32, flipped_bit });
        }
        for replica in &mut outcome.replicas {
            replica.delay_ms += links.random.random_range(0..=self.faults.jitter_ms.ceil() as u32);
        }
        outcome
    }

    fn air_ms(&self, length: usize) -> f64 {
        self.radio.air_seconds(1, length as u64) * 1000.0
    }

    /// One way, for a frame that is not held back.
    fn slowest_trip_ms(&self) -> f64 {
        let without_jitter = self.air_ms(MAX_PAYLOAD) + self.faults.delay_ms;
        without_jitter.ceil() + self.faults.jitter_ms.ceil()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::SeedableRng;

    fn outcomes(faults: LinkFaults, is_down: bool) -> Vec<ChannelOutcome> {
        let medium = FaultyLinks::new(faults, RadioSettings::default());
        let mut links = OutgoingLinks::new(Pcg64Mcg::seed_from_u64(1), 1);
        (0..20_000).map(|_| medium.transmit(&mut links, 0, 20, is_down)).collect()
    }

    #[test]
    fn losses_have_the_share_and_the_burst_length_that_were_asked_for() {
        let outcomes = outcomes(LinkFaults { loss: 0.2, burst: 4.0, ..LinkFaults::default() }, false);
        let is_lost: Vec<bool> = outcomes.iter().map(|outcome| outcome.replicas.is_empty()).collect();
        let losses = is_lost.iter().filter(|&&is_lost| is_lost).count() as f64;
        let bursts = is_lost.chunk_by(|a, b| a == b).filter(|run| run[0]).count() as f64;
        assert!((losses / 20_000.0 - 0.2).abs() < 0.02, "{losses}");
        assert!((losses / bursts - 4.0).abs() < 0.4, "{bursts}");
    }

    #[test]
    fn a_link_that_is_down_carries_nothing() {
        let outcomes = outcomes(LinkFaults { burst: 1.0, ..LinkFaults::default() }, true);
        assert!(
            outcomes.iter().all(|outcome| outcome.replicas.is_empty() && outcome.faults[..] == ["outage"])
        );
    }
}
