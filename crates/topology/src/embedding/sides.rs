//! Puts each back edge on the left or the right of the tree, so that none crosses another.

use super::search::{Search, Step};
use crate::SensorId;

/// Back edges that must be on one side, from the one that returns lowest to the one that returns highest.
#[derive(Clone, Copy)]
struct Interval {
    low: usize,
    high: usize,
}

/// Two intervals that must be on opposite sides.
#[derive(Clone, Copy, Default)]
struct ConflictPair {
    left: Option<Interval>,
    right: Option<Interval>,
}

impl ConflictPair {
    fn swap(&mut self) {
        std::mem::swap(&mut self.left, &mut self.right);
    }
}

struct Constraints<'a> {
    search: &'a Search,
    stack: Vec<ConflictPair>,
    /// For each edge, the height of the stack when the tour took it.
    stack_bottoms: Vec<usize>,
    /// For each edge, the back edge that reaches its lowpoint.
    lowpoint_edges: Vec<Option<usize>>,
    /// An edge's side is its sign times the side of its reference.
    references: Vec<Option<usize>>,
    signs: Vec<i8>,
}

/// -1 for left and 1 for right, by edge; `None` if there is no way.
pub fn assign(search: &Search) -> Option<Vec<i8>> {
    let edges = search.edges.len();
    let mut constraints = Constraints {
        search,
        stack: Vec::new(),
        stack_bottoms: vec![0; edges],
        lowpoint_edges: vec![None; edges],
        references: vec![None; edges],
        signs: vec![1; edges],
    };
    for step in search.tour(|edge| search.edges[edge].nesting_depth()) {
        match step {
            Step::Down(edge) => constraints.stack_bottoms[edge] = constraints.stack.len(),
            Step::Back(edge) => {
                constraints.stack_bottoms[edge] = constraints.stack.len();
                constraints.lowpoint_edges[edge] = Some(edge);
                let right = Some(Interval { low: edge, high: edge });
                constraints.stack.push(ConflictPair { left: None, right });
                constraints.integrate(edge)?;
            }
            Step::Up(edge) => {
                constraints.leave(edge);
                constraints.integrate(edge)?;
            }
        }
    }
    Some(constraints.into_sides())
}

impl Constraints<'_> {
    fn lowpoint(&self, edge: usize) -> u32 {
        self.search.edges[edge].lowpoint
    }

    fn conflicts(&self, interval: Option<Interval>, edge: usize) -> bool {
        interval.is_some_and(|interval| self.lowpoint(interval.high) > self.lowpoint(edge))
    }

    /// Joins two intervals, of which `lower` returns lower.
    fn append(&mut self, upper: Option<Interval>, lower: Option<Interval>) -> Option<Interval> {
        let (Some(upper), Some(lower)) = (upper, lower) else { return upper.or(lower) };
        self.references[upper.low] = Some(lower.high);
        Some(Interval { low: lower.low, high: upper.high })
    }

    /// Fits the back edges of a finished edge beside those of the earlier edges from the same sensor.
    fn integrate(&mut self, edge: usize) -> Option<()> {
        let from = self.search.edges[edge].from as usize;
        let returns_below = self.lowpoint(edge) < self.search.heights[from];
        let Some(parent) = self.search.parent_edges[from].filter(|_| returns_below) else { return Some(()) };
        if self.lowpoint_edges[parent].is_none() {
            self.lowpoint_edges[parent] = self.lowpoint_edges[edge];
            return Some(());
        }
        let mut merged = ConflictPair::default();
        // The edge's own back edges all go on one side.
        while self.stack.len() > self.stack_bottoms[edge] {
            let pair = self.stack.pop()?;
            let interval = pair.left.xor(pair.right)?;
            if self.lowpoint(interval.low) > self.lowpoint(parent) {
                merged.right = self.append(merged.right, Some(interval));
            } else {
                self.references[interval.low] = self.lowpoint_edges[parent];
            }
        }
        // Earlier ones that return higher go on the other.
        while let Some(&(mut pair)) = self.stack.last() {
            if self.conflicts(pair.right, edge) {
                pair.swap();
            }
            if self.conflicts(pair.right, edge) {
                return None;
            }
            if !self.conflicts(pair.left, edge) {
                break;
            }
            self.stack.pop();
            merged.right = self.append(merged.right, pair.right);
            merged.left = self.append(merged.left, pair.left);
        }
        if merged.left.or(merged.right).is_some() {
            self.stack.push(merged);
        }
        Some(())
    }

    /// Goes up a tree edge: back edges that end at its top constrain nothing more.
    fn leave(&mut self, edge: usize) {
        let top = self.search.edges[edge].from;
        let height = self.search.heights[top as usize];
        while let Some(&pair) = self.stack.last() {
            let mut intervals = pair.left.into_iter().chain(pair.right);
            if intervals.any(|interval| self.lowpoint(interval.low) < height) {
                break;
            }
            self.stack.pop();
            if let Some(left) = pair.left {
                self.signs[left.low] = -1;
            }
        }
        let Some(mut pair) = self.stack.pop() else { return };
        pair.left = self.trim(pair.left, pair.right, top);
        pair.right = self.trim(pair.right, pair.left, top);
        self.stack.push(pair);
        // A tree edge takes the side of its highest back edge.
        if self.lowpoint(edge) < height {
            let highest = pair.left.into_iter().chain(pair.right).map(|interval| interval.high);
            self.references[edge] = highest.max_by_key(|&back_edge| self.lowpoint(back_edge));
        }
    }

    fn trim(
        &mut self,
        interval: Option<Interval>,
        opposite: Option<Interval>,
        top: SensorId,
    ) -> Option<Interval> {
        let Interval { low, high } = interval?;
        let mut downward = std::iter::successors(Some(high), |&edge| self.references[edge]);
        let high = downward.find(|&edge| self.search.edges[edge].to != top);
        if high.is_none() {
            self.references[low] = opposite.map(|opposite| opposite.low);
            self.signs[low] = -1;
        }
        Some(Interval { low, high: high? })
    }

    fn into_sides(mut self) -> Vec<i8> {
        let mut chain = Vec::new();
        for start in 0..self.signs.len() {
            let mut edge = start;
            while let Some(reference) = self.references[edge].take() {
                chain.push((edge, reference));
                edge = reference;
            }
            while let Some((edge, reference)) = chain.pop() {
                self.signs[edge] *= self.signs[reference];
            }
        }
        self.signs
    }
}
