//! The convergecast at a sensor that has nothing to resolve, which is most of them.
//!
//! Its whole subtree is connected at both ends of the tick, and no region inside it claims an id. So it adds up,
//! and later hands the parent's outcome on unchanged. [`Aggregate`] would give the same messages, more slowly.

use super::{
    aggregate::{Aggregate, Link, LinkRole, children},
    forest::Forest,
    inheritance::{Claimant, OldRegion, OldRegions},
    summary::{Part, Region, Summary},
};
use crate::neighbourhood::Neighbourhood;
use alloc::{boxed::Box, vec::Vec};
use bettinet_node::SensorId;
use smallvec::{SmallVec, smallvec};

/// The children that wait for the outcome.
pub(super) type Relay = SmallVec<[SensorId; 4]>;

/// Whether the sensor may call [`sum`].
pub(super) fn applies(neighbourhood: &Neighbourhood, links: &[Link]) -> bool {
    let indices = links.iter().map(|&(neighbour_index, _)| neighbour_index as usize);
    links.iter().any(|(_, role)| matches!(role, LinkRole::Parent))
        && children(links).all(|(_, child)| child.is_plain())
        && neighbourhood.has_only_joined_links(indices)
}

/// `old` is the region that the sensor was in before the tick.
pub(super) fn sum(
    neighbourhood: &Neighbourhood,
    links: &[Link],
    old: Option<Region>,
) -> (Relay, Box<Summary>) {
    let mut old_regions = OldRegions::default();
    let predecessor =
        old.map(|old| old_regions.add(OldRegion::of_one_sensor(old.id, old.counts), Claimant::Part(0)));
    let mut total = neighbourhood.own_part(predecessor);
    let mut relay = Relay::new();
    for (neighbour_index, child) in children(links) {
        let part = child.parts[0];
        let mut predecessor = None;
        for (index, &old_region) in (0..).zip(&child.old_regions) {
            let own_index = old_regions.add(old_region, Claimant::Part(0));
            if part.is_some_and(|part| part.predecessor == Some(index)) {
                predecessor = Some(own_index);
            }
        }
        let Some(part) = part else { continue };
        let part = Part { predecessor, ..part };
        total = Some(total.map_or(part, |total| total.joined(part, &old_regions)));
        relay.push(neighbourhood.ids[neighbour_index]);
    }

    let claimed = total.as_mut().and_then(|part| part.predecessor.as_mut());
    let old_regions = old_regions.settle(false, { claimed }.as_mut_slice());
    let ports = open_ports(neighbourhood, links);
    let forests = [Forest::connected(1 + ports.len()), Forest::connected(1 + ports.len())];
    let summary = Box::new(Summary { ports, forests, parts: smallvec![total], old_regions });
    debug_assert_eq!(*summary, Aggregate::new(neighbourhood, links, old).1);
    (relay, summary)
}

/// The links outside the tree that have only one end in the subtree.
fn open_ports(neighbourhood: &Neighbourhood, links: &[Link]) -> Vec<[SensorId; 2]> {
    let mut ends: SmallVec<[[SensorId; 2]; 8]> = SmallVec::new();
    for (neighbour_index, role) in links {
        match role {
            LinkRole::Parent => {}
            LinkRole::Child(child) => ends.extend_from_slice(&child.ports),
            _ => ends.push(neighbourhood.port(*neighbour_index as usize)),
        }
    }
    if ends.is_empty() {
        return Vec::new();
    }
    ends.sort_unstable();
    ends.chunk_by(|a, b| a == b)
        .filter(|same_link| same_link.len() != 2)
        .map(|same_link| same_link[0])
        .collect()
}
