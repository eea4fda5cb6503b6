//! When each tick, slot and round of keep-alives begins.
//!
//! ```text
//! |       Init       |            tick 1             |            tick 2             |
//! | | | | |          |    | | | |||||                |    | | | |||||                |
//!                 ^                                                               ^
//!              round 1                                                         round 2
//! ```

use crate::{Micros, Moment};

/// So many slots of one length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Slots {
    pub count: u32,
    pub length: Micros,
}

/// When sensors show each other that they are alive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rounds {
    pub interval: Micros,
    /// The first round begins this long before tick 1, so that clocks agree when sensors sample.
    pub lead: Micros,
}

/// The same in every sensor. The last slot lasts until the tick ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Schedule {
    /// When Init ends and tick 1 begins.
    pub first_sample: Micros,
    pub period: Micros,
    /// Init has as many slots as a tick, all of this length.
    pub init_slot: Micros,
    /// The slots of a tick, in order. They must fit into the period.
    pub slots: [Slots; 3],
    pub rounds: Rounds,
}

impl Schedule {
    pub fn slot_count(&self) -> u32 {
        self.slots.iter().map(|slots| slots.count).sum()
    }

    fn slots_of(&self, tick: u32) -> [Slots; 3] {
        let in_init = |slots| Slots { length: self.init_slot, ..slots };
        if tick == 0 { self.slots.map(in_init) } else { self.slots }
    }

    fn start_of_tick(&self, tick: u32) -> Micros {
        let Some(earlier) = tick.checked_sub(1) else { return 0 };
        self.first_sample.saturating_add(self.period.saturating_mul(earlier.into()))
    }

    /// A slot beyond the last never begins, so this gives the start of the next tick.
    pub fn start_of(&self, moment: Moment) -> Micros {
        let next_tick = self.start_of_tick(moment.tick.saturating_add(1));
        let mut start = self.start_of_tick(moment.tick);
        let mut slot = moment.slot;
        for Slots { count, length } in self.slots_of(moment.tick) {
            start = start.saturating_add(length.saturating_mul(slot.min(count).into()));
            if slot < count {
                return start.min(next_tick);
            }
            slot -= count;
        }
        next_tick
    }

    pub fn moment_at(&self, time: Micros) -> Moment {
        let tick = time.checked_sub(self.first_sample).map_or(0, |since| since / self.period + 1);
        let tick = u32::try_from(tick).unwrap_or(u32::MAX);
        let mut elapsed = time - self.start_of_tick(tick);
        let mut earlier = 0u32;
        for Slots { count, length } in self.slots_of(tick) {
            let span = length.saturating_mul(count.into());
            if elapsed < span {
                return Moment { tick, slot: earlier + (elapsed / length) as u32 };
            }
            elapsed -= span;
            earlier += count;
        }
        Moment { tick, slot: earlier.saturating_sub(1) }
    }

    pub(super) fn start_of_round(&self, round: u64) -> Micros {
        let Some(earlier) = round.checked_sub(1) else { return 0 };
        let first = self.first_sample.saturating_sub(self.rounds.lead);
        first.saturating_add(self.rounds.interval.saturating_mul(earlier))
    }

    pub(super) fn round_at(&self, time: Micros) -> u64 {
        time.checked_sub(self.start_of_round(1)).map_or(0, |since| since / self.rounds.interval + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SCHEDULE: Schedule = Schedule {
        first_sample: 500,
        period: 100,
        init_slot: 20,
        slots: [Slots { count: 1, length: 30 }, Slots { count: 0, length: 7 }, Slots { count: 4, length: 5 }],
        rounds: Rounds { interval: 300, lead: 10 },
    };

    #[test]
    fn slots_have_their_own_lengths_and_the_last_lasts_until_the_next_sample() {
        let starts = |tick| (0..7).map(|slot| SCHEDULE.start_of(Moment { tick, slot })).collect::<Vec<_>>();
        assert_eq!(starts(0), [0, 20, 40, 60, 80, 500, 500]);
        assert_eq!(starts(2), [600, 630, 635, 640, 645, 700, 700]);
    }

    #[test]
    fn every_time_lies_in_the_slot_and_the_round_that_are_named_for_it() {
        for time in 0..1500 {
            let moment = SCHEDULE.moment_at(time);
            assert!(
                (SCHEDULE.start_of(moment)..SCHEDULE.start_of(moment.at_slot(moment.slot + 1)))
                    .contains(&time)
            );
            let round = SCHEDULE.round_at(time);
            assert!((SCHEDULE.start_of_round(round)..SCHEDULE.start_of_round(round + 1)).contains(&time));
        }
        assert_eq!(SCHEDULE.start_of_round(2), 790);
    }
}
