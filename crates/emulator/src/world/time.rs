//! The emulation's true time. Only the broadcaster moves it, and only while the network is quiet.

use bettinet_node::Moment;
use bettinet_radio::Micros;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[derive(Default)]
pub struct VirtualTime {
    moment: AtomicU64,
    micros: AtomicU64,
}

impl VirtualTime {
    /// The broadcaster's tick and slot.
    #[inline]
    pub fn moment(&self) -> Moment {
        let packed = self.moment.load(Relaxed);
        Moment { tick: (packed >> 32) as u32, slot: packed as u32 }
    }

    #[inline]
    pub fn tick(&self) -> u32 {
        self.moment().tick
    }

    pub fn set_moment(&self, moment: Moment) {
        self.moment.store(u64::from(moment.tick) << 32 | u64::from(moment.slot), Relaxed);
    }

    /// It stands still on perfect links.
    pub fn now(&self) -> Micros {
        self.micros.load(Relaxed)
    }

    pub fn set_now(&self, now: Micros) {
        self.micros.store(now, Relaxed);
    }
}
