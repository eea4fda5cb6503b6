//! Kruskal's algorithm, spread over the wave's tree.
//!
//! A saddle is a flipped sensor with several ring components. Its link into each component but the first
//! is a bridge, and it touches one region fewer for each bridge that closes a cycle. A subtree settles
//! every bridge that it can, and passes up only those that lie between its ports, the skeleton links
//! that leave it.

use crate::history::Turn;
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

/// A subtree as seen from outside, while one end of the tick grows.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Forest {
    /// Ports of one class are connected from the start. Classes are numbered as they first occur.
    pub(super) class_of_port: SmallVec<[u32; 4]>,
    pub(super) bridges: Vec<Bridge>,
}

impl Forest {
    /// So many ports, all of one class.
    pub(super) fn connected(ports: usize) -> Self {
        Self { class_of_port: smallvec![0; ports], bridges: Vec::new() }
    }

    pub(super) fn is_connected(&self) -> bool {
        self.bridges.is_empty() && self.class_of_port.iter().all(|&class| class == 0)
    }

    pub(super) fn classes(&self) -> u32 {
        self.class_of_port.iter().max().map_or(0, |last| last + 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Bridge {
    pub(super) ends: [u32; 2],
    pub(super) turn: Turn,
}

/// What became of a bridge at one sensor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum BridgeStatus {
    Joins,
    ClosesCycle,
    /// Passed up as the bridge with this index.
    Open(u32),
}

/// A union-find over vertices, with the bridges that are yet to be added.
#[derive(Default)]
pub(super) struct Graph {
    parents: SmallVec<[u32; 16]>,
    bridges: Vec<Bridge>,
}

impl Graph {
    /// Adds vertices and returns the first.
    pub fn add_vertices(&mut self, vertices: u32) -> u32 {
        let first = self.parents.len() as u32;
        for vertex in first..first + vertices {
            self.parents.push(vertex);
        }
        first
    }

    /// Adds a child's classes and bridges, and returns the vertex of its class 0.
    pub fn add_forest(&mut self, forest: &Forest) -> u32 {
        let first = self.add_vertices(forest.classes());
        for bridge in &forest.bridges {
            self.add_bridge(bridge.ends.map(|class| first + class), bridge.turn);
        }
        first
    }

    pub fn add_bridge(&mut self, ends: [u32; 2], turn: Turn) {
        self.bridges.push(Bridge { ends, turn });
    }

    pub fn root(&mut self, mut vertex: u32) -> u32 {
        while self.parents[vertex as usize] != vertex {
            let grandparent = self.parents[self.parents[vertex as usize] as usize];
            self.parents[vertex as usize] = grandparent;
            vertex = grandparent;
        }
        vertex
    }

    pub fn union(&mut self, a: u32, b: u32) {
        let a = self.root(a);
        let b = self.root(b);
        self.parents[a.max(b) as usize] = a.min(b);
    }

    /// The class of each root that has a port, and the class of each port.
    pub fn classify(&mut self, ports: impl Iterator<Item = u32>) -> (Classes, SmallVec<[u32; 4]>) {
        let mut class_of_root: Classes = smallvec![None; self.parents.len()];
        let mut class_of_port = SmallVec::new();
        let mut classes = 0;
        for port in ports {
            let class = *class_of_root[self.root(port) as usize].get_or_insert(classes);
            if class == classes {
                classes += 1;
            }
            class_of_port.push(class);
        }
        (class_of_root, class_of_port)
    }

    /// The status of each bridge in the order added, and the bridges that stay open.
    pub fn settle_bridges(&mut self, mut class_of_root: Classes) -> (Vec<BridgeStatus>, Vec<Bridge>) {
        if self.bridges.is_empty() {
            return Default::default();
        }
        let mut by_turn: Vec<_> = core::mem::take(&mut self.bridges).into_iter().enumerate().collect();
        by_turn.sort_by_key(|(_, bridge)| bridge.turn);
        let mut statuses = vec![BridgeStatus::ClosesCycle; by_turn.len()];
        let mut open = Vec::new();
        for (index, Bridge { ends, turn }) in by_turn {
            let [a, b] = ends.map(|end| self.root(end));
            if a == b {
                continue;
            }
            let classes = [class_of_root[a as usize], class_of_root[b as usize]];
            statuses[index] = BridgeStatus::Joins;
            if let [Some(a), Some(b)] = classes {
                statuses[index] = BridgeStatus::Open(open.len() as u32);
                open.push(Bridge { ends: [a, b], turn });
            }
            self.union(a, b);
            class_of_root[a.min(b) as usize] = classes[0].or(classes[1]);
        }
        (statuses, open)
    }
}

pub(super) type Classes = SmallVec<[Option<u32>; 16]>;
