//! One sensor's place in the tree of routes, and what its neighbours have said about theirs.

use super::{
    message::{CollectionMessage, LayerContext},
    routing::{Distance, Phase, Route},
    subtree::{Position, Subtree},
};
use crate::Moment;
use alloc::{boxed::Box, vec};
use bettinet_topology::SensorId;

/// What a neighbour has last said about its route.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum PeerRoute {
    #[default]
    Unknown,
    /// It has this depth, and has yet to choose.
    Measured(u32),
    Routed(Route),
    Routeless,
    Lost,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Peer {
    pub route: PeerRoute,
    route_serial: u32,
    pub subtree: Option<Subtree>,
    subtree_serial: u32,
    /// Which of the sensor's routes it was last told of.
    pub told_changes: u32,
    /// The last epoch that it was sent.
    pub epoch: u32,
    pub has_reported: bool,
}

impl Peer {
    pub fn is_child_of(&self, sensor: SensorId) -> bool {
        matches!(self.route, PeerRoute::Routed(route) if route.parent == Some(sensor))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Tree {
    pub peers: Box<[Peer]>,
    pub phase: Phase,
    /// It only ever improves, which is what keeps routes free of loops.
    pub distance: Option<Distance>,
    /// How many routes the sensor has had.
    pub changes: u32,
    /// Of its last message that carried one.
    serial: u32,
    /// The highest generation that anybody has wanted from it, that it has asked its parent for, and that it has
    /// broadcast.
    pub wanted: u32,
    pub requested: u32,
    pub told: u32,
    /// `None` until it has counted its subtree on the present route.
    pub position: Option<Position>,
    /// The tick of the last epoch that it has heard of, or 0.
    pub epoch: u32,
    pub is_subscribed: bool,
    /// Something has changed since the steps that depend on it last ran.
    pub has_news: bool,
}

impl Tree {
    pub fn new(neighbours: usize, is_base_station: bool, is_subscribed: bool) -> Self {
        let mut tree =
            Self { peers: vec![Peer::default(); neighbours].into(), is_subscribed, ..Self::default() };
        if is_base_station {
            tree.distance = Some(Distance { generation: 0, depth: 0 });
            tree.phase = Phase::Measuring { has_told_depth: false };
        }
        tree
    }

    pub fn next_serial(&mut self) -> u32 {
        self.serial += 1;
        self.serial
    }

    /// Whether the calls that keep the tree may have something to do.
    #[inline]
    pub fn is_due(&self, now: Moment) -> bool {
        self.has_news || self.alarm().is_some_and(|alarm| alarm <= now)
    }

    pub fn neighbour_lost(&mut self, neighbour_index: usize) {
        self.peers[neighbour_index] = Peer { route: PeerRoute::Lost, ..Peer::default() };
        self.has_news = true;
    }

    /// Both ends have forgotten what the other said, and say it again.
    pub fn neighbour_found<M, R>(&mut self, neighbour_index: usize, context: &mut LayerContext<M, R>) {
        self.peers[neighbour_index] = Peer::default();
        self.send_route(neighbour_index, context);
    }

    /// Takes any message but a report.
    pub fn receive<R>(&mut self, neighbour_index: usize, message: CollectionMessage<R>) {
        self.has_news = true;
        let peer = &mut self.peers[neighbour_index];
        match message {
            CollectionMessage::Beacon { depth } => {
                match peer.route {
                    PeerRoute::Unknown => peer.route = PeerRoute::Measured(depth),
                    PeerRoute::Measured(known) => peer.route = PeerRoute::Measured(known.min(depth)),
                    _ => return,
                }
                self.measure(Distance { generation: 0, depth });
            }
            CollectionMessage::Route { serial, route } if serial > peer.route_serial => {
                peer.route_serial = serial;
                peer.route = PeerRoute::Routed(route);
                self.measure(route.distance);
            }
            CollectionMessage::NoRoute { serial, wanted } if serial > peer.route_serial => {
                peer.route_serial = serial;
                peer.route = PeerRoute::Routeless;
                self.wanted = self.wanted.max(wanted);
            }
            CollectionMessage::Subtree { serial, subtree } if serial > peer.subtree_serial => {
                peer.subtree_serial = serial;
                peer.subtree = Some(subtree);
            }
            CollectionMessage::Request { wanted } => self.wanted = self.wanted.max(wanted),
            CollectionMessage::Epoch { tick } => self.epoch = self.epoch.max(tick),
            _ => {}
        }
    }
}
