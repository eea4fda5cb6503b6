//! What one sensor can work out from its own and its neighbours' flips.

use crate::triangles::{Beside, own_share};
use bettinet_topology::{Counts, SensorId};
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

/// The tick's history adds sensors and then removes others, so the sensors that are on before or
/// after are all on at its middle. Both ends of the tick grow into that middle by additions alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Before,
    After,
}

pub(super) const ENDS: [End; 2] = [End::Before, End::After];

/// When a sensor joins, as one end grows into the middle. Sensors that are on at that end have `None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Turn {
    lateness: u8,
    tie: u32,
}

/// A sensor's readings in one tick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Flip {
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
    pub fn absent_from(self) -> Option<End> {
        (self.before != self.after).then_some(if self.after { End::Before } else { End::After })
    }

    pub fn turn(self, id: SensorId, end: End) -> Option<Turn> {
        (self.absent_from() == Some(end)).then_some(Turn { lateness: u8::MAX - self.rank, tie: id })
    }

    /// The turn as one number, which compares faster; 0 if there is none.
    fn level(self, id: SensorId, end: End) -> u64 {
        self.turn(id, end).map_or(0, |turn| 1 << 40 | u64::from(turn.lateness) << 32 | u64::from(turn.tie))
    }

    /// The place in the tick's history: additions by turn, then removals by turn in reverse.
    pub fn order(self, id: SensorId) -> u64 {
        if self.after { self.level(id, End::Before) } else { u64::MAX - self.level(id, End::After) }
    }
}

/// A corner or a side of a triangle: when it is there at either end, then ids to break ties.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Simplex {
    before: u64,
    after: u64,
    higher_id: SensorId,
    lower_id: SensorId,
}

impl Simplex {
    fn corner(id: SensorId, flip: Flip) -> Self {
        Self {
            before: flip.level(id, End::Before),
            after: flip.level(id, End::After),
            higher_id: id,
            lower_id: id,
        }
    }

    fn side(self, other: Self) -> Self {
        Self {
            before: self.before.max(other.before),
            after: self.after.max(other.after),
            higher_id: self.higher_id.max(other.higher_id),
            lower_id: self.lower_id.min(other.lower_id),
        }
    }
}

/// What a sensor knows of one neighbour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Neighbour {
    pub beside: Beside,
    /// Fixed for the tick once the sensor has joined a wave.
    pub flip: Flip,
    /// The newest reading heard, which the next tick starts from.
    pub latest: bool,
    /// Orders news that retries have shuffled.
    pub heard: u32,
}

/// What a sensor's half of a skeleton link does as one end grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Half {
    /// It can never be the link that closes a cycle, so it counts as there from the start.
    Joined,
    /// It joins a further ring component, which may or may not be a further region.
    Bridge(Turn),
    /// Another link already leads to the same ring component.
    Spare,
}

/// The neighbours that are on when a flipped sensor takes its turn, by ring component.
pub(super) struct EarlierRing {
    component_of: SmallVec<[Option<u32>; 8]>,
    pub components: i32,
    pub is_full: bool,
}

pub(super) struct View<'a> {
    pub id: SensorId,
    pub flip: Flip,
    pub ids: &'a [SensorId],
    pub neighbours: &'a [Neighbour],
}

impl View<'_> {
    /// Whether the link to this neighbour is in the skeleton. Both ends decide alike.
    ///
    /// A link is left out when the two other sides of a triangle are there whenever it is and come
    /// before it in one total order. That never disconnects anything, and leaves nearly a tree.
    pub fn in_skeleton(&self, place: usize) -> bool {
        let neighbour = &self.neighbours[place];
        if !self.flip.takes_part() || !neighbour.flip.takes_part() {
            return false;
        }
        let corner = |place: usize| Simplex::corner(self.ids[place], self.neighbours[place].flip);
        let (own, other) = (Simplex::corner(self.id, self.flip), corner(place));
        let link = own.side(other);
        let witnesses = neighbour.beside.places().filter(|&third| self.neighbours[third].flip.takes_part());
        !witnesses.map(corner).any(|third| {
            let always_there = third.before <= link.before && third.after <= link.after;
            always_there && own.side(third) < link && other.side(third) < link
        })
    }

    pub fn earlier_ring(&self, end: End) -> EarlierRing {
        let own = self.flip.level(self.id, end);
        let is_earlier = |place: usize| {
            let flip = self.neighbours[place].flip;
            flip.takes_part() && flip.level(self.ids[place], end) < own
        };
        let mut component_of: SmallVec<[Option<u32>; 8]> = smallvec![None; self.ids.len()];
        let (mut components, mut has_end) = (0, false);
        for start in (0..self.ids.len()).filter(|&place| is_earlier(place)) {
            if component_of[start].is_some() {
                continue;
            }
            let mut stack: SmallVec<[usize; 4]> = smallvec![start];
            while let Some(place) = stack.pop() {
                component_of[place] = Some(components);
                let beside = || self.neighbours[place].beside.places().filter(|&other| is_earlier(other));
                has_end |= beside().count() < 2;
                stack.extend(beside().filter(|&other| component_of[other].is_none()));
            }
            components += 1;
        }
        EarlierRing { component_of, components: components as i32, is_full: components > 0 && !has_end }
    }

    /// The role of the sensor's half of each of these skeleton links.
    pub fn halves(&self, end: End, places: impl Iterator<Item = usize>) -> SmallVec<[Half; 6]> {
        let Some(turn) = self.flip.turn(self.id, end) else { return places.map(|_| Half::Joined).collect() };
        let ring = self.earlier_ring(end);
        let mut reached: SmallVec<[u32; 4]> = SmallVec::new();
        let half = |place: usize| match ring.component_of[place] {
            None => Half::Joined,
            Some(component) if reached.contains(&component) => Half::Spare,
            Some(component) => {
                reached.push(component);
                if reached.len() == 1 { Half::Joined } else { Half::Bridge(turn) }
            }
        };
        places.map(half).collect()
    }

    pub fn share(&self) -> Counts {
        let neighbours = self.neighbours;
        own_share(self.id, self.ids, |place| neighbours[place].beside, |place| neighbours[place].flip.after)
    }
}
