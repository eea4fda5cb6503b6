//! When the picture moves on.

use std::time::{Duration, Instant};

/// Ticks or steps per second; the last is as fast as they come.
const SPEEDS: [f64; 8] = [0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, f64::INFINITY];
const FIRST_SPEED: usize = 3;
/// Steps of messages cost nothing to make, so at full speed none would be seen.
const MOST_STEPS_PER_SECOND: f64 = 50.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Tick,
    Step,
}

pub struct Pace {
    speed: usize,
    pub is_paused: bool,
    /// Asked for one by one, while paused.
    pub ticks_wanted: u32,
    last_move: Option<Instant>,
}

impl Pace {
    pub fn new(is_paused: bool) -> Self {
        Self { speed: FIRST_SPEED, is_paused, ticks_wanted: 0, last_move: None }
    }

    pub fn set_paused(&mut self, is_paused: bool) {
        self.is_paused = is_paused;
        self.ticks_wanted = 0;
    }

    pub fn change_speed(&mut self, by: isize) {
        self.speed = self.speed.saturating_add_signed(by).min(SPEEDS.len() - 1);
    }

    pub fn per_second(&self, unit: Unit) -> f64 {
        match unit {
            Unit::Tick => SPEEDS[self.speed],
            Unit::Step => SPEEDS[self.speed].min(MOST_STEPS_PER_SECOND),
        }
    }

    /// `None` if it waits for a key.
    pub fn until_due(&self, now: Instant, unit: Unit) -> Option<Duration> {
        if self.is_paused {
            return (self.ticks_wanted > 0).then_some(Duration::ZERO);
        }
        let period = Duration::from_secs_f64(1.0 / self.per_second(unit));
        Some(self.last_move.map_or(Duration::ZERO, |last| (last + period).saturating_duration_since(now)))
    }

    pub fn note_move(&mut self, now: Instant) {
        self.last_move = Some(now);
        self.ticks_wanted = self.ticks_wanted.saturating_sub(1);
    }

    /// How much of the running step has passed, from 0 to 1.
    pub fn share_of_step(&self, now: Instant) -> f64 {
        let left = self.until_due(now, Unit::Step).unwrap_or_default();
        1.0 - left.as_secs_f64() * self.per_second(Unit::Step)
    }
}
