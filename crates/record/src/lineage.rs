//! Follows regions from tick to tick, whatever ids a protocol gives them.

use crate::RegionRecord;
use bettinet_node::RegionId;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// One region's life, numbered from 1 in order of birth.
pub type LineageId = u32;

/// A region that keeps a parent's id keeps its line, so a protocol's way of breaking a tie is followed. Any
/// other claims the line of its largest parent, and the largest claimant carries it on.
#[derive(Default)]
pub struct Lineage {
    /// The line of each region of the latest tick.
    pub lines: Vec<LineageId>,
    /// Where sensors passed from one line to another in the latest tick.
    pub branches: Vec<[LineageId; 2]>,
    /// The size and line of the largest holder of each id.
    known: FxHashMap<RegionId, (i32, LineageId)>,
    created: LineageId,
}

impl Lineage {
    pub fn advance(&mut self, regions: &[RegionRecord]) {
        let mut by_size: Vec<usize> = (0..regions.len()).collect();
        by_size.sort_by_key(|&at| Reverse(regions[at].n));
        let mut unclaimed = self.known.clone();
        let mut known = FxHashMap::default();
        self.lines = vec![0; regions.len()];
        self.branches.clear();
        let mut kept = vec![None; regions.len()];
        for &at in by_size.iter().filter(|&&at| regions[at].parents.contains(&regions[at].id)) {
            kept[at] = unclaimed.remove(&regions[at].id);
        }
        for at in by_size {
            let region = &regions[at];
            let size = |id: &RegionId| self.known.get(id).map(|&(size, _)| size);
            let largest = region.parents.iter().max_by_key(|&id| (size(id), Reverse(id)));
            let line = match kept[at].or_else(|| unclaimed.remove(largest?)) {
                Some((_, line)) => line,
                None => {
                    self.created += 1;
                    self.created
                }
            };
            let parents = region.parents.iter().filter_map(|id| self.known.get(id));
            self.branches.extend(parents.filter(|&&(_, from)| from != line).map(|&(_, from)| [from, line]));
            self.lines[at] = line;
            known.entry(region.id).or_insert((region.n, line));
        }
        self.known = known;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    fn region(id: &str, n: i32, parents: &[&str]) -> RegionRecord {
        serde_json::from_value(json!({ "id": id, "n": n, "parents": parents })).unwrap()
    }

    #[test]
    fn of_two_equal_parts_the_one_that_keeps_the_id_carries_the_line() {
        let mut lineage = Lineage::default();
        lineage.advance(&[region("50@23", 5, &[])]);
        lineage.advance(&[region("9@142", 2, &["50@23"]), region("50@23", 2, &["50@23"])]);
        assert_eq!(lineage.lines, [2, 1]);
    }

    #[test]
    fn the_largest_carries_the_line_through_a_merge_and_a_split_with_new_ids() {
        let mut lineage = Lineage::default();
        lineage.advance(&[region("1@1", 2, &[]), region("9@1", 5, &[])]);
        assert_eq!(lineage.lines, [2, 1]);
        lineage.advance(&[region("4@2", 8, &["1@1", "9@1"])]);
        assert_eq!((&lineage.lines[..], &lineage.branches[..]), (&[1][..], &[[2, 1]][..]));
        lineage.advance(&[region("1@3", 1, &["4@2"]), region("2@3", 6, &["4@2"])]);
        assert_eq!((&lineage.lines[..], &lineage.branches[..]), (&[3, 1][..], &[[1, 3]][..]));
    }
}
