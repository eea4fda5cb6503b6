//! Folds a sensor and its children's summaries into one, and later unfolds the parent's answer.

use super::{
    estate::{Claim, Claimant, Estate, Estates},
    forest::{Classes, Fate, Forest, Graph},
    summary::{Outcome, Part, Region, Summary},
    view::{ENDS, End, Half, View},
};
use crate::RegionId;
use bettinet_topology::SensorId;
use smallvec::SmallVec;

/// What a skeleton link is in one wave.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Parent,
    Awaited,
    /// The neighbour joined the wave by another link.
    Crossing,
    Child(Box<Summary>),
}

/// What a sensor keeps between its echo and the outcome.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Fold {
    /// Each part, and its index among the parent's answers unless it is a whole region.
    parts: SmallVec<[(Part, Option<u32>); 2]>,
    estates: Estates,
    /// The children's bridges in turn, then the sensor's own.
    fates: [Vec<Fate>; 2],
    children: SmallVec<[Child; 2]>,
    own_part: Option<u32>,
}

/// Where the things that a child left open ended up.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Child {
    id: SensorId,
    parts: SmallVec<[u32; 2]>,
    bridges: [u32; 2],
    estates_with_heir: SmallVec<[u32; 2]>,
}

/// The unfolded answer.
pub(super) struct Answer {
    pub region: Option<Region>,
    /// How many of the sensor's own bridges close a cycle.
    pub cycles: i32,
    pub children: SmallVec<[(SensorId, Outcome); 2]>,
}

/// The sensor's own vertex in each graph.
const OWN: u32 = 0;

struct Joined {
    graphs: [Graph; 2],
    /// The vertices of each open port, the parent's first.
    open: SmallVec<[[u32; 2]; 4]>,
    ports: Vec<[SensorId; 2]>,
    /// For each child, the vertex of its class 0 at the end of the tick.
    first_vertices: SmallVec<[u32; 4]>,
}

fn children(links: &[(u32, Role)]) -> impl Iterator<Item = (usize, &Summary)> {
    links.iter().filter_map(|(place, role)| match role {
        Role::Child(summary) => Some((*place as usize, &**summary)),
        _ => None,
    })
}

/// Wires the children's ports to each other and to the sensor.
fn join(view: &View, links: &[(u32, Role)]) -> Joined {
    let mut graphs = [Graph::default(), Graph::default()];
    let mut loose: SmallVec<[([SensorId; 2], [u32; 2]); 4]> = SmallVec::new();
    let mut firsts: SmallVec<[[u32; 2]; 4]> = SmallVec::new();
    graphs.iter_mut().for_each(|graph| _ = graph.grow(1));
    for (_, child) in children(links) {
        let first = [0, 1].map(|end| graphs[end].adopt(&child.forests[end]));
        let vertices = |port: usize| [0, 1].map(|end| first[end] + child.forests[end].class_of_port[port]);
        loose.extend(child.ports.iter().enumerate().map(|(index, &port)| (port, vertices(index + 1))));
        firsts.push(first);
    }
    let halves = ENDS.map(|end| view.halves(end, links.iter().map(|&(place, _)| place as usize)));
    let (mut open, mut next_child) = (SmallVec::new(), firsts.iter());
    for (index, (place, role)) in links.iter().enumerate() {
        let vertices = [0, 1].map(|end| match halves[end][index] {
            Half::Joined => OWN,
            Half::Spare => graphs[end].grow(1),
            Half::Bridge(turn) => {
                let vertex = graphs[end].grow(1);
                graphs[end].bridge([OWN, vertex], turn);
                vertex
            }
        });
        let neighbour = view.ids[*place as usize];
        match role {
            Role::Parent => open.push(vertices),
            Role::Child(_) => {
                let first = next_child.next().expect("every child was adopted above");
                (0..2).for_each(|end| graphs[end].join(vertices[end], first[end]));
            }
            _ => loose.push(([view.id.min(neighbour), view.id.max(neighbour)], vertices)),
        }
    }
    loose.sort_unstable();
    let mut ports = Vec::new();
    for same_link in loose.chunk_by(|a, b| a.0 == b.0) {
        if let [(_, a), (_, b)] = same_link {
            (0..2).for_each(|end| graphs[end].join(a[end], b[end]));
        } else if links.iter().any(|(_, role)| *role == Role::Parent) {
            ports.push(same_link[0].0);
            open.push(same_link[0].1);
        }
    }
    Joined { graphs, open, ports, first_vertices: firsts.iter().map(|first| first[1]).collect() }
}

impl Fold {
    /// `old` is the region that the sensor was in before the tick.
    pub fn new(view: &View, links: &[(u32, Role)], old: Option<Region>) -> (Self, Summary) {
        let Joined { mut graphs, open, ports, first_vertices } = join(view, links);
        let mut fold = Self::default();
        let roots = fold.gather(view, links, old, &mut graphs[End::After as usize], &first_vertices);
        let mut summary = Summary { ports, ..Summary::default() };
        for end in ENDS {
            let graph = &mut graphs[end as usize];
            let (classes, class_of_port) = graph.classify(open.iter().map(|vertices| vertices[end as usize]));
            summary.forests[end as usize] = Forest { class_of_port, bridges: Vec::new() };
            if end == End::After {
                fold.pass_up(&roots, &classes, open.is_empty(), &mut summary);
            }
            (fold.fates[end as usize], summary.forests[end as usize].bridges) = graph.settle_bridges(classes);
        }
        (fold, summary)
    }

