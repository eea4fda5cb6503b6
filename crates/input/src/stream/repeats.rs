//! Recognises a reading that has come before.

use super::reading::Reading;
use bettinet_topology::SensorId;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::hash::{BuildHasher, RandomState};

/// How many of the latest readings a repeat is looked for among.
const REMEMBERED: usize = 16_384;

/// A sensor, and the bits of a time and a value.
type Key = (SensorId, u64, Option<u64>);

fn key_of(reading: &Reading) -> Key {
    (reading.sensor, reading.time.to_bits(), reading.value.map(f64::to_bits))
}

/// The latest readings, in bounded memory.
#[derive(Default)]
pub(super) struct RecentReadings {
    keys: FxHashSet<Key>,
    oldest_first: VecDeque<Key>,
}

impl RecentReadings {
    /// Returns whether it is new.
    pub fn insert(&mut self, reading: &Reading) -> bool {
        let key = key_of(reading);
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

/// A hash of each reading of the run that this one resumes, since its source may start again from the top.
#[derive(Default)]
pub(super) struct EarlierReadings {
    hashes: FxHashSet<u64>,
    hasher: RandomState,
    pub has_come_again: bool,
}

impl EarlierReadings {
    /// Returns whether it is new.
    pub fn insert(&mut self, reading: &Reading) -> bool {
        self.hashes.insert(self.hasher.hash_one(key_of(reading)))
    }

    pub fn recognise(&mut self, reading: &Reading) -> bool {
        let is_known =
            !self.hashes.is_empty() && self.hashes.contains(&self.hasher.hash_one(key_of(reading)));
        self.has_come_again |= is_known;
        is_known
    }

    /// Frees the memory, once the source has got past them.
    pub fn forget(&mut self) {
        self.hashes = FxHashSet::default();
    }
}
