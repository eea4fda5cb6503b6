//! Loads into the processor's cache what senders are about to touch.
//!
//! In a large network each frame would otherwise wait for main memory some twenty times in a row. Reading ahead
//! for many senders at once lets those waits overlap. It changes no result.

use super::{earshot::Path, state::Radio};
use crate::{mac::ContentionMac, phy::Receiver};
use bettinet_topology::SensorId;
use std::hint::black_box;

/// A smaller network stays in the cache by itself.
const LEAST_SENSORS: usize = 4096;
/// More senders than this would push each other out of the cache.
const MOST_SENDERS: usize = 64;

pub(super) struct Prefetcher {
    is_needed: bool,
    senders: Vec<SensorId>,
}

impl Prefetcher {
    pub fn new(sensors: usize) -> Self {
        Self { is_needed: sensors >= LEAST_SENSORS, senders: Vec::new() }
    }

    pub fn expect(&mut self, sender: SensorId) {
        if self.is_needed && self.senders.len() < MOST_SENDERS {
            self.senders.push(sender);
        }
    }

    /// Each pass finds the addresses that the next one reads.
    #[inline]
    pub fn run(
        &mut self,
        paths: &[Box<[Path]>],
        receivers: &[Receiver],
        radios: &[Radio],
        macs: &[ContentionMac],
    ) {
        if self.senders.is_empty() {
            return;
        }
        let mut sum = 0u64;
        for sender in self.senders.iter().map(|&sender| sender as usize) {
            sum ^= paths[sender].len() as u64 ^ receivers[sender].mode() as u64;
            sum ^= radios[sender].counters.transmissions ^ radios[sender].sending_until;
            sum ^= u64::from(matches!(macs[sender], ContentionMac::Csma(_)));
        }
        for &sender in &self.senders {
            for path in paths[sender as usize].iter().step_by(4) {
                sum ^= u64::from(path.to);
            }
        }
        for sender in self.senders.drain(..) {
            for path in &paths[sender as usize] {
                sum ^= receivers[path.to as usize].mode() as u64;
            }
        }
        black_box(sum);
    }
}
