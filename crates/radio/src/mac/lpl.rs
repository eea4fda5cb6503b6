//! Low-power listening in the manner of ContikiMAC.
//!
//! A radio sleeps, but for two CCAs in each check interval. A sender repeats its frame (strobes) until the
//! receiver has woken and acknowledged it, or for a whole interval if it is a broadcast. The ack tells when the
//! receiver checks, so later frames start just before that: the earlier, the longer both crystals have had to drift.

use super::{
    check_schedule::{CheckSchedule, check_span, strobe_gap},
    transceiver::{Attempts, FrameKind, Heard, Transceiver, Transmission, TxStatus},
};
use crate::phy::Timing;
use bettinet_topology::SensorId;

/// Senders start at random within this many backoff periods, so that one can hear the other.
const JITTER_PERIODS: u64 = 16;
/// After this many attempts without an ack, a learned phase is no longer trusted.
const PHASE_LOCKED_ATTEMPTS: u8 = 2;
/// A backoff lasts up to 2 to the power of this many check intervals.
const MAX_BACKOFF_EXPONENT: u8 = 3;
/// This many clear CCAs in a row show that nobody is strobing.
const CLEAR_CCAS: u8 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    /// `next_cca` is set if a signal may still be there when the schedule's next CCA is due.
    Asleep {
        since: u64,
        next_cca: Option<u64>,
    },
    /// In one CCA of a check.
    Checking,
    /// Waiting for a frame, until the channel is quiet or the time is up.
    Listening {
        until: u64,
        clear_ccas: u8,
    },
    /// Making sure that the channel is free before a train of strobes.
    Contending {
        clear_ccas: u8,
    },
    /// Sending a strobe, and then listening for the start of an ack.
    Strobing(Strobe),
    /// Receiving what may be the ack.
    AwaitingAck(Strobe),
    /// Between two frames for a receiver that stays awake.
    Bursting,
    Off,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Strobe {
    start: u64,
    train: Train,
    pending: bool,
}

/// The strobes of one attempt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Train {
    /// The first strobe that starts from here on is the last.
    until: u64,
    /// An ack teaches a phase only if it shows a check before this. Collisions make a check seem later than it
    /// was, so a phase that works is never moved back.
    learns_before: u64,
}

/// When to try the head of the queue.
#[derive(Clone, Copy, Debug)]
struct Plan {
    wake_at: u64,
    /// Set if the attempt aims at a learned phase.
    train: Option<Train>,
}

/// One sensor's MAC.
#[derive(Clone, Debug)]
pub(crate) struct Lpl {
    state: State,
    schedule: CheckSchedule,
    attempts: Attempts,
    plan: Option<Plan>,
    /// For each neighbour that has answered, the earliest time at which that check may have begun.
    phases: Vec<(SensorId, u64)>,
    /// The sum of all finished sleeps, without their checks.
    slept: u64,
}

/// How long a radio that sensed a signal waits for a frame: enough for a second try at the longest.
fn listen_time(timing: &Timing) -> u64 {
    2 * (timing.longest_frame() + strobe_gap(timing))
}

impl Lpl {
    /// A MAC without power, whose checks will start `phase` into each `interval`.
    pub fn new(phase: u64, interval: u64) -> Self {
        Self {
            state: State::Off,
            schedule: CheckSchedule { phase, interval },
            attempts: Attempts::default(),
            plan: None,
            phases: Vec::new(),
            slept: 0,
        }
    }

    pub fn power_on(&mut self, radio: &mut impl Transceiver) {
        self.state = State::Asleep { since: radio.now(), next_cca: None };
        radio.sleep();
    }

    /// Forgets all but its own phase and how long it has slept.
    pub fn power_off(&mut self, now: u64, timing: &Timing) {
        *self = Self {
            slept: self.time_asleep(now, timing),
            ..Self::new(self.schedule.phase, self.schedule.interval)
        };
    }

