//! A tick's flips as a serial history, which neighbours agree on after one announcement each.

use bettinet_node::{Event, EventType, SensorId};
use serde::{Deserialize, Serialize};

/// The tick's history adds sensors and then removes others, so the sensors that are on before or
/// after are all on at its middle. Both ends of the tick grow into that middle by additions alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TickEnd {
    Before,
    After,
}

pub(crate) const ENDS: [TickEnd; 2] = [TickEnd::Before, TickEnd::After];

/// When a sensor joins, as one end grows into the middle. Sensors that are on at that end have `None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Turn {
    /// 255 less the rank, so that higher ranks come first.
    inverse_rank: u8,
    sensor: SensorId,
}

/// A sensor's readings in one tick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Flip {
    pub before: bool,
    pub after: bool,
    /// How many of its neighbours were on before. Growing from well-surrounded sensors outward, and
    /// shrinking the other way, keeps a moving front from reading as regions that appear and merge.
    pub rank: u8,
}

impl Flip {
    pub fn steady(on: bool) -> Self {
        Self { before: on, after: on, rank: 0 }
    }

    pub fn takes_part(self) -> bool {
        self.before || self.after
    }

    /// The end at which a flipped sensor is off.
    pub fn absent_from(self) -> Option<TickEnd> {
        (self.before != self.after).then_some(if self.after { TickEnd::Before } else { TickEnd::After })
    }

    pub fn turn(self, id: SensorId, end: TickEnd) -> Option<Turn> {
        (self.absent_from() == Some(end)).then_some(Turn { inverse_rank: u8::MAX - self.rank, sensor: id })
    }

    /// The turn as one number, which compares faster; 0 if there is none.
    pub fn level(self, id: SensorId, end: TickEnd) -> u64 {
        self.turn(id, end)
            .map_or(0, |turn| 1 << 40 | u64::from(turn.inverse_rank) << 32 | u64::from(turn.sensor))
    }

    /// The position in the tick's history: additions by turn, then removals by turn in reverse.
    pub fn order(self, id: SensorId) -> u64 {
        if self.after { self.level(id, TickEnd::Before) } else { u64::MAX - self.level(id, TickEnd::After) }
    }
}

/// The event with its position in the tick's history.
pub(crate) fn in_order(mut event: Event, order: u64) -> Event {
    event.order = order;
    event
}

/// The event of a flip whose ring has this many components, and whose bridges close this many cycles.
pub(crate) fn classify_flip(turns_on: bool, components: i32, ring_is_full: bool, cycles: i32) -> Event {
    use EventType::*;
    let regions = components - cycles;
    let (on, off, holes) = match regions {
        0 => (RegionAppearance, RegionDisappearance, 0),
        1 if ring_is_full => (HoleDisappearance, HoleAppearance, -1),
        1 if cycles == 0 => (Invariant, Invariant, 0),
        1 => (SelfMerge, SelfSplit, cycles),
        _ => (Merge, Split, cycles),
    };
    if turns_on { Event::new(on, [1 - regions, holes]) } else { Event::new(off, [regions - 1, -holes]) }
}
