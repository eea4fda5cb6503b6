//! The lives of regions, for the lineage chart.

use crate::lineage::{Line, Lineage};
use bettinet_protocol::RegionId;
use bettinet_record::TickRecord;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use std::cmp::Reverse;

const MOST_LINES: usize = 80;

#[derive(Serialize)]
struct Life {
    line: Line,
    /// Each id that it had, with the tick in which it got that.
    ids: Vec<(u32, RegionId)>,
    first: u32,
    sizes: Vec<i32>,
}

#[derive(Default)]
pub struct Lines {
    lives: FxHashMap<Line, Life>,
    /// Tick, from and to.
    branches: Vec<(u32, Line, Line)>,
}

impl Lines {
    pub fn add(&mut self, tick: &TickRecord, lineage: &Lineage) {
        for (region, &line) in tick.regions.iter().zip(&lineage.lines) {
            let born = || Life { line, ids: Vec::new(), first: tick.tick, sizes: Vec::new() };
            let life = self.lives.entry(line).or_insert_with(born);
            life.sizes.push(region.n.max(1));
            if life.ids.last().is_none_or(|&(_, id)| id != region.id) {
                life.ids.push((tick.tick, region.id));
            }
        }
        self.branches.extend(lineage.branches.iter().map(|&[from, to]| (tick.tick, from, to)));
    }

    /// The lives with the most sensors over time, largest first, and the branches among them.
    pub fn largest(mut self, notes: &mut Vec<String>) -> serde_json::Value {
        let mut lives: Vec<Life> = self.lives.into_values().collect();
        let weight = |life: &Life| life.sizes.iter().map(|&size| i64::from(size)).sum::<i64>();
        lives.sort_by_cached_key(|life| (Reverse(weight(life)), life.line));
        let total = lives.len();
        if total > MOST_LINES {
            notes.push(format!("The lineage shows the {MOST_LINES} largest of {total} regions."));
            lives.truncate(MOST_LINES);
        }
        let kept: FxHashSet<Line> = lives.iter().map(|life| life.line).collect();
        self.branches.retain(|(_, from, to)| kept.contains(from) && kept.contains(to));
        serde_json::json!({ "lives": lives, "branches": self.branches, "total": total })
    }
}
