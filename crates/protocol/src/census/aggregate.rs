//! The convergecast at one sensor: it sums itself and its children's summaries into one, and later
//! splits the parent's answer into one for each child.

use super::{
    forest::{BridgeStatus, Classes, Forest, Graph},
    inheritance::{Claim, Claimant, OldRegion, OldRegions},
    skeleton::HalfEdge,
    summary::{Outcome, Part, Region, Summary},
};
use crate::{
    history::{ENDS, TickEnd},
    neighbourhood::Neighbourhood,
};
use alloc::{boxed::Box, vec::Vec};
use bettinet_node::{RegionId, SensorId};
use smallvec::SmallVec;

/// What a skeleton link is in one wave.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum LinkRole {
    Parent,
    Awaited,
    /// The neighbour joined the wave by another link.
    Crossing,
    Child(Box<Summary>),
}

/// A skeleton link's neighbour index and role.
pub(super) type Link = (u32, LinkRole);

/// What a sensor keeps between its echo and the outcome.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Aggregate {
    /// Each part, and its index among the parent's answers unless it is a whole region.
    parts: SmallVec<[(Part, Option<u32>); 2]>,
    old_regions: OldRegions,
    /// The children's bridges in turn, then the sensor's own.
    statuses: [Vec<BridgeStatus>; 2],
    children: SmallVec<[Child; 2]>,
    own_part: Option<u32>,
}

/// Where the things that a child left open ended up.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Child {
    id: SensorId,
    parts: SmallVec<[u32; 2]>,
    bridges: [u32; 2],
    old_regions_with_successor: SmallVec<[u32; 2]>,
}

/// The parent's answer, split between the sensor and its children.
pub(super) struct Answer {
    pub region: Option<Region>,
    /// How many of the sensor's own bridges close a cycle.
    pub cycles: i32,
    pub children: SmallVec<[(SensorId, Outcome); 2]>,
}

/// The sensor's own vertex in each graph.
const OWN: u32 = 0;

struct PortGraphs {
    graphs: [Graph; 2],
    /// The vertices of each open port, the parent's first.
    open: SmallVec<[[u32; 2]; 4]>,
    ports: Vec<[SensorId; 2]>,
    /// For each child, the vertex of its class 0 at the end of the tick.
    first_vertices: SmallVec<[u32; 4]>,
}

pub(super) fn children(links: &[Link]) -> impl Iterator<Item = (usize, &Summary)> {
    links.iter().filter_map(|(neighbour_index, role)| match role {
        LinkRole::Child(summary) => Some((*neighbour_index as usize, &**summary)),
        _ => None,
    })
}

/// Wires the children's ports to each other and to the sensor.
fn connect_ports(neighbourhood: &Neighbourhood, links: &[Link]) -> PortGraphs {
    let mut graphs = [Graph::default(), Graph::default()];
    let mut unmatched: SmallVec<[([SensorId; 2], [u32; 2]); 4]> = SmallVec::new();
    let mut firsts: SmallVec<[[u32; 2]; 4]> = SmallVec::new();
    for graph in &mut graphs {
        graph.add_vertices(1);
    }
    for (_, child) in children(links) {
        let first = [0, 1].map(|end| graphs[end].add_forest(&child.forests[end]));
        let vertices = |port: usize| [0, 1].map(|end| first[end] + child.forests[end].class_of_port[port]);
        unmatched.extend(child.ports.iter().enumerate().map(|(index, &port)| (port, vertices(index + 1))));
        firsts.push(first);
    }
    let half_edges = ENDS.map(|end| {
        neighbourhood.half_edges(end, links.iter().map(|&(neighbour_index, _)| neighbour_index as usize))
    });
    let mut open = SmallVec::new();
    let mut next_child = firsts.iter();
    for (link, (neighbour_index, role)) in links.iter().enumerate() {
        let vertices = [0, 1].map(|end| match half_edges[end][link] {
            HalfEdge::Joined => OWN,
            HalfEdge::Redundant => graphs[end].add_vertices(1),
            HalfEdge::Bridge(turn) => {
                let vertex = graphs[end].add_vertices(1);
                graphs[end].add_bridge([OWN, vertex], turn);
                vertex
            }
        });
        match role {
            LinkRole::Parent => open.push(vertices),
            LinkRole::Child(_) => {
                let first = next_child.next().expect("every child was adopted above");
                for end in 0..2 {
                    graphs[end].union(vertices[end], first[end]);
                }
            }
            _ => unmatched.push((neighbourhood.port(*neighbour_index as usize), vertices)),
        }
    }
    unmatched.sort_unstable();
    let mut ports = Vec::new();
    for same_link in unmatched.chunk_by(|a, b| a.0 == b.0) {
        if let [(_, a), (_, b)] = same_link {
            for end in 0..2 {
                graphs[end].union(a[end], b[end]);
            }
        } else if links.iter().any(|(_, role)| *role == LinkRole::Parent) {
            ports.push(same_link[0].0);
            open.push(same_link[0].1);
        }
    }
    PortGraphs { graphs, open, ports, first_vertices: firsts.iter().map(|first| first[1]).collect() }
}

