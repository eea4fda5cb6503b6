//! Keeps a running tick's link events in memory, for the live view.

use super::LinkEvent;
use std::sync::{
    Mutex, MutexGuard, PoisonError,
    atomic::{AtomicBool, Ordering::Relaxed},
};

pub struct LinkLog {
    capacity: usize,
    /// Tested before the lock is taken, so that the rest of a large tick costs next to nothing.
    has_overflowed: AtomicBool,
    events: Mutex<Vec<LinkEvent<'static>>>,
}

/// The first link events of a tick, in causal order.
#[derive(Default)]
pub struct LoggedEvents {
    pub events: Vec<LinkEvent<'static>>,
    /// Later ones were left out.
    pub is_cut: bool,
}

impl LinkLog {
    pub fn new(capacity: usize) -> Self {
        Self { capacity, has_overflowed: AtomicBool::new(false), events: Mutex::default() }
    }

    fn events(&self) -> MutexGuard<'_, Vec<LinkEvent<'static>>> {
        self.events.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    pub fn has_room(&self) -> bool {
        !self.has_overflowed.load(Relaxed)
    }

    pub fn extend(&self, new_events: impl IntoIterator<Item = LinkEvent<'static>>) {
        let mut events = self.events();
        for event in new_events {
            if events.len() == self.capacity {
                return self.has_overflowed.store(true, Relaxed);
            }
            events.push(event);
        }
    }

    /// Empties the log for the next tick.
    pub fn take(&self) -> LoggedEvents {
        let mut events = std::mem::take(&mut *self.events());
        events.shrink_to_fit();
        LoggedEvents { events, is_cut: self.has_overflowed.swap(false, Relaxed) }
    }
}
