//! The lives of regions, for the lineage chart.

use bettinet_node::RegionId;
use bettinet_record::{Lineage, LineageId, TickRecord};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use std::cmp::Reverse;

const MOST_LIFETIMES: usize = 80;

#[derive(Serialize)]
struct Lifetime {
    line: LineageId,
    /// Each id that it had, with the tick in which it got that.
    ids: Vec<(u32, RegionId)>,
    first: u32,
    sizes: Vec<i32>,
}

#[derive(Default)]
pub struct Lifetimes {
    lives: FxHashMap<LineageId, Lifetime>,
    /// Tick, from and to.
    branches: Vec<(u32, LineageId, LineageId)>,
}

impl Lifetimes {
    pub fn add(&mut self, tick: &TickRecord, lineage: &Lineage) {
        for (region, &line) in tick.regions.iter().zip(&lineage.lines) {
            let created = || Lifetime { line, ids: Vec::new(), first: tick.tick, sizes: Vec::new() };
            let lifetime = self.lives.entry(line).or_insert_with(created);
            lifetime.sizes.push(region.n.max(1));
            if lifetime.ids.last().is_none_or(|&(_, id)| id != region.id) {
                lifetime.ids.push((tick.tick, region.id));
            }
        }
        self.branches.extend(lineage.branches.iter().map(|&[from, to]| (tick.tick, from, to)));
    }

    /// The lives with the most sensors over time, largest first, and the branches among them.
    pub fn largest(mut self, notes: &mut Vec<String>) -> serde_json::Value {
        let mut lives: Vec<Lifetime> = self.lives.into_values().collect();
        let weight = |lifetime: &Lifetime| lifetime.sizes.iter().map(|&size| i64::from(size)).sum::<i64>();
        lives.sort_by_cached_key(|lifetime| (Reverse(weight(lifetime)), lifetime.line));
        let total = lives.len();
        if total > MOST_LIFETIMES {
            notes.push(format!("The lineage shows the {MOST_LIFETIMES} largest of {total} regions."));
            lives.truncate(MOST_LIFETIMES);
        }
        let kept: FxHashSet<LineageId> = lives.iter().map(|lifetime| lifetime.line).collect();
        self.branches.retain(|(_, from, to)| kept.contains(from) && kept.contains(to));
        serde_json::json!({ "lives": lives, "branches": self.branches, "total": total })
    }
}
