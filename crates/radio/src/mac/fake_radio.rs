//! A radio that a test scripts, so that a MAC runs without a channel.

use super::transceiver::{Outgoing, Transceiver, Transmission, TxStatus};
use crate::phy::Timing;
use bettinet_topology::SensorId;
use std::collections::VecDeque;

pub const MICROSECOND: u64 = 1000;
pub const TIMING: Timing = Timing {
    modulation: crate::phy::Modulation::OQpsk,
    bit: 4000,
    overhead_bytes: 17,
    wake_up: 192_000,
    check_interval: 125_000_000,
    tolerance: 0.0,
};

/// Its random numbers are always the greatest allowed.
#[derive(Default)]
pub struct FakeRadio {
    pub now: u64,
    pub timer: Option<u64>,
    pub queue: VecDeque<Option<SensorId>>,
    pub is_busy: bool,
    pub is_awake: bool,
    pub ccas: Vec<u64>,
    /// Each frame's start.
    pub sent: Vec<(u64, Transmission)>,
    pub confirms: Vec<(TxStatus, bool)>,
}

impl FakeRadio {
    /// Moves the clock to the timer, if one is set.
    pub fn advance(&mut self) -> bool {
        let Some(time) = self.timer.take() else { return false };
        self.now = time;
        true
    }
}

impl Transceiver for FakeRadio {
    fn now(&self) -> u64 {
        self.now
    }

    fn set_timer(&mut self, time: u64) {
        assert!(time >= self.now);
        self.timer = Some(time);
    }

    fn random_below(&mut self, bound: u64) -> u64 {
        bound - 1
    }

    fn head(&self) -> Option<Outgoing> {
        let to = *self.queue.front()?;
        Some(Outgoing { to, payload_bytes: 20, has_follower: to.is_some() && self.queue.get(1) == Some(&to) })
    }

    fn confirm(&mut self, status: TxStatus, found_busy: bool) {
        self.queue.pop_front();
        self.confirms.push((status, found_busy));
    }

    fn send(&mut self, transmission: Transmission) -> u64 {
        let start = self.now + TIMING.turnaround();
        self.sent.push((start, transmission));
        start + TIMING.data_frame(20)
    }

    fn start_cca(&mut self, time: u64) {
        self.ccas.push(time);
    }

    fn finish_cca(&mut self) -> bool {
        self.is_busy
    }

    fn is_receiving(&self) -> bool {
        false
    }

    fn has_signal(&self) -> bool {
        false
    }

    fn wake(&mut self, _: u64) {
        self.is_awake = true;
    }

    fn sleep(&mut self) {
        self.is_awake = false;
    }
}