impl Aggregate {
    /// `old` is the region that the sensor was in before the tick.
    pub fn new(neighbourhood: &Neighbourhood, links: &[Link], old: Option<Region>) -> (Self, Summary) {
        let PortGraphs { mut graphs, open, ports, first_vertices } = connect_ports(neighbourhood, links);
        let mut aggregate = Self::default();
        let roots = aggregate.gather(
            neighbourhood,
            links,
            old,
            &mut graphs[TickEnd::After as usize],
            &first_vertices,
        );
        let mut summary = Summary { ports, ..Summary::default() };
        for end in ENDS {
            let graph = &mut graphs[end as usize];
            let (classes, class_of_port) = graph.classify(open.iter().map(|vertices| vertices[end as usize]));
            summary.forests[end as usize] = Forest { class_of_port, bridges: Vec::new() };
            if end == TickEnd::After {
                aggregate.pass_up(&roots, &classes, open.is_empty(), &mut summary);
            }
            let (statuses, open_bridges) = graph.settle_bridges(classes);
            aggregate.statuses[end as usize] = statuses;
            summary.forests[end as usize].bridges = open_bridges;
        }
        (aggregate, summary)
    }

    /// Sums the parts that are now connected, and returns the root vertex of each sum.
    fn gather(
        &mut self,
        neighbourhood: &Neighbourhood,
        links: &[Link],
        old: Option<Region>,
        graph: &mut Graph,
        first_vertices: &[u32],
    ) -> SmallVec<[u32; 2]> {
        let mut roots: SmallVec<[u32; 2]> = SmallVec::new();
        let mut add_part = |aggregate: &mut Self, vertex: u32, part: Part| {
            let root = graph.root(vertex);
            let Some(index) = roots.iter().position(|&known| known == root) else {
                roots.push(root);
                aggregate.parts.push((part, None));
                return roots.len() as u32 - 1;
            };
            let sum = &mut aggregate.parts[index].0;
            *sum = sum.joined(part, &aggregate.old_regions);
            index as u32
        };
        let predecessor = old
            .map(|old| self.old_regions.add(OldRegion::of_one_sensor(old.id, old.counts), Claimant::Part(0)));
        self.own_part = neighbourhood.own_part(predecessor).map(|part| add_part(self, OWN, part));
        for ((neighbour_index, summary), &first) in children(links).zip(first_vertices) {
            let claimant = Claimant::Child(self.children.len() as u32);
            let old_regions: SmallVec<[u32; 4]> = summary
                .old_regions
                .iter()
                .map(|&old_region| self.old_regions.add(old_region, claimant))
                .collect();
            let mut parts = SmallVec::new();
            for (vertex, &part) in (first..).zip(&summary.parts) {
                let Some(part) = part else { continue };
                let predecessor = part.predecessor.map(|index| old_regions[index as usize]);
                parts.push(add_part(self, vertex, Part { predecessor, ..part }));
            }
            let with_successor = old_regions
                .iter()
                .zip(&summary.old_regions)
                .filter(|(_, old_region)| old_region.successor.is_some());
            let child = Child {
                id: neighbourhood.ids[neighbour_index],
                parts,
                bridges: summary.forests.each_ref().map(|forest| forest.bridges.len() as u32),
                old_regions_with_successor: with_successor.map(|(&index, _)| index).collect(),
            };
            if summary.needs_outcome() {
                self.children.push(child);
            }
        }
        roots
    }

    /// Puts parts that have a port into the summary; the others are whole regions, and claim an id.
    fn pass_up(&mut self, roots: &[u32], classes: &Classes, is_root: bool, summary: &mut Summary) {
        summary.parts.resize(summary.forests[TickEnd::After as usize].classes() as usize, None);
        for (index, (&(part, _), &root)) in self.parts.iter().zip(roots).enumerate() {
            if let Some(class) = classes[root as usize] {
                summary.parts[class as usize] = Some(part);
            } else if let Some(predecessor) = part.predecessor {
                let claim = Claim { size: part.counts.n as u32, lowest_sensor: part.lowest_sensor };
                self.old_regions.claim(predecessor, claim, Claimant::Part(index as u32));
            }
        }
        for ((_, answer), &root) in self.parts.iter_mut().zip(roots) {
            let parts_before = |class: u32| summary.parts[..class as usize].iter().flatten().count() as u32;
            *answer = classes[root as usize].map(parts_before);
        }
        let mut claimed: SmallVec<[&mut u32; 2]> =
            summary.parts.iter_mut().flatten().filter_map(|part| part.predecessor.as_mut()).collect();
        summary.old_regions = self.old_regions.settle(is_root, &mut claimed);
    }

    pub fn distribute(&self, outcome: &Outcome, tick: u32) -> Answer {
        let inheritance =
            |old_region, claimant| self.old_regions.inheritance(old_region, claimant, &outcome.granted);
        let region = |index: u32| match self.parts[index as usize] {
            (_, Some(answer)) => outcome.regions[answer as usize],
            (part, None) => {
                let inherited =
                    part.predecessor.and_then(|old_region| inheritance(old_region, Claimant::Part(index)));
                Region {
                    id: inherited.unwrap_or(RegionId::new(part.lowest_sensor, tick)),
                    counts: part.counts,
                }
            }
        };
        let mut closes_cycle = [0, 1].map(|end| {
            self.statuses[end].iter().map(move |&status| match status {
                BridgeStatus::Open(answer) => outcome.closes_cycle[end][answer as usize],
                status => status == BridgeStatus::ClosesCycle,
            })
        });
        let mut children = SmallVec::new();
        for (index, child) in (0..).zip(&self.children) {
            let granted = |&old_region: &u32| inheritance(old_region, Claimant::Child(index)).is_some();
            let outcome = Outcome {
                regions: child.parts.iter().map(|&part| region(part)).collect(),
                closes_cycle: [0, 1]
                    .map(|end| (&mut closes_cycle[end]).take(child.bridges[end] as usize).collect()),
                granted: child.old_regions_with_successor.iter().map(granted).collect(),
            };
            children.push((child.id, outcome));
        }
        let cycles = closes_cycle.into_iter().flatten().filter(|&closes| closes).count() as i32;
        Answer { region: self.own_part.map(region), cycles, children }
    }
}
