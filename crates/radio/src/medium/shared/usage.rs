use crate::energy::StateTimes;
use std::ops::Sub;

/// What one radio has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    /// Attempts that reached the air: first tries and retries, with a train of strobes counted once.
    pub transmissions: u64,
    /// Those of the transmissions that were retries.
    pub retries: u64,
    /// Repeats within trains of strobes.
    pub strobes: u64,
    pub acks: u64,
    /// Data frames passed up.
    pub received: u64,
    /// Frames that were meant for this sensor and were lost to other frames.
    pub collisions: u64,
    /// Requests that ended because the channel stayed busy.
    pub access_failures: u64,
    /// Requests that ended without an ack.
    pub unacknowledged: u64,
}

/// One radio's counters, and its time in each state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    pub counters: Counters,
    pub times: StateTimes,
}

impl Sub for Usage {
    type Output = Self;

    fn sub(self, earlier: Self) -> Self {
        let now = self.counters;
        let then = earlier.counters;
        let counters = Counters {
            transmissions: now.transmissions - then.transmissions,
            retries: now.retries - then.retries,
            strobes: now.strobes - then.strobes,
            acks: now.acks - then.acks,
            received: now.received - then.received,
            collisions: now.collisions - then.collisions,
            access_failures: now.access_failures - then.access_failures,
            unacknowledged: now.unacknowledged - then.unacknowledged,
        };
        Self { counters, times: self.times - earlier.times }
    }
}