    pub fn time_asleep(&self, now: u64, timing: &Timing) -> u64 {
        match self.state {
            State::Asleep { since, .. } => {
                self.slept + (now - since) - self.schedule.time_on(since, now, timing)
            }
            _ => self.slept,
        }
    }

    pub fn handle_request(&mut self, timing: &Timing, radio: &mut impl Transceiver) {
        match self.state {
            State::Asleep { .. } if self.plan.is_none() => {
                self.plan_attempt(radio.now(), timing, radio);
                self.set_alarm(radio);
            }
            // Every other state ends in sleep, which looks at the queue.
            _ => {}
        }
    }

    /// A signal that a CCA could sense is about to reach the sleeping radio.
    pub fn handle_signal(&mut self, timing: &Timing, radio: &mut impl Transceiver) {
        let State::Asleep { since, next_cca: None } = self.state else { return };
        let now = radio.now();
        let unfinished_from = (now + 1).saturating_sub(timing.cca()).max(since);
        let cca_at = self.schedule.next_cca(unfinished_from, timing);
        if cca_at <= now {
            self.check(cca_at, timing, radio);
        } else if cca_at < now + timing.longest_frame() {
            self.state = State::Asleep { since, next_cca: Some(cca_at) };
            self.set_alarm(radio);
        }
    }

    pub fn handle_timer(&mut self, timing: &Timing, radio: &mut impl Transceiver) {
        let now = radio.now();
        match self.state {
            State::Asleep { next_cca: Some(cca_at), .. } if cca_at <= now => {
                self.check(cca_at, timing, radio)
            }
            State::Asleep { .. } if self.plan.is_some_and(|plan| plan.wake_at <= now) => {
                self.wake(now + timing.wake_up, timing, radio);
                self.assess(State::Contending { clear_ccas: 0 }, now + timing.wake_up, timing, radio);
            }
            State::Asleep { .. } | State::Off => {}
            State::Checking if radio.finish_cca() => self.listen(now, timing, radio),
            State::Checking => self.sleep(timing, radio),
            State::Listening { until, clear_ccas } => self.keep_listening(until, clear_ccas, timing, radio),
            State::Contending { clear_ccas } => self.keep_contending(clear_ccas, timing, radio),
            State::Strobing(strobe)
                if radio.is_receiving() && radio.head().is_some_and(|head| head.to.is_some()) =>
            {
                self.state = State::AwaitingAck(strobe);
                radio.set_timer(now + timing.ack_frame());
            }
            State::Strobing(strobe) | State::AwaitingAck(strobe) => self.keep_strobing(strobe, timing, radio),
            State::Bursting => {
                // The receiver is awake already, so its ack tells nothing of its phase.
                let train = Train { until: now + listen_time(timing), learns_before: 0 };
                self.strobe(FrameKind::Data, train, timing, radio);
            }
        }
    }

    pub fn handle_frame(&mut self, heard: Heard, timing: &Timing, radio: &mut impl Transceiver) {
        match (self.state, heard) {
            (State::Strobing(strobe) | State::AwaitingAck(strobe), Heard::OwnAck) => {
                self.succeed(strobe, timing, radio);
            }
            (_, Heard::Unicast { listening_from, pending }) => {
                if matches!(self.state, State::Contending { .. }) {
                    self.plan = None;
                }
                // Without a further frame to wait for, the radio is needed only until its ack has gone.
                if pending {
                    self.listen(listening_from, timing, radio);
                } else {
                    self.state = State::Listening { until: 0, clear_ccas: 0 };
                    radio.set_timer(listening_from - timing.turnaround());
                }
            }
            (State::Checking | State::Listening { .. }, Heard::Data) => self.sleep(timing, radio),
            _ => {}
        }
    }

    fn wake(&mut self, listening_from: u64, timing: &Timing, radio: &mut impl Transceiver) {
        self.slept = self.time_asleep(radio.now(), timing);
        radio.wake(listening_from);
    }

