//! Finds a route to the base station, and mends it.
//!
//! In Init, beacons give each sensor its depth. Then, from the base station outward, each picks a parent and says so.
//! Slots only save frames here.
//!
//! A parent must have a better [`Distance`] than its child has ever had, so no route can loop. This is the
//! feasibility condition of Babel (RFC 8966). A sensor that loses its parent takes another such neighbour. If it has
//! none, it says so, and asks the base station for a new generation, in which any depth will do. The request and its
//! answer travel along one route, and the rest of the network hears nothing.

use super::{
    config::{CHOICE_SLOT, beacon_slot},
    message::{CollectionMessage, LayerContext, Layered},
    tree::{PeerRoute, Tree},
};
use crate::{Moment, Note, random::Random};
use bettinet_topology::SensorId;
use core::cmp::Reverse;
use serde::{Deserialize, Serialize};

/// From the base station.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Distance {
    pub(super) generation: u32,
    pub(super) depth: u32,
}

impl Distance {
    fn is_better_than(self, other: Option<Self>) -> bool {
        let key = |distance: Self| (Reverse(distance.generation), distance.depth);
        other.is_none_or(|other| key(self) < key(other))
    }

    fn one_hop_on(self) -> Self {
        Self { depth: self.depth.saturating_add(1), ..self }
    }
}

