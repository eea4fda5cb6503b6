//! A sensor's own clock in timed mode.

use super::RadioModel;
use bettinet_protocol::Moment;
use rand::Rng;

pub struct Clock {
    /// The sample interval as this clock measures it, in true time.
    interval_ms: f64,
    slots: u32,
    tick: u32,
    began_ms: f64,
}

impl Clock {
    pub fn new(model: &RadioModel, random: &mut impl Rng) -> Option<Self> {
        let interval = model.clocks.interval_ms?;
        let mut within = |bound: f64| bound * random.random_range(-1.0..=1.0);
        let interval_ms = interval * (1.0 + within(model.clocks.drift_ppm) / 1e6);
        // Only differences between clocks matter, so all offsets are shifted to start after power-on.
        let began_ms = model.clocks.offset_ms + within(model.clocks.offset_ms);
        Some(Self { interval_ms, slots: model.slots.max(1), tick: 0, began_ms })
    }

    pub fn tick(&self) -> u32 {
        self.tick
    }

    fn start_ms(&self, slot: u32) -> u64 {
        (self.began_ms + self.interval_ms * f64::from(slot.min(self.slots)) / f64::from(self.slots)).ceil()
            as u64
    }

    pub fn moment(&self, time: u64) -> Moment {
        if time >= self.start_ms(self.slots) {
            return Moment::start_of(self.tick + 1);
        }
        let near = ((time as f64 - self.began_ms) / self.interval_ms * f64::from(self.slots)) as u32;
        // Rounding must not put the sensor before the slot that its timer woke it for.
        let slot = if time >= self.start_ms(near + 1) { near + 1 } else { near };
        Moment { tick: self.tick, slot: slot.min(self.slots - 1) }
    }

    pub fn set(&mut self, tick: u32, time: u64) {
        (self.tick, self.began_ms) = (tick, time as f64);
    }

    /// Returns when the tick will end. A clock that hears of a tick before it is due jumps ahead, so
    /// the fastest clock paces the network and drift never adds up.
    pub fn begin_tick(&mut self, tick: u32, time: u64) -> u64 {
        if tick > self.tick {
            let due = self.began_ms + self.interval_ms;
            (self.tick, self.began_ms) = (tick, due.clamp(time as f64 - 0.999, time as f64));
        }
        self.start_ms(self.slots).max(time + 1)
    }

    /// When the alarm's slot begins, or else the next tick.
    pub fn next_timer(&self, alarm: Option<Moment>) -> u64 {
        self.start_ms(alarm.map_or(self.slots, |alarm| alarm.slot))
    }

    /// How long ago that moment began by this clock.
    pub fn since(&self, moment: Moment, time: u64) -> u64 {
        let ticks = f64::from(self.tick.saturating_sub(moment.tick));
        (time + (ticks * self.interval_ms) as u64).saturating_sub(self.start_ms(moment.slot))
    }
}
