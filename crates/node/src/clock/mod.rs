//! Ticks and slots by the sensor's own crystal.
//!
//! Crystals drift, so a clock that hears of a later time jumps to it. The fastest clock then paces the network,
//! and no clock ever goes back. Keep-alives carry the time, and every packet its sender's tick and slot.

mod schedule;

pub use schedule::{Rounds, Schedule, Slots};

use crate::{Micros, Moment};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Clock {
    schedule: Schedule,
    /// How far frames have set it ahead of the crystal.
    lead: Micros,
}

impl Clock {
    pub(crate) fn new(schedule: Schedule) -> Self {
        Self { schedule, lead: 0 }
    }

    pub(crate) fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// What the clock shows when the crystal shows `time`.
    pub(crate) fn network_time(&self, time: Micros) -> Micros {
        time + self.lead
    }

    pub(crate) fn set_forward(&mut self, network_time: Micros, time: Micros) {
        self.lead = self.lead.max(network_time.saturating_sub(time));
    }

    pub fn moment(&self, time: Micros) -> Moment {
        self.schedule.moment_at(self.network_time(time))
    }

    /// When that moment begins by the crystal, unless a frame sets the clock forward before.
    pub fn start_of(&self, moment: Moment) -> Micros {
        self.schedule.start_of(moment).saturating_sub(self.lead)
    }

    /// How long ago that moment began.
    pub(crate) fn age_of(&self, moment: Moment, time: Micros) -> Micros {
        self.network_time(time).saturating_sub(self.schedule.start_of(moment))
    }

    /// The last round of keep-alives that has begun, from 1, and how long ago it did.
    pub(crate) fn round(&self, time: Micros) -> (u64, Micros) {
        let round = self.schedule.round_at(self.network_time(time));
        (round, self.network_time(time).saturating_sub(self.schedule.start_of_round(round)))
    }

    /// The alarm's slot, the next tick or the next round, whichever begins first.
    pub(crate) fn next_timeout(&self, tick: u32, alarm: Option<Moment>, round: u64) -> Micros {
        let next_tick = Moment::start_of(tick.saturating_add(1));
        let slot = self.start_of(alarm.map_or(next_tick, |alarm| alarm.min(next_tick)));
        slot.min(self.schedule.start_of_round(round + 1).saturating_sub(self.lead))
    }
}
