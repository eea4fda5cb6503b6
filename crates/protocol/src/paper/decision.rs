//! The event decision diagram (section 3.6).

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use bettinet_node::{Counts, Event, EventType, Held};

/// A neighbour ring, reduced to what the diagram asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct RingShape {
    /// `(1, In, Out)`: what the sensor adds to a region.
    pub addition: Counts,
    pub components: i32,
    pub is_full: bool,
}

impl RingShape {
    /// From each ring entry's reading, and whether it touches the next entry.
    pub fn of(entries: &[(bool, bool)]) -> Self {
        let inner = entries.iter().filter(|(on, _)| *on).count() as i32;
        // Adjacent pairs of ones. The paper's `e_new - r_c` is one short on a full cyclic ring.
        let next = entries.iter().cycle().skip(1);
        let outer =
            entries.iter().zip(next).filter(|&(&(on, touches), &(next, _))| on && touches && next).count();
        let is_full = !entries.is_empty() && outer == entries.len();
        let components = if is_full { 1 } else { inner - outer as i32 };
        Self { addition: Counts::new(1, inner, outer as i32), components, is_full }
    }

    /// `regions` is how many different regions the ring components are in while the sensor is off.
    pub fn event(self, turns_on: bool, regions: i32) -> Event {
        use EventType::*;
        let loops = self.components - regions;
        let (kind, d_betti) = match (turns_on, self.components) {
            (true, 0) => (RegionAppearance, [1, 0]),
            (false, 0) => (RegionDisappearance, [-1, 0]),
            (true, _) if self.is_full => (HoleDisappearance, [0, -1]),
            (false, _) if self.is_full => (HoleAppearance, [0, 1]),
            (_, 1) => (Invariant, [0, 0]),
            (true, _) => (if regions > 1 { Merge } else { SelfMerge }, [1 - regions, loops]),
            (false, _) => (if regions > 1 { Split } else { SelfSplit }, [regions - 1, -loops]),
        };
        Event::new(kind, d_betti)
    }
}

/// Computes the change in holes from the component data, and sets it against the one inferred from
/// the ring. `before` is the distinct data round the sensor, and `change` what its flip adds.
pub(super) fn cross_check(inferred: Event, before: &[Held], change: Counts) -> Result<(), String> {
    let numbers = || before.iter().filter_map(|held| held.counts);
    let after = numbers().sum::<Counts>() + change;
    let holes_after = if after.n == 0 { 0 } else { after.holes() };
    let computed = holes_after - numbers().map(Counts::holes).sum::<i64>();
    let possible = holes_after >= 0 && numbers().all(|counts| counts.n > 0 && counts.holes() >= 0);
    if possible && computed == i64::from(inferred.d_betti[1]) {
        return Ok(());
    }
    let data: Vec<String> = before.iter().map(Held::to_string).collect();
    Err(format!(
        "its cross-check failed: the ring shows {} with a change in holes of {}, but the data ({}) give \
         {computed}, leaving {holes_after}",
        inferred.kind.name(),
        inferred.d_betti[1],
        data.join("; "),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use bettinet_node::RegionId;

    fn cyclic(ring: &[u8]) -> RingShape {
        RingShape::of(&ring.iter().map(|&on| (on == 1, true)).collect::<Vec<_>>())
    }

    #[test]
    fn the_papers_split_and_self_split_rings_both_have_two_components() {
        let split = cyclic(&[1, 1, 0, 1, 1, 0]);
        let self_split = cyclic(&[1, 0, 1, 0, 0, 0]);
        assert_eq!((split.components, split.addition), (2, Counts::new(1, 4, 2)));
        assert_eq!((self_split.components, self_split.addition), (2, Counts::new(1, 2, 0)));
        assert_eq!(split.event(false, 2), Event::new(EventType::Split, [1, 0]));
        assert_eq!(self_split.event(false, 1), Event::new(EventType::SelfSplit, [0, -1]));
    }

    #[test]
    fn a_full_ring_has_as_many_faces_as_edges_unless_it_is_a_path() {
        assert_eq!(cyclic(&[1; 6]).addition, Counts::new(1, 6, 6));
        let boundary = RingShape::of(&[(true, true), (true, true), (true, false)]);
        assert_eq!((boundary.addition, boundary.is_full), (Counts::new(1, 3, 2), false));
    }

    #[test]
    fn three_components_in_two_regions_are_a_merge_with_a_self_merge() {
        assert_eq!(cyclic(&[1, 0, 1, 0, 1, 0]).event(true, 2), Event::new(EventType::Merge, [-1, 1]));
    }

    #[test]
    fn the_cross_check_notices_data_that_contradict_the_ring() {
        let held = |n, m, f| Held { region: RegionId::new(0, 0), counts: Some(Counts::new(n, m, f)) };
        let full = cyclic(&[1; 6]);
        assert_eq!(cross_check(full.event(true, 1), &[held(8, 9, 1)], full.addition), Ok(()));
        assert!(cross_check(full.event(true, 1), &[held(8, 8, 1)], full.addition).is_err());
        let two = cyclic(&[1, 0, 1, 0, 0, 0]);
        assert!(cross_check(two.event(true, 1), &[held(5, 4, 0), held(6, 5, 0)], two.addition).is_err());
    }
}
