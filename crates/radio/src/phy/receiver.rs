//! One radio's receiver: what it locks on to, what survives, and whether the channel is clear.

use super::{error_rate::ErrorRates, timing::Timing};

const NEVER: u64 = u64::MAX;
const NO_FRAME: u32 = u32::MAX;

/// A signal's power as a multiple of the noise.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Power(f32);

impl Power {
    /// Rounds to 2^-18 and saturates at 2^30 (90 dB), so that sums are exact and ended signals leave no residue.
    pub fn new(ratio: f64) -> Self {
        let steps = f64::from(1 << 18);
        Self(((ratio.min(f64::from(1 << 30)) * steps).round() / steps) as f32)
    }

    /// Whether this signal alone could harm a working link.
    pub fn is_significant(self) -> bool {
        self.0 >= 0.25
    }
}

/// The rules that all receivers of a network share. Powers are multiples of the noise.
#[derive(Clone, Copy)]
pub(crate) struct ReceiverModel {
    /// As in ns-3: errors are counted at arrivals only, a CCA takes the peak, and a lock never moves.
    follows_ns3: bool,
    timing: Timing,
    lock_sinr: f32,
    cca_threshold: f32,
    /// How much more an interferer harms than noise of the same power.
    interference_weight: f32,
    error_rates: &'static ErrorRates,
}

impl ReceiverModel {
    pub fn chip(timing: Timing, cca_threshold: f64, interference_weight: f64) -> Self {
        let error_rates = timing.modulation.error_rates();
        Self {
            follows_ns3: false,
            timing,
            lock_sinr: error_rates.even_odds_sinr(timing.sync_header() / timing.bit),
            cca_threshold: cca_threshold as f32,
            interference_weight: interference_weight as f32,
            error_rates,
        }
    }

    pub fn ns3(timing: Timing, cca_threshold: f64) -> Self {
        // It tries every frame above -5 dB.
        Self { follows_ns3: true, lock_sinr: libm::exp10f(-0.5), ..Self::chip(timing, cca_threshold, 1.0) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Listening, or about to, or sending.
    On,
    Asleep,
    Off,
}

/// What a receiver does with a frame's first bit. Frames are named by the caller's numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Arrival {
    Locked,
    /// Locked, at the cost of the frame that it was on.
    Captured {
        dropped: u32,
        dropped_power: Power,
    },
    /// It stays on another frame.
    Occupied {
        by: u32,
    },
    /// The frame would have been found but for other signals.
    Masked,
    TooWeak,
    NotListening,
}

/// A frame that was followed to its end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reception {
    power: Power,
    log_survival: f32,
}

impl Reception {
    /// Whether every bit is right, given a draw from 0 to 1.
    #[inline]
    pub fn survives(&self, draw: f64) -> bool {
        is_below_exp(draw, self.log_survival)
    }

    /// Whether the same draw would have let the frame through on an empty channel.
    pub fn survives_alone(&self, draw: f64, airtime: u64, model: &ReceiverModel) -> bool {
        let bits = airtime as f32 / model.timing.bit as f32;
        is_below_exp(draw, bits * model.error_rates.log_survival(self.power.0))
    }
}

#[inline]
fn is_below_exp(value: f64, exponent: f32) -> bool {
    let exponent = f64::from(exponent);
    // The first test settles nearly all good links.
    value < 1.0 + exponent || value < libm::exp(exponent)
}

/// Every frame in earshot touches this, so it is kept to one cache line.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(crate) struct Receiver {
    total_power: f64,
    listening_from: u64,
    /// Bit errors and the CCA are accounted for up to here.
    settled_until: u64,
    cca_from: u64,
    /// Ends of locks less their starts, so it wraps while a lock lasts.
    time_locked: u64,
    locked_frame: u32,
    locked_power: Power,
    log_survival: f32,
    /// The running CCA's peak or mean.
    cca_power: f32,
    /// Frames passed up to the caller; it wraps.
    pub indications: u32,
    mode: Mode,
    /// Whether the frame that it is locked on is meant for it.
    pub wants_locked_frame: bool,
}