    /// Sums the parts that are now connected, and returns the root vertex of each sum.
    fn gather(
        &mut self,
        view: &View,
        links: &[(u32, Role)],
        old: Option<Region>,
        graph: &mut Graph,
        first_vertices: &[u32],
    ) -> SmallVec<[u32; 2]> {
        let mut roots: SmallVec<[u32; 2]> = SmallVec::new();
        let mut add_part = |fold: &mut Self, vertex: u32, part: Part| {
            let root = graph.root(vertex);
            let Some(index) = roots.iter().position(|&known| known == root) else {
                roots.push(root);
                fold.parts.push((part, None));
                return roots.len() as u32 - 1;
            };
            let sum = &mut fold.parts[index].0;
            sum.counts += part.counts;
            sum.founder = sum.founder.min(part.founder);
            sum.parent = fold.estates.larger(sum.parent, part.parent);
            index as u32
        };
        let estate = old.map(|old| Estate { id: old.id, size: old.counts.n as u32, seen: 1, heir: None });
        let parent = estate.map(|estate| self.estates.add(estate, Claimant::Part(0)));
        if view.flip.after {
            self.own_part =
                Some(add_part(self, OWN, Part { counts: view.share(), founder: view.id, parent }));
        }
        for ((place, summary), &first) in children(links).zip(first_vertices) {
            let claimant = Claimant::Child(self.children.len() as u32);
            let estates: SmallVec<[u32; 4]> =
                summary.estates.iter().map(|&estate| self.estates.add(estate, claimant)).collect();
            let parts = (first..).zip(&summary.parts).filter_map(|(vertex, part)| {
                let part = (*part)?;
                let parent = part.parent.map(|index| estates[index as usize]);
                Some(add_part(self, vertex, Part { parent, ..part }))
            });
            let with_heir = estates.iter().zip(&summary.estates).filter(|(_, estate)| estate.heir.is_some());
            let child = Child {
                id: view.ids[place],
                parts: parts.collect(),
                bridges: summary.forests.each_ref().map(|forest| forest.bridges.len() as u32),
                estates_with_heir: with_heir.map(|(&index, _)| index).collect(),
            };
            if summary.needs_outcome() {
                self.children.push(child);
            }
        }
        roots
    }

    /// Puts parts that have a port into the summary; the others are whole regions, and claim an id.
    fn pass_up(&mut self, roots: &[u32], classes: &Classes, is_root: bool, summary: &mut Summary) {
        summary.parts.resize(summary.forests[End::After as usize].classes() as usize, None);
        for (index, (&(part, _), &root)) in self.parts.iter().zip(roots).enumerate() {
            if let Some(class) = classes[root as usize] {
                summary.parts[class as usize] = Some(part);
            } else if let Some(parent) = part.parent {
                let claim = Claim { size: part.counts.n as u32, founder: part.founder };
                self.estates.claim(parent, claim, Claimant::Part(index as u32));
            }
        }
        for ((_, answer), &root) in self.parts.iter_mut().zip(roots) {
            let parts_before = |class: u32| summary.parts[..class as usize].iter().flatten().count() as u32;
            *answer = classes[root as usize].map(parts_before);
        }
        let mut claimed: SmallVec<[&mut u32; 2]> =
            summary.parts.iter_mut().flatten().filter_map(|part| part.parent.as_mut()).collect();
        summary.estates = self.estates.settle(is_root, &mut claimed);
    }

    pub fn unfold(&self, outcome: &Outcome, tick: u32) -> Answer {
        let inheritance = |estate, claimant| self.estates.inheritance(estate, claimant, &outcome.granted);
        let region = |index: u32| match self.parts[index as usize] {
            (_, Some(answer)) => outcome.regions[answer as usize],
            (part, None) => {
                let inherited = part.parent.and_then(|estate| inheritance(estate, Claimant::Part(index)));
                Region { id: inherited.unwrap_or(RegionId::new(part.founder, tick)), counts: part.counts }
            }
        };
        let mut closes_cycle = [0, 1].map(|end| {
            self.fates[end].iter().map(move |&fate| match fate {
                Fate::Open(answer) => outcome.closes_cycle[end][answer as usize],
                fate => fate == Fate::ClosesCycle,
            })
        });
        let children = (0..).zip(&self.children).map(|(index, child)| {
            let granted = |&estate: &u32| inheritance(estate, Claimant::Child(index)).is_some();
            let outcome = Outcome {
                regions: child.parts.iter().map(|&part| region(part)).collect(),
                closes_cycle: [0, 1]
                    .map(|end| (&mut closes_cycle[end]).take(child.bridges[end] as usize).collect()),
                granted: child.estates_with_heir.iter().map(granted).collect(),
            };
            (child.id, outcome)
        });
        let children = children.collect();
        let cycles = closes_cycle.into_iter().flatten().filter(|&closes| closes).count() as i32;
        Answer { region: self.own_part.map(region), cycles, children }
    }
}