/// A sensor's route, as it tells its neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Route {
    pub(super) distance: Distance,
    pub(super) parent: Option<SensorId>,
    weight: u64,
    /// Goes up whenever any hop of the route changes, so that the sensors below can tell.
    changes: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Phase {
    /// It has heard of no base station.
    #[default]
    Silent,
    Measuring {
        has_told_depth: bool,
    },
    Choosing,
    Routeless,
    Routed {
        /// `None` at the base station.
        parent: Option<Parent>,
        weight: u64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Parent {
    pub neighbour_index: u32,
    /// Of its route, when the sensor took it.
    pub changes: u32,
}

/// A few sensors weigh far more than the rest. Of its shortest routes a sensor takes the heaviest, so
/// routes from all around bend to the same sensors and join early.
fn own_weight(sensor: SensorId) -> u64 {
    (1 << 32) / ((Random::new(sensor.into()).bits() >> 36) + 1)
}

impl Tree {
    #[inline]
    pub fn parent(&self) -> Option<Parent> {
        if let Phase::Routed { parent, .. } = self.phase { parent } else { None }
    }

    #[inline]
    pub fn alarm(&self) -> Option<Moment> {
        let Phase::Measuring { has_told_depth } = self.phase else { return None };
        let slot = if has_told_depth { CHOICE_SLOT } else { beacon_slot(self.distance?.depth) };
        Some(Moment { tick: 0, slot })
    }

    fn generation(&self) -> u32 {
        self.distance.map_or(0, |distance| distance.generation)
    }

    /// Takes a neighbour's distance, unless the sensor's own is settled.
    pub fn measure(&mut self, heard: Distance) {
        let is_open = matches!(self.phase, Phase::Silent | Phase::Measuring { .. });
        if is_open && heard.one_hop_on().is_better_than(self.distance) {
            self.distance = Some(heard.one_hop_on());
            self.phase = Phase::Measuring { has_told_depth: false };
        }
    }

    /// Takes each step that is due. Says whether the sensor has a new route.
    pub fn update_route<M, R>(&mut self, context: &mut LayerContext<M, R>) -> bool {
        let changes = self.changes;
        self.send_beacon(context);
        match self.phase {
            Phase::Silent | Phase::Measuring { .. } => {}
            Phase::Choosing | Phase::Routeless => self.choose_parent(context),
            Phase::Routed { parent: Some(parent), .. } => self.follow_parent(parent, context),
            Phase::Routed { parent: None, .. } => {}
        }
        if matches!(self.phase, Phase::Routed { .. }) {
            self.serve_requests(context);
            self.tell_children(context);
        }
        self.changes != changes
    }

    fn send_beacon<M, R>(&mut self, context: &mut LayerContext<M, R>) {
        while self.alarm().is_some_and(|alarm| alarm <= context.now()) {
            if let (Phase::Measuring { has_told_depth: false }, Some(distance)) = (self.phase, self.distance)
                && context.now().tick == 0
            {
                context.broadcast(&Layered::Collection(CollectionMessage::Beacon { depth: distance.depth }));
                self.phase = Phase::Measuring { has_told_depth: true };
            } else {
                self.phase = Phase::Choosing;
            }
        }
    }

    /// This neighbour's route, if the sensor may take it.
    fn feasible_route(&self, neighbour_index: usize, own_id: SensorId) -> Option<Route> {
        let PeerRoute::Routed(route) = self.peers[neighbour_index].route else { return None };
        // A reboot forgets the distance, and a neighbour may not know yet.
        Some(route)
            .filter(|route| route.distance.is_better_than(self.distance) && route.parent != Some(own_id))
    }

    fn choose_parent<M, R>(&mut self, context: &mut LayerContext<M, R>) {
        if self.distance.is_some_and(|distance| distance.depth == 0) {
            return self.take_route(None, context);
        }
        let will_be_feasible = |route: PeerRoute| matches!(route, PeerRoute::Measured(depth) if Distance { generation: 0, depth }.is_better_than(self.distance));
        if self.phase == Phase::Choosing && self.peers.iter().any(|peer| will_be_feasible(peer.route)) {
            return;
        }
        let offer = |index| Some((index, self.feasible_route(index, context.id())?));
        let offers = (0..self.peers.len()).filter_map(offer);
        let best = offers.max_by_key(|&(index, route)| (Reverse(route.distance.depth), route.weight, index));
        if best.is_some() {
            self.take_route(best, context);
        } else if self.phase != Phase::Routeless {
            self.phase = Phase::Routeless;
            context.note(Note::Parent(None));
            self.broadcast_route(context);
        }
    }

    fn follow_parent<M, R>(&mut self, parent: Parent, context: &mut LayerContext<M, R>) {
        let neighbour_index = parent.neighbour_index as usize;
        match self.feasible_route(neighbour_index, context.id()) {
            Some(route) if route.changes == parent.changes => {
                self.distance = Some(route.distance.one_hop_on())
            }
            Some(route) => self.take_route(Some((neighbour_index, route)), context),
            None => {
                self.phase = Phase::Choosing;
                self.position = None;
                self.choose_parent(context);
            }
        }
    }

    /// `offer` is the parent's neighbour index and route, and `None` at the base station.
    fn take_route<M, R>(&mut self, offer: Option<(usize, Route)>, context: &mut LayerContext<M, R>) {
        let parent =
            offer.map(|(index, route)| Parent { neighbour_index: index as u32, changes: route.changes });
        let weight = offer.map_or(0, |(_, route)| route.weight).saturating_add(own_weight(context.id()));
        let has_same_parent = matches!(self.phase, Phase::Routed { .. });
        self.phase = Phase::Routed { parent, weight };
        self.distance = offer.map(|(_, route)| route.distance.one_hop_on()).or(self.distance);
        self.changes += 1;
        self.requested = 0;
        self.position = None;
        if !has_same_parent {
            context.note(Note::Parent(offer.map(|(index, _)| context.neighbours()[index])));
            self.broadcast_route(context);
        }
    }

    /// A change further up concerns only the children. What other neighbours know is old, but safe to go by.
    fn tell_children<M, R>(&mut self, context: &mut LayerContext<M, R>) {
        for neighbour_index in 0..self.peers.len() {
            let peer = &self.peers[neighbour_index];
            if peer.told_changes != self.changes && peer.is_child_of(context.id()) {
                self.send_route(neighbour_index, context);
            }
        }
    }

    pub fn send_route<M, R>(&mut self, neighbour_index: usize, context: &mut LayerContext<M, R>) {
        self.peers[neighbour_index].told_changes = self.changes;
        if let Some(message) = self.route_message(context.neighbours()) {
            context.send(context.neighbours()[neighbour_index], &Layered::Collection(message));
        }
    }

    /// Passes a request for a generation up, and its answer down.
    fn serve_requests<M, R>(&mut self, context: &mut LayerContext<M, R>) {
        let wanted = self.wanted;
        match self.parent() {
            None => self.distance = Some(Distance { generation: wanted, depth: 0 }),
            Some(parent) if wanted > self.generation().max(self.requested) => {
                self.requested = wanted;
                let request = Layered::Collection(CollectionMessage::Request { wanted });
                context.send(context.neighbours()[parent.neighbour_index as usize], &request);
            }
            Some(_) => {}
        }
        if wanted.min(self.generation()) > self.told {
            self.broadcast_route(context);
        }
    }

    fn broadcast_route<M, R>(&mut self, context: &mut LayerContext<M, R>) {
        self.told = self.generation();
        for peer in &mut self.peers {
            peer.told_changes = self.changes;
        }
        if let Some(message) = self.route_message(context.neighbours()) {
            context.broadcast(&Layered::Collection(message));
        }
    }

    /// `None` if the sensor has yet to choose.
    fn route_message<R>(&mut self, neighbours: &[SensorId]) -> Option<CollectionMessage<R>> {
        match self.phase {
            Phase::Routed { parent, weight } => {
                let parent = parent.map(|parent| neighbours[parent.neighbour_index as usize]);
                let route = Route { distance: self.distance?, parent, weight, changes: self.changes };
                Some(CollectionMessage::Route { serial: self.next_serial(), route })
            }
            Phase::Routeless => {
                Some(CollectionMessage::NoRoute { serial: self.next_serial(), wanted: self.generation() + 1 })
            }
            _ => None,
        }
    }
}
