//! Recognises a reading that has come before, in bounded memory.

use super::reading::Reading;
use bettinet_topology::SensorId;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// How many of the latest readings a repeat is looked for among.
const REMEMBERED: usize = 16_384;

/// A sensor, and the bits of a time and a value.
type Key = (SensorId, u64, Option<u64>);

#[derive(Default)]
pub(super) struct RecentReadings {
    keys: FxHashSet<Key>,
    oldest_first: VecDeque<Key>,
}

impl RecentReadings {
    /// Returns whether it is new.
    pub fn insert(&mut self, reading: &Reading) -> bool {
        let key = (reading.sensor, reading.time.to_bits(), reading.value.map(f64::to_bits));
        if !self.keys.insert(key) {
            return false;
        }
        self.oldest_first.push_back(key);
        if self.oldest_first.len() > REMEMBERED
            && let Some(oldest) = self.oldest_first.pop_front()
        {
            self.keys.remove(&oldest);
        }
        true
    }
}
