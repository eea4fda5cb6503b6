//! Loads into the processor's cache what senders are about to touch.
//!
//! In a large network each frame would otherwise wait for main memory some twenty times in a row. Reading ahead
//! for many senders at once lets those waits overlap. It changes no result.

use super::{earshot::Path, radio::Radio};
use crate::{mac::ContentionMac, phy::Receiver};
use bettinet_topology::SensorId;
use std::hint::black_box;

/// A smaller network stays in the cache by itself.
const LEAST_SENSORS: usize = 4096;
/// More senders than this would push each other out of the cache.
const MOST_SENDERS: usize = 64;

/// Senders whose data will soon be needed.
pub(super) struct Prefetcher {
    is_needed: bool,
    senders: Vec<SensorId>,
}

impl Prefetcher {
    pub fn new(sensors: usize) -> Self {
        Self { is_needed: sensors >= LEAST_SENSORS, senders: Vec::new() }
    }

    #[inline]
    pub fn expect(&mut self, sender: SensorId) {
        if self.is_needed && self.senders.len() < MOST_SENDERS {
            self.senders.push(sender);
        }
    }

    /// Reads the senders' own state.
    pub fn load_senders(&mut self, receivers: &[Receiver], radios: &[Radio], macs: &[ContentionMac]) {
        let mut sum = 0;
        for sender in self.senders.drain(..).map(|sender| sender as usize) {
            let radio = &radios[sender];
            sum ^= radio.first_valid_request ^ radio.sending_until ^ radio.counters.unacknowledged;
            sum ^= radio.timer.unwrap_or(0) ^ radio.counters.transmissions ^ u64::from(radio.next_sequence);
            sum ^=
                receivers[sender].mode() as u64 ^ u64::from(matches!(macs[sender], ContentionMac::Csma(_)));
        }
        black_box(sum);
    }

    /// Reads one earshot again, which the frames since may have pushed to a slower cache.
    #[inline]
    pub fn reload(&self, paths: &[Path], receivers: &[Receiver]) {
        if self.is_needed {
            black_box(read_receivers(paths, receivers));
        }
    }

    /// Reads every sender's earshot, once the turn of the first has come.
    #[inline]
    pub fn load_earshots(&mut self, due: SensorId, paths: &[Box<[Path]>], receivers: &[Receiver]) {
        if self.senders.first() != Some(&due) {
            return;
        }
        // Each pass finds the addresses that the next one reads.
        let mut sum = 0;
        for &sender in &self.senders {
            sum ^= paths[sender as usize].len();
        }
        for &sender in &self.senders {
            for path in paths[sender as usize].iter().step_by(4) {
                sum ^= path.to as usize;
            }
        }
        for sender in self.senders.drain(..) {
            sum ^= read_receivers(&paths[sender as usize], receivers);
        }
        black_box(sum);
    }
}

#[inline]
fn read_receivers(paths: &[Path], receivers: &[Receiver]) -> usize {
    paths.iter().map(|path| receivers[path.to as usize].mode() as usize).sum()
}
