//! A depth-first search that directs each link: down the tree, or back to an ancestor.

use crate::{Mesh, SensorId};

const UNSEEN: u32 = u32::MAX;

pub struct Edge {
    pub from: SensorId,
    pub to: SensorId,
    /// The least height that a back edge reaches from here or below, and the second least.
    pub lowpoint: u32,
    second_lowpoint: u32,
    from_height: u32,
}

impl Edge {
    /// Edges that return lower must be drawn round those that return higher.
    pub fn nesting_depth(&self) -> i64 {
        2 * i64::from(self.lowpoint) + i64::from(self.second_lowpoint < self.from_height)
    }
}

/// One move of a tour, along the edge with this index.
#[derive(Clone, Copy)]
pub enum Step {
    Down(usize),
    Up(usize),
    Back(usize),
}

pub struct Search {
    pub edges: Vec<Edge>,
    /// Each sensor's distance from its root along the tree.
    pub heights: Vec<u32>,
    pub parent_edges: Vec<Option<usize>>,
}

impl Search {
    pub fn new(mesh: &Mesh) -> Self {
        let mut search = Self {
            edges: Vec::with_capacity(mesh.links().count()),
            heights: vec![UNSEEN; mesh.len()],
            parent_edges: vec![None; mesh.len()],
        };
        for root in mesh.sensors() {
            if search.heights[root as usize] == UNSEEN {
                search.explore(mesh, root);
            }
        }
        search
    }

    fn explore(&mut self, mesh: &Mesh, root: SensorId) {
        self.heights[root as usize] = 0;
        let mut path = vec![(root, mesh.neighbours(root).iter())];
        while let Some((from, neighbours)) = path.last_mut() {
            let from = *from;
            let Some(&to) = neighbours.next() else {
                path.pop();
                if let Some(index) = self.parent_edges[from as usize] {
                    self.pass_lowpoints_up(index);
                }
                continue;
            };
            let height = self.heights[from as usize];
            let to_height = self.heights[to as usize];
            let edge = |lowpoint| Edge { from, to, lowpoint, second_lowpoint: height, from_height: height };
            if to_height == UNSEEN {
                self.heights[to as usize] = height + 1;
                self.parent_edges[to as usize] = Some(self.edges.len());
                self.edges.push(edge(height));
                path.push((to, mesh.neighbours(to).iter()));
            } else if to_height + 1 < height {
                self.edges.push(edge(to_height));
                self.pass_lowpoints_up(self.edges.len() - 1);
            }
        }
    }

    fn pass_lowpoints_up(&mut self, index: usize) {
        let Edge { from, lowpoint, second_lowpoint, .. } = self.edges[index];
        let Some(parent) = self.parent_edges[from as usize] else { return };
        let parent = &mut self.edges[parent];
        let heights = [parent.lowpoint, parent.second_lowpoint, lowpoint, second_lowpoint];
        parent.lowpoint = parent.lowpoint.min(lowpoint);
        let higher = heights.into_iter().filter(|&height| height > parent.lowpoint);
        parent.second_lowpoint = higher.fold(parent.from_height, u32::min);
    }

    /// The same search again, taking the edges out of each sensor in the order of `key`.
    pub fn tour(&self, key: impl Fn(usize) -> i64) -> Vec<Step> {
        let mut starts = vec![0; self.heights.len() + 1];
        for edge in &self.edges {
            starts[edge.from as usize + 1] += 1;
        }
        for sensor in 0..self.heights.len() {
            starts[sensor + 1] += starts[sensor];
        }
        let mut sorted = vec![0; self.edges.len()];
        let mut ends = starts.clone();
        for (index, edge) in self.edges.iter().enumerate() {
            sorted[ends[edge.from as usize]] = index;
            ends[edge.from as usize] += 1;
        }
        for bounds in starts.windows(2) {
            sorted[bounds[0]..bounds[1]].sort_by_key(|&index| key(index));
        }
        let edges_out = |sensor: usize| (sensor, sorted[starts[sensor]..starts[sensor + 1]].iter());
        let mut steps = Vec::with_capacity(self.edges.len() + self.heights.len());
        for root in (0..self.heights.len()).filter(|&sensor| self.heights[sensor] == 0) {
            let mut path = vec![edges_out(root)];
            while let Some((sensor, edges)) = path.last_mut() {
                let Some(&index) = edges.next() else {
                    steps.extend(self.parent_edges[*sensor].map(Step::Up));
                    path.pop();
                    continue;
                };
                let to = self.edges[index].to as usize;
                if self.parent_edges[to] == Some(index) {
                    steps.push(Step::Down(index));
                    path.push(edges_out(to));
                } else {
                    steps.push(Step::Back(index));
                }
            }
        }
        steps
    }
}
