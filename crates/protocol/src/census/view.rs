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

    /// The place in the tick's history: additions by turn, then removals by turn in reverse.
    pub fn order(self, id: SensorId) -> u64 {
        let turn = u64::from(u8::MAX - self.rank) << 32 | u64::from(id);
        if self.after { turn } else { u64::MAX - turn }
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
    fn turns(&self, place: usize) -> [Option<Turn>; 2] {
        ENDS.map(|end| self.neighbours[place].flip.turn(self.ids[place], end))
    }

    /// Whether the link to this neighbour is in the skeleton. Both ends decide alike.
    ///
    /// A link is left out when the two other sides of a triangle are there whenever it is and come
    /// before it in one total order. That never disconnects anything, and leaves nearly a tree.
    pub fn in_skeleton(&self, place: usize) -> bool {
        let neighbour = &self.neighbours[place];
        if !self.flip.takes_part() || !neighbour.flip.takes_part() {
            return false;
        }
        let corner = |place| (self.turns(place), self.ids[place]);
        let side = |(a_turns, a): ([Option<Turn>; 2], SensorId),
                    (b_turns, b): ([Option<Turn>; 2], SensorId)| {
            ([a_turns[0].max(b_turns[0]), a_turns[1].max(b_turns[1])], a.max(b), a.min(b))
        };
        let (own, other) = ((ENDS.map(|end| self.flip.turn(self.id, end)), self.id), corner(place));
        let link = side(own, other);
        let mut witnesses =
            neighbour.beside.places().filter(|&third| self.neighbours[third].flip.takes_part());
        !witnesses.any(|third| {
            let third = corner(third);
            let always_there = third.0[0] <= link.0[0] && third.0[1] <= link.0[1];
            always_there && side(own, third) < link && side(other, third) < link
        })
    }

    pub fn earlier_ring(&self, end: End) -> EarlierRing {
        let own = self.flip.turn(self.id, end);
        let is_earlier =
            |place: usize| self.neighbours[place].flip.takes_part() && self.turns(place)[end as usize] < own;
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
