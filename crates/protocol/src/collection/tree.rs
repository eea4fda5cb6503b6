//! Builds one epoch's tree of shortest routes, in three passes.
//!
//! 1. Beacons spread from the base station, and give each sensor its depth.
//! 2. From the base station outward, each sensor picks a parent and says so.
//! 3. From the leaves inward, each tells its parent the height and size of its subtree.
//!
//! Slots only save frames here. However late a message is, depths fall along every route.

use super::{
    message::{CollectionMessage, LayerContext, Layered},
    plan::{CHOICE_SLOT, beacon_slot},
};
use crate::{Epoch, Moment, RouteNote, hash::split_mix};
use bettinet_topology::SensorId;
use std::cmp::Reverse;

/// A sensor's place in a finished tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Position {
    /// `None` at the base station.
    pub parent: Option<SensorId>,
    pub depth: u32,
    pub height: u32,
    /// In its subtree, with itself.
    pub sensors: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Pass {
    Measuring { has_told_depth: bool },
    Choosing,
    Counting { parent: Option<SensorId> },
}

/// What one neighbour has said in this epoch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Peer {
    depth: Option<u32>,
    /// The weight of its route, once it has one.
    weight: Option<u64>,
    is_child: bool,
    subtree: Option<Subtree>,
    reports_heard: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Subtree {
    pub height: u32,
    pub sensors: u32,
    pub reports: u32,
}

/// One sensor's part in building the tree.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct TreeBuilder {
    epoch: Epoch,
    depth: u32,
    pass: Pass,
    peers: Box<[Peer]>,
}

/// A few sensors weigh far more than the rest. Of its shortest routes a sensor takes the heaviest, so
/// routes from all around bend to the same sensors and join early.
fn own_weight(sensor: SensorId) -> u64 {
    (1 << 32) / ((split_mix(sensor.into()) >> 36) + 1)
}

impl TreeBuilder {
    pub fn new(epoch: Epoch, is_base_station: bool, neighbours: usize) -> Self {
        Self {
            epoch,
            depth: if is_base_station { 0 } else { u32::MAX },
            pass: Pass::Measuring { has_told_depth: false },
            peers: vec![Peer::default(); neighbours].into(),
        }
    }

    pub fn hear_depth(&mut self, neighbour_index: usize, depth: u32) {
        let known = &mut self.peers[neighbour_index].depth;
        *known = Some(known.map_or(depth, |known| known.min(depth)));
        if matches!(self.pass, Pass::Measuring { .. }) && depth.saturating_add(1) < self.depth {
            self.depth = depth + 1;
            self.pass = Pass::Measuring { has_told_depth: false };
        }
    }

    pub fn hear_route(&mut self, neighbour_index: usize, weight: u64, is_child: bool) {
        self.peers[neighbour_index].weight = Some(weight);
        self.peers[neighbour_index].is_child = is_child;
    }

    pub fn hear_subtree(&mut self, neighbour_index: usize, subtree: Subtree) {
        self.peers[neighbour_index].subtree = Some(subtree);
    }

    pub fn hear_report(&mut self, neighbour_index: usize) {
        self.peers[neighbour_index].reports_heard += 1;
    }

    pub fn alarm(&self) -> Option<Moment> {
        let Pass::Measuring { has_told_depth } = self.pass else { return None };
        let slot = if has_told_depth { CHOICE_SLOT } else { beacon_slot(self.depth) };
        Some(Moment { tick: self.epoch.tick, slot })
    }

    /// Takes each step that is due, and returns the sensor's position once its subtree is complete.
    pub fn advance<M>(&mut self, lost: &[SensorId], context: &mut LayerContext<M>) -> Option<Position> {
        while self.alarm().is_some_and(|alarm| alarm <= context.now()) {
            if self.pass == (Pass::Measuring { has_told_depth: true }) {
                self.pass = Pass::Choosing;
            } else {
                let beacon = CollectionMessage::Beacon { epoch: self.epoch, depth: self.depth };
                context.broadcast(&Layered::Collection(beacon));
                self.pass = Pass::Measuring { has_told_depth: true };
            }
        }
        if self.pass == Pass::Choosing {
            self.choose_parent(lost, context);
        }
        let Pass::Counting { parent } = self.pass else { return None };
        let mut position = Position { parent, depth: self.depth, height: 0, sensors: 1 };
        for (_, peer) in self.living_peers(lost, context.neighbours()) {
            // Any neighbour that has yet to choose may become a child.
            peer.weight?;
            if peer.is_child {
                let subtree = peer.subtree.filter(|subtree| subtree.reports <= peer.reports_heard)?;
                position.height = position.height.max(subtree.height.saturating_add(1));
                position.sensors = position.sensors.saturating_add(subtree.sensors);
            }
        }
        Some(position)
    }

    fn living_peers<'a>(
        &'a self,
        lost: &'a [SensorId],
        ids: &'a [SensorId],
    ) -> impl Iterator<Item = (SensorId, &'a Peer)> {
        ids.iter().copied().zip(&self.peers).filter(|(id, _)| !lost.contains(id))
    }

    /// Waits until every neighbour of less depth has a route.
    fn choose_parent<M>(&mut self, lost: &[SensorId], context: &mut LayerContext<M>) {
        let mut best = None;
        for (id, peer) in self.living_peers(lost, context.neighbours()) {
            let Some(depth) = peer.depth.filter(|&depth| depth < self.depth) else { continue };
            let Some(weight) = peer.weight else { return };
            best = best.max(Some((Reverse(depth), weight, id)));
        }
        // With all such neighbours lost it has no route, and a new epoch is on its way.
        if best.is_none() && self.depth > 0 {
            return;
        }
        let parent = best.map(|(_, _, id)| id);
        let weight = best.map_or(0, |(_, weight, _)| weight).saturating_add(own_weight(context.id()));
        let route = CollectionMessage::Route { epoch: self.epoch, depth: self.depth, parent, weight };
        context.broadcast(&Layered::Collection(route));
        context.host().note_route(RouteNote::Parent(parent));
        self.pass = Pass::Counting { parent };
    }
}
