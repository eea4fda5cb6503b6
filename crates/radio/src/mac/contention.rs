//! The choice between the MACs that contend for a shared channel.

use super::{
    csma::Csma,
    lpl::Lpl,
    transceiver::{Heard, Transceiver},
};
use crate::phy::Timing;

pub(crate) enum ContentionMac {
    Csma(Csma),
    Lpl(Box<Lpl>),
}

impl ContentionMac {
    pub fn csma() -> Self {
        Self::Csma(Csma::default())
    }

    pub fn lpl(phase: u64, interval: u64) -> Self {
        Self::Lpl(Box::new(Lpl::new(phase, interval)))
    }

    pub fn power_on(&mut self, radio: &mut impl Transceiver) {
        match self {
            Self::Csma(_) => radio.wake(radio.now()),
            Self::Lpl(mac) => mac.power_on(radio),
        }
    }

    pub fn power_off(&mut self, now: u64, timing: &Timing) {
        match self {
            Self::Csma(mac) => *mac = Csma::default(),
            Self::Lpl(mac) => mac.power_off(now, timing),
        }
    }

    pub fn time_asleep(&self, now: u64, timing: &Timing) -> u64 {
        match self {
            Self::Csma(_) => 0,
            Self::Lpl(mac) => mac.time_asleep(now, timing),
        }
    }

    pub fn handle_request(&mut self, timing: &Timing, radio: &mut impl Transceiver) {
        match self {
            Self::Csma(mac) => mac.handle_request(timing, radio),
            Self::Lpl(mac) => mac.handle_request(timing, radio),
        }
    }

    pub fn handle_timer(&mut self, timing: &Timing, radio: &mut impl Transceiver) {
        match self {
            Self::Csma(mac) => mac.handle_timer(timing, radio),
            Self::Lpl(mac) => mac.handle_timer(timing, radio),
        }
    }

    pub fn handle_signal(&mut self, timing: &Timing, radio: &mut impl Transceiver) {
        if let Self::Lpl(mac) = self {
            mac.handle_signal(timing, radio);
        }
    }

    pub fn handle_frame(&mut self, heard: Heard, timing: &Timing, radio: &mut impl Transceiver) {
        match self {
            Self::Csma(mac) => mac.handle_frame(heard, timing, radio),
            Self::Lpl(mac) => mac.handle_frame(heard, timing, radio),
        }
    }
}