    fn sleep(&mut self, timing: &Timing, radio: &mut impl Transceiver) {
        let now = radio.now();
        self.state = State::Asleep { since: now, next_cca: None };
        radio.sleep();
        if self.plan.is_none_or(|plan| plan.wake_at < now) {
            self.plan_attempt(now, timing, radio);
        }
        self.set_alarm(radio);
        if radio.has_signal() {
            self.handle_signal(timing, radio);
        }
    }

    /// Sets the timer for whatever ends this sleep first.
    fn set_alarm(&self, radio: &mut impl Transceiver) {
        let State::Asleep { next_cca, .. } = self.state else { return };
        let wake_at = self.plan.map(|plan| plan.wake_at);
        if let Some(time) = next_cca.into_iter().chain(wake_at).min() {
            radio.set_timer(time);
        }
    }

    /// Enters `state`, whose timer fires at the end of a CCA that starts at `time`.
    fn assess(&mut self, state: State, time: u64, timing: &Timing, radio: &mut impl Transceiver) {
        self.state = state;
        radio.start_cca(time);
        radio.set_timer(time + timing.cca());
    }

    /// Runs one of the schedule's CCAs, whose waking up the schedule has counted.
    fn check(&mut self, cca_at: u64, timing: &Timing, radio: &mut impl Transceiver) {
        self.wake(cca_at, timing, radio);
        self.assess(State::Checking, cca_at, timing, radio);
    }

    fn listen(&mut self, from: u64, timing: &Timing, radio: &mut impl Transceiver) {
        let state = State::Listening { until: from + listen_time(timing), clear_ccas: 0 };
        self.assess(state, from + strobe_gap(timing) - timing.cca(), timing, radio);
    }

    fn keep_listening(&mut self, until: u64, clear_ccas: u8, timing: &Timing, radio: &mut impl Transceiver) {
        let now = radio.now();
        let clear_ccas = if radio.finish_cca() { 0 } else { clear_ccas + 1 };
        let is_time_up = now >= until && !radio.is_receiving();
        if is_time_up || clear_ccas == CLEAR_CCAS {
            self.sleep(timing, radio);
        } else {
            let next = now + strobe_gap(timing) - timing.cca();
            self.assess(State::Listening { until, clear_ccas }, next, timing, radio);
        }
    }

    /// Plans the next try at the head of the queue, if there is one.
    fn plan_attempt(&mut self, earliest: u64, timing: &Timing, radio: &mut impl Transceiver) {
        let Some(head) = radio.head() else {
            self.plan = None;
            return;
        };
        let most_jitter = JITTER_PERIODS * timing.backoff_period();
        let jitter = radio.random_below(most_jitter);
        let known = self.phases.iter().find(|&&(neighbour, _)| Some(neighbour) == head.to);
        let known = known.filter(|_| self.attempts.retries < PHASE_LOCKED_ATTEMPTS);
        let aimed = known.and_then(|&(_, checked)| self.aim_at_check(checked, earliest, jitter, timing));
        self.plan = Some(aimed.unwrap_or(Plan { wake_at: earliest + jitter, train: None }));
    }

    /// Aims at a neighbour's first check after `earliest`, given an old one. `None` if it may have drifted anywhere.
    fn aim_at_check(&self, checked: u64, earliest: u64, jitter: u64, timing: &Timing) -> Option<Plan> {
        let interval = self.schedule.interval;
        let drift = timing.drift_over(earliest + interval - checked);
        if 2 * drift >= interval {
            return None;
        }
        // A missing ack may mean that the phase was learned too late.
        let guard = u64::from(self.attempts.retries) * listen_time(timing) + drift;
        let lead = timing.wake_up + check_span(timing) + timing.turnaround() + jitter + guard;
        let check_at = checked + (earliest + lead - checked).next_multiple_of(interval);
        let latest = check_at + drift;
        let train = Train { until: latest + listen_time(timing), learns_before: latest };
        Some(Plan { wake_at: check_at - lead, train: Some(train) })
    }