impl Receiver {
    pub fn new() -> Self {
        Self {
            total_power: 0.0,
            listening_from: 0,
            settled_until: 0,
            cca_from: NEVER,
            time_locked: 0,
            locked_frame: NO_FRAME,
            locked_power: Power(0.0),
            log_survival: 0.0,
            cca_power: 0.0,
            indications: 0,
            mode: Mode::On,
            wants_locked_frame: false,
        }
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn locked_frame(&self) -> Option<u32> {
        (self.locked_frame != NO_FRAME).then_some(self.locked_frame)
    }

    pub fn time_receiving(&self, now: u64) -> u64 {
        self.time_locked.wrapping_add(self.locked_frame().map_or(0, |_| now))
    }

    /// Whether a CCA could find the channel busy, if this signal were added to those that are there.
    #[inline]
    pub fn could_sense(&self, power: Power, model: &ReceiverModel) -> bool {
        power.0 > model.lock_sinr || self.total_power as f32 + power.0 >= model.cca_threshold
    }

    /// Is deaf until `time`. Returns the frame that it was locked on.
    pub fn listen_from(&mut self, now: u64, time: u64) -> Option<(u32, Power)> {
        self.mode = Mode::On;
        self.listening_from = time;
        self.unlock(now)
    }

    /// Sleeps, or loses power. Returns the frame that it was locked on.
    pub fn stop(&mut self, now: u64, mode: Mode) -> Option<(u32, Power)> {
        self.mode = mode;
        self.listening_from = NEVER;
        self.cca_from = NEVER;
        self.unlock(now)
    }

    /// `started_at` tells when a frame that is on the air began.
    #[inline]
    pub fn signal_starts(
        &mut self,
        now: u64,
        frame: u32,
        power: Power,
        model: &ReceiverModel,
        started_at: impl FnOnce(u32) -> u64,
    ) -> Arrival {
        self.settle(now, model);
        let interference = self.total_power as f32;
        self.total_power += f64::from(power.0);
        if model.follows_ns3 && now >= self.cca_from {
            self.cca_power = self.cca_power.max(self.total_power as f32);
        }
        if now < self.listening_from {
            return Arrival::NotListening;
        }
        if power.0 <= model.lock_sinr {
            return Arrival::TooWeak;
        }
        let stands_out = power.0 > model.lock_sinr * (1.0 + model.interference_weight * interference);
        let arrival = match self.locked_frame() {
            None if stands_out => Arrival::Locked,
            None => return Arrival::Masked,
            Some(current) => {
                let captures = !model.follows_ns3
                    && stands_out
                    && power > self.locked_power
                    && now < started_at(current) + model.timing.sync_header();
                if !captures {
                    return Arrival::Occupied { by: current };
                }
                self.unlock(now);
                Arrival::Captured { dropped: current, dropped_power: self.locked_power }
            }
        };
        self.locked_frame = frame;
        self.locked_power = power;
        self.log_survival = 0.0;
        self.time_locked = self.time_locked.wrapping_sub(now);
        arrival
    }

    /// ns-3 counts errors at every arrival, so it matters there even if the signal is too faint to be given here.
    #[inline]
    pub fn faint_signal_started(&mut self, time: u64, model: &ReceiverModel) {
        if model.follows_ns3 && time > self.settled_until {
            self.settle(time, model);
        }
    }

    /// Returns the reception if this is the frame that it was locked on.
    #[inline]
    pub fn signal_ends(
        &mut self,
        now: u64,
        frame: u32,
        power: Power,
        model: &ReceiverModel,
    ) -> Option<Reception> {
        let was_locked = self.locked_frame == frame;
        if was_locked || !model.follows_ns3 {
            self.settle(now, model);
        }
        self.total_power -= f64::from(power.0);
        if !was_locked {
            return None;
        }
        self.unlock(now);
        Some(Reception { power, log_survival: self.log_survival })
    }

    /// Assesses the channel from `time`, which may lie ahead.
    pub fn start_cca(&mut self, time: u64) {
        self.cca_from = time;
        self.cca_power = 0.0;
    }

    /// Ends the CCA. Busy means a lock, or energy above the threshold, or that the radio was not listening.
    pub fn finish_cca(&mut self, now: u64, model: &ReceiverModel) -> bool {
        if model.follows_ns3 {
            self.cca_power = self.cca_power.max(self.total_power as f32);
        } else {
            self.settle(now, model);
        }
        let was_deaf = self.cca_from < self.listening_from;
        self.cca_from = NEVER;
        was_deaf || self.locked_frame().is_some() || self.cca_power >= model.cca_threshold
    }

    /// Accounts for the time since the last call, at the signals that are there now.
    #[inline]
    fn settle(&mut self, now: u64, model: &ReceiverModel) {
        if self.locked_frame != NO_FRAME {
            let interference = (self.total_power - f64::from(self.locked_power.0)) as f32;
            let disturbance = 1.0 + model.interference_weight * interference;
            let one_bit = model.error_rates.log_survival(self.locked_power.0 / disturbance);
            if one_bit < 0.0 {
                // A lock lasts no longer than a frame, which fits 32 bits.
                let elapsed = (now - self.settled_until) as u32;
                let bit = model.timing.bit as u32;
                let bits = if model.follows_ns3 {
                    elapsed.div_ceil(bit) as f32
                } else {
                    elapsed as f32 / bit as f32
                };
                self.log_survival += bits * one_bit;
            }
        }
        if now > self.cca_from && !model.follows_ns3 {
            let elapsed = now - self.cca_from.max(self.settled_until);
            self.cca_power += self.total_power as f32 * elapsed as f32 / model.timing.cca() as f32;
        }
        self.settled_until = now;
    }

    fn unlock(&mut self, now: u64) -> Option<(u32, Power)> {
        let frame = self.locked_frame()?;
        self.locked_frame = NO_FRAME;
        self.time_locked = self.time_locked.wrapping_add(now);
        Some((frame, self.locked_power))
    }
}
