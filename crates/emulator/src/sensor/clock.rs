//! A sensor's own clock in timed mode. It counts whole milliseconds.

use crate::settings::ClockSettings;
use bettinet_protocol::Moment;
use bettinet_radio::{MICROS_PER_MS, Micros};
use rand::Rng;

pub struct Clock {
    /// The sample interval as this clock measures it, in true time.
    interval_ms: f64,
    slots: u32,
    tick: u32,
    tick_began_ms: f64,
}

impl Clock {
    /// `None` unless the settings ask for timed mode.
    pub fn new(settings: &ClockSettings, slots: u32, random: &mut impl Rng) -> Option<Self> {
        let nominal_ms = settings.interval_ms?;
        let mut within = |bound: f64| bound * random.random_range(-1.0..=1.0);
        let interval_ms = nominal_ms * (1.0 + within(settings.drift_ppm) / 1e6);
        // Only differences between clocks matter, so all offsets are shifted to start after power-on.
        let tick_began_ms = settings.offset_ms + within(settings.offset_ms);
        Some(Self { interval_ms, slots, tick: 0, tick_began_ms })
    }

    pub fn tick(&self) -> u32 {
        self.tick
    }

    /// Slot `self.slots` is the start of the next tick.
    fn slot_start_ms(&self, slot: u32) -> u64 {
        let into_tick = self.interval_ms * f64::from(slot.min(self.slots)) / f64::from(self.slots);
        (self.tick_began_ms + into_tick).ceil() as u64
    }

    pub fn moment(&self, now: Micros) -> Moment {
        let now_ms = now / MICROS_PER_MS;
        if now_ms >= self.slot_start_ms(self.slots) {
            return Moment::start_of(self.tick + 1);
        }
        let near = ((now_ms as f64 - self.tick_began_ms) / self.interval_ms * f64::from(self.slots)) as u32;
        // Rounding must not put the sensor before the slot that its timer woke it for.
        let slot = if now_ms >= self.slot_start_ms(near + 1) { near + 1 } else { near };
        Moment { tick: self.tick, slot: slot.min(self.slots - 1) }
    }

    /// Counts the ticks that went by while its sensor was dead, up to `latest`. Nothing corrects it meanwhile,
    /// so it keeps its offset and goes on drifting.
    pub fn run_free(&mut self, latest: u32, now: Micros) {
        while self.tick < latest && now / MICROS_PER_MS >= self.slot_start_ms(self.slots) {
            self.tick += 1;
            self.tick_began_ms += self.interval_ms;
        }
    }

    /// Returns when the tick will end. A clock that hears of a tick before it is due jumps ahead, so
    /// the fastest clock paces the network and drift never adds up.
    pub fn begin_tick(&mut self, tick: u32, now: Micros) -> Micros {
        let now_ms = now / MICROS_PER_MS;
        if tick > self.tick {
            let due_ms = self.tick_began_ms + self.interval_ms;
            self.tick = tick;
            self.tick_began_ms = due_ms.clamp(now_ms as f64 - 0.999, now_ms as f64);
        }
        self.slot_start_ms(self.slots).max(now_ms + 1) * MICROS_PER_MS
    }

    /// When the alarm's slot begins, or else the next tick.
    pub fn next_timer(&self, alarm: Option<Moment>) -> Micros {
        self.slot_start_ms(alarm.map_or(self.slots, |alarm| alarm.slot)) * MICROS_PER_MS
    }

    /// How long ago that moment began by this clock.
    pub fn ms_since(&self, moment: Moment, now: Micros) -> u64 {
        let ticks = f64::from(self.tick.saturating_sub(moment.tick));
        let earlier_ticks_ms = (ticks * self.interval_ms) as u64;
        (now / MICROS_PER_MS + earlier_ticks_ms).saturating_sub(self.slot_start_ms(moment.slot))
    }
}
