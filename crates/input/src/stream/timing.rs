//! How long a stream's ticks are, and how far its times may be trusted.

use super::options::StreamSettings;
use crate::error::{Error, Result};
use crate::table::calendar::DAY;
use crate::table::times::{Epoch, Scale};
use crate::timeline::{Steps, length_of};
use crate::units::Span;
use std::time::Duration;

/// The steps by which one reading may move the time on.
const JUMP_STEPS: f64 = 10.0;
/// The same for the first and last readings, which have no others to speak for them.
const EDGE_JUMP_STEPS: f64 = 100.0;
/// The same for a gap that several sensors confirm.
const GAP_STEPS: f64 = 100_000.0;
/// How much longer than the last one a reading may be under way, before the wall clock ends its tick.
const GRACE_SECONDS: f64 = 2.0;
/// `--silence`, where times have no unit that the wall clock could count in.
const BARE_SILENCE: Duration = Duration::from_secs(10);
/// Clocks that were never set start in 1970, 1980 or 2000.
const YEAR_2001: f64 = 978_307_200.0;
/// Clocks that have wrapped round show 2036, 2038 or later.
const YEAR_2036: f64 = 2_082_758_400.0;

#[derive(Clone, Copy)]
pub(super) struct Timing {
    pub steps: Steps,
    pub has_dates: bool,
    /// Dates from here on are unlikely. For standard input it is fixed, so that any day gives the same ticks.
    future: f64,
    lateness: f64,
    silence: Option<Duration>,
}

impl Timing {
    pub fn new(settings: StreamSettings) -> Result<Self> {
        let step = settings.common.step.ok_or_else(|| {
            Error::new("a stream needs `--step`, the time that one tick covers, such as 5min")
        })?;
        let has_dates = matches!(step, Span::Seconds(_));
        let scale = if has_dates { Scale::Utc } else { Scale::Bare };
        let lateness = settings.stream.lateness.and_then(|lateness| lateness.0);
        let silence = settings.stream.silence.map(|span| match span {
            Span::Seconds(seconds) => Ok(Duration::from_secs_f64(seconds.min(1e9))),
            Span::Bare(_) => Err(Error::new(format!("`--silence` is real time; add a unit, as in {span}s"))),
        });
        Ok(Self {
            steps: Steps::new(step, scale)?,
            has_dates,
            future: YEAR_2036,
            lateness: lateness.map_or(Ok(0.0), |span| length_of(span, scale, "--lateness"))?,
            silence: silence.transpose()?,
        })
    }

    /// A broker's message is live, so its arrival shows which dates are still to come.
    pub fn note_arrival(&mut self, unix_seconds: f64) {
        self.future = unix_seconds + DAY;
    }

    /// Beyond this, neighbouring ticks would have the same number.
    pub fn can_count(&self, time: f64) -> bool {
        self.steps.index(time).abs() < 1e15
    }

    pub fn tick_of(&self, time: f64) -> i64 {
        self.steps.index(time) as i64
    }

    /// The first tick that is still open once a reading has this time.
    pub fn first_open(&self, time: f64) -> i64 {
        self.tick_of(time - self.lateness)
    }

    /// The same once that reading has been followed by silence. `last_filled` is the last tick with a reading.
    pub fn first_open_after(&self, time: f64, silent: Duration, last_filled: i64) -> i64 {
        let passed = self.in_own_unit(silent.as_secs_f64() - GRACE_SECONDS, time);
        let by_clock = self.first_open(time + passed.unwrap_or(0.0).max(0.0));
        let silence = self.silence.or(passed.is_none().then_some(BARE_SILENCE));
        if silence.is_some_and(|silence| silent >= silence) {
            by_clock.max(last_filled + 1)
        } else {
            by_clock
        }
    }

    /// `None` if times such as this one have no known unit.
    fn in_own_unit(&self, seconds: f64, time: f64) -> Option<f64> {
        match Epoch::of(&[time], &[]) {
            _ if self.has_dates => Some(seconds),
            Some(Epoch::Unix(per_second)) => Some(seconds * per_second),
            _ => None,
        }
    }

    /// How far past `time` one reading is believed, if it comes `waited` later.
    pub fn longest_jump(&self, time: f64, waited: Duration) -> f64 {
        self.reach(JUMP_STEPS) + self.in_own_unit(waited.as_secs_f64(), time).unwrap_or(0.0)
    }

    pub fn longest_edge_jump(&self) -> f64 {
        self.reach(EDGE_JUMP_STEPS)
    }

    fn longest_gap(&self) -> f64 {
        self.lateness + GAP_STEPS * self.steps.length
    }

    /// Whether the time between two readings may be an outage. Even many clocks cannot end one years from now.
    pub fn can_be_gap(&self, from: f64, to: f64) -> bool {
        let is_short = to - from <= self.reach(f64::INFINITY);
        to - from <= self.longest_gap() && (is_short || self.is_plausible(to))
    }

    /// Under a year, unless the steps themselves are that long.
    fn reach(&self, steps: f64) -> f64 {
        let length = self.steps.length;
        let most = if self.has_dates { (2.0 * length).max(300.0 * DAY) } else { f64::INFINITY };
        self.lateness + most.min(steps * length)
    }

    /// Whether a time could come from a clock that was set.
    pub fn is_plausible(&self, time: f64) -> bool {
        !self.has_dates || (YEAR_2001..self.future).contains(&time)
    }

    /// How often it is worth looking at the wall clock.
    pub fn heartbeat(&self) -> Duration {
        let silence = self.silence.map_or(f64::INFINITY, |silence| silence.as_secs_f64());
        let step = if self.has_dates { self.steps.length } else { 1.0 };
        Duration::from_secs_f64((step.min(silence) / 4.0).clamp(0.1, 10.0))
    }
}