    /// Another train may last a whole interval, so backoffs are counted in intervals.
    fn back_off(&mut self, timing: &Timing, radio: &mut impl Transceiver) {
        let exponent = (self.attempts.backoffs + self.attempts.retries).min(MAX_BACKOFF_EXPONENT);
        let wait = radio.random_below(timing.check_interval << exponent);
        self.plan_attempt(radio.now() + wait, timing, radio);
    }

    fn keep_contending(&mut self, clear_ccas: u8, timing: &Timing, radio: &mut impl Transceiver) {
        let now = radio.now();
        if radio.finish_cca() {
            if self.attempts.count_busy() {
                self.back_off(timing, radio);
            } else {
                self.confirm(TxStatus::ChannelAccessFailure, radio);
            }
            // These CCAs may have taken the place of a check, and the signal may be for this sensor.
            self.listen(now, timing, radio);
        } else if clear_ccas + 1 < CLEAR_CCAS {
            let next = now + strobe_gap(timing) - timing.cca();
            self.assess(State::Contending { clear_ccas: clear_ccas + 1 }, next, timing, radio);
        } else {
            let interval = self.schedule.interval + timing.drift_over(timing.check_interval);
            let until = now + timing.turnaround() + interval + check_span(timing);
            let whole_interval = Train { until, learns_before: u64::MAX };
            let train = self.plan.take().and_then(|plan| plan.train).unwrap_or(whole_interval);
            self.strobe(self.attempts.first_frame_kind(), train, timing, radio);
        }
    }

    fn strobe(&mut self, kind: FrameKind, train: Train, timing: &Timing, radio: &mut impl Transceiver) {
        let start = radio.now() + timing.turnaround();
        let pending = radio.head().is_some_and(|head| head.has_follower);
        let end = radio.send(Transmission { kind, pending, is_last: start >= train.until });
        self.state = State::Strobing(Strobe { start, train, pending });
        radio.set_timer(end + strobe_gap(timing) - timing.turnaround());
    }

    fn keep_strobing(&mut self, last: Strobe, timing: &Timing, radio: &mut impl Transceiver) {
        if last.start < last.train.until {
            self.strobe(FrameKind::Strobe, last.train, timing, radio);
            return;
        }
        if radio.head().is_some_and(|head| head.to.is_none()) {
            self.confirm(TxStatus::Success, radio);
        } else if self.attempts.count_missing_ack() {
            self.back_off(timing, radio);
        } else {
            self.confirm(TxStatus::NoAck, radio);
        }
        self.sleep(timing, radio);
    }

    fn succeed(&mut self, strobe: Strobe, timing: &Timing, radio: &mut impl Transceiver) {
        self.learn_phase(strobe, timing, radio);
        self.confirm(TxStatus::Success, radio);
        if strobe.pending {
            self.state = State::Bursting;
            radio.set_timer(radio.now() + strobe_gap(timing) - timing.turnaround());
        } else {
            self.sleep(timing, radio);
        }
    }

    /// The receiver took this strobe and not the one before, so its check began between the two.
    fn learn_phase(&mut self, strobe: Strobe, timing: &Timing, radio: &impl Transceiver) {
        let Some(head) = radio.head() else { return };
        let Some(receiver) = head.to else { return };
        let uncertainty = timing.data_frame(head.payload_bytes) + strobe_gap(timing);
        if strobe.start.saturating_sub(uncertainty) >= strobe.train.learns_before {
            return;
        }
        self.phases.retain(|&(neighbour, _)| neighbour != receiver);
        self.phases.push((receiver, strobe.start.saturating_sub(uncertainty)));
    }

    fn confirm(&mut self, status: TxStatus, radio: &mut impl Transceiver) {
        radio.confirm(status, self.attempts.found_busy);
        self.attempts = Attempts::default();
        self.plan = None;
    }
}
