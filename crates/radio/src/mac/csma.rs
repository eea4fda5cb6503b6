//! Unslotted CSMA-CA with acknowledgements and retries: IEEE 802.15.4-2006, 7.5.1.4 and 7.5.6.4.

use super::transceiver::{Attempts, Heard, Transceiver, Transmission, TxStatus};
use crate::phy::Timing;

/// macMinBE.
const MIN_BACKOFF_EXPONENT: u8 = 3;
/// macMaxBE.
const MAX_BACKOFF_EXPONENT: u8 = 5;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Idle,
    /// Backing off, and then assessing the channel.
    Contending,
    Broadcasting,
    AwaitingAck,
}

/// One sensor's MAC. Its radio never sleeps.
#[derive(Clone, Debug, Default)]
pub(crate) struct Csma {
    state: State,
    attempts: Attempts,
    /// No backoff starts before this: an interframe space or the sending of an ack ends here.
    ready_at: u64,
    cca_at: u64,
}

impl Csma {
    pub fn handle_request(&mut self, timing: &Timing, radio: &mut impl Transceiver) {
        if self.state == State::Idle {
            self.start_next(timing, radio);
        }
    }

    pub fn handle_timer(&mut self, timing: &Timing, radio: &mut impl Transceiver) {
        match self.state {
            State::Idle => {}
            State::Contending => self.finish_cca(timing, radio),
            State::Broadcasting => self.succeed(timing, radio),
            State::AwaitingAck => self.retry(timing, radio),
        }
    }

    pub fn handle_frame(&mut self, heard: Heard, timing: &Timing, radio: &mut impl Transceiver) {
        match heard {
            Heard::OwnAck if self.state == State::AwaitingAck => self.succeed(timing, radio),
            // An ack with the wrong sequence number fails the attempt at once.
            Heard::OtherAck if self.state == State::AwaitingAck => self.retry(timing, radio),
            Heard::Unicast { listening_from, .. } => {
                self.ready_at = self.ready_at.max(listening_from);
                // Its own ack is no sign of a busy channel.
                if self.state == State::Contending && self.cca_at < self.ready_at {
                    self.back_off(timing, radio);
                }
            }
            _ => {}
        }
    }

    fn start_next(&mut self, timing: &Timing, radio: &mut impl Transceiver) {
        self.state = State::Idle;
        self.attempts = Attempts::default();
        if radio.head().is_some() {
            self.back_off(timing, radio);
        }
    }

    fn back_off(&mut self, timing: &Timing, radio: &mut impl Transceiver) {
        let exponent = (MIN_BACKOFF_EXPONENT + self.attempts.backoffs).min(MAX_BACKOFF_EXPONENT);
        let periods = radio.random_below(1 << exponent);
        self.state = State::Contending;
        self.cca_at = radio.now().max(self.ready_at) + periods * timing.backoff_period();
        radio.start_cca(self.cca_at);
        radio.set_timer(self.cca_at + timing.cca());
    }

    fn finish_cca(&mut self, timing: &Timing, radio: &mut impl Transceiver) {
        if !radio.finish_cca() {
            self.send(timing, radio);
        } else if self.attempts.count_busy() {
            self.back_off(timing, radio);
        } else {
            self.finish(TxStatus::ChannelAccessFailure, timing, radio);
        }
    }

    fn send(&mut self, timing: &Timing, radio: &mut impl Transceiver) {
        let end = radio.send(Transmission {
            kind: self.attempts.first_frame_kind(),
            pending: false,
            is_last: true,
        });
        if radio.head().is_some_and(|head| head.to.is_some()) {
            self.state = State::AwaitingAck;
            radio.set_timer(end + timing.ack_wait());
        } else {
            self.state = State::Broadcasting;
            radio.set_timer(end);
        }
    }

    fn retry(&mut self, timing: &Timing, radio: &mut impl Transceiver) {
        if self.attempts.count_missing_ack() {
            self.back_off(timing, radio);
        } else {
            self.finish(TxStatus::NoAck, timing, radio);
        }
    }

    fn succeed(&mut self, timing: &Timing, radio: &mut impl Transceiver) {
        if let Some(head) = radio.head() {
            self.ready_at = radio.now() + timing.interframe_space(head.payload_bytes);
        }
        self.finish(TxStatus::Success, timing, radio);
    }

    fn finish(&mut self, status: TxStatus, timing: &Timing, radio: &mut impl Transceiver) {
        radio.confirm(status, self.attempts.found_busy);
        self.start_next(timing, radio);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mac::{
        FrameKind,
        fake_radio::{FakeRadio, MICROSECOND, TIMING},
    };

    fn start(queue: &[Option<u32>]) -> (Csma, FakeRadio) {
        let mut radio = FakeRadio { queue: queue.iter().copied().collect(), ..FakeRadio::default() };
        let mut mac = Csma::default();
        mac.handle_request(&TIMING, &mut radio);
        (mac, radio)
    }

    fn finish(mac: &mut Csma, radio: &mut FakeRadio) {
        while radio.advance() {
            mac.handle_timer(&TIMING, radio);
        }
    }

    #[test]
    fn the_window_doubles_twice_and_the_fifth_busy_cca_drops_the_frame() {
        let (mut mac, mut radio) = start(&[None]);
        radio.is_busy = true;
        finish(&mut mac, &mut radio);

        let periods = |pair: &[u64]| (pair[1] - pair[0] - TIMING.cca()) / TIMING.backoff_period();
        assert_eq!(radio.ccas[0], 7 * 320 * MICROSECOND);
        assert_eq!(radio.ccas.windows(2).map(periods).collect::<Vec<_>>(), [15, 31, 31, 31]);
        assert_eq!(radio.sent, []);
        assert_eq!(radio.confirms, [(TxStatus::ChannelAccessFailure, true)]);
    }

    #[test]
    fn a_unicast_without_an_ack_is_retried_three_times() {
        let (mut mac, mut radio) = start(&[Some(1)]);
        finish(&mut mac, &mut radio);

        let kinds: Vec<_> = radio.sent.iter().map(|(_, frame)| frame.kind).collect();
        assert_eq!(kinds, [FrameKind::Data, FrameKind::Retry, FrameKind::Retry, FrameKind::Retry]);
        assert_eq!(radio.sent[1].0 - radio.sent[0].0, (1184 + 864 + 2240 + 128 + 192) * MICROSECOND);
        assert_eq!(radio.confirms, [(TxStatus::NoAck, false)]);
    }

    #[test]
    fn the_next_frame_waits_for_the_interframe_space_after_the_ack() {
        let (mut mac, mut radio) = start(&[Some(1), Some(2)]);
        radio.advance();
        mac.handle_timer(&TIMING, &mut radio);
        radio.now = radio.sent[0].0 + (1184 + 192 + 352) * MICROSECOND;
        mac.handle_frame(Heard::OwnAck, &TIMING, &mut radio);

        assert_eq!(radio.confirms, [(TxStatus::Success, false)]);
        assert_eq!(radio.ccas[1], radio.now + (640 + 2240) * MICROSECOND);
    }

    #[test]
    fn sending_an_ack_puts_a_cca_off() {
        let (mut mac, mut radio) = start(&[None]);
        radio.now = 2000 * MICROSECOND;
        mac.handle_frame(
            Heard::Unicast { listening_from: 2736 * MICROSECOND, pending: false },
            &TIMING,
            &mut radio,
        );
        finish(&mut mac, &mut radio);

        assert_eq!(radio.ccas.last(), Some(&((2736 + 2240) * MICROSECOND)));
        assert_eq!(radio.confirms, [(TxStatus::Success, false)]);
    }
}
