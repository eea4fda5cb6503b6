use crate::time::Micros;
use std::collections::BTreeMap;

/// Frames on their way to one sensor. Those that arrive together keep the order of their sending.
pub struct DelayLine<T> {
    by_arrival: BTreeMap<(Micros, u64), T>,
    pushed: u64,
}

impl<T> Default for DelayLine<T> {
    fn default() -> Self {
        Self { by_arrival: BTreeMap::new(), pushed: 0 }
    }
}

impl<T> DelayLine<T> {
    pub fn push(&mut self, arrives: Micros, frame: T) {
        self.pushed += 1;
        self.by_arrival.insert((arrives, self.pushed), frame);
    }

    pub fn next_arrival_time(&self) -> Option<Micros> {
        self.by_arrival.first_key_value().map(|(&(time, _), _)| time)
    }

    /// The first frame that has arrived by now.
    pub fn pop(&mut self, now: Micros) -> Option<T> {
        let frame = self.by_arrival.first_entry().filter(|first| first.key().0 <= now)?.remove();
        if self.by_arrival.is_empty() {
            // An emptied map keeps a node of over a KiB, and most lines are empty most of the time.
            self.by_arrival = BTreeMap::new();
        }
        Some(frame)
    }
}
