//! Who inherits an old region's id.
//!
//! Each new region claims the id of its largest predecessor, and the largest claimant gets it. An id is
//! handed on only when the wave has met every sensor that held it, so two regions never share one.

use bettinet_node::{Counts, RegionId, SensorId};
use core::cmp::Reverse;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// An old region, as far as a subtree has seen it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct OldRegion {
    pub(super) id: RegionId,
    pub(super) size: u32,
    pub(super) seen: u32,
    /// The best claim among new regions that lie wholly inside the subtree.
    pub(super) successor: Option<Claim>,
}

impl OldRegion {
    pub(super) fn of_one_sensor(id: RegionId, counts: Counts) -> Self {
        Self { id, size: counts.n as u32, seen: 1, successor: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Claim {
    pub(super) size: u32,
    pub(super) lowest_sensor: SensorId,
}

/// Where at this sensor a claim came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Claimant {
    Child(u32),
    /// A region that was completed here.
    Part(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Decision {
    Granted,
    Refused,
    /// The parent's answer with this index decides.
    Open(u32),
}

/// An old region at one sensor, with the source of its best claim and what was decided about that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Entry {
    region: OldRegion,
    best_claimant: Option<Claimant>,
    decision: Decision,
}

/// The old regions that meet at one sensor.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct OldRegions(SmallVec<[Entry; 1]>);

impl OldRegions {
    /// Adds what one source saw of an old region, and returns that region's index here.
    pub fn add(&mut self, region: OldRegion, claimant: Claimant) -> u32 {
        let is_same = |entry: &Entry| entry.region.id == region.id && entry.region.size == region.size;
        let index = self.0.iter().position(is_same).unwrap_or(self.0.len());
        if index == self.0.len() {
            let region = OldRegion { seen: 0, successor: None, ..region };
            self.0.push(Entry { region, best_claimant: None, decision: Decision::Refused });
        }
        self.0[index].region.seen += region.seen;
        if let Some(claim) = region.successor {
            self.claim(index as u32, claim, claimant);
        }
        index as u32
    }

    pub fn claim(&mut self, index: u32, claim: Claim, claimant: Claimant) {
        let entry = &mut self.0[index as usize];
        let strength = |claim: Claim| (claim.size, Reverse(claim.lowest_sensor));
        if Some(strength(claim)) > entry.region.successor.map(strength) {
            entry.region.successor = Some(claim);
            entry.best_claimant = Some(claimant);
        }
    }

    /// The larger of two old regions; of equals, the one with the lower id.
    pub fn larger(&self, a: Option<u32>, b: Option<u32>) -> Option<u32> {
        if a == b {
            return a;
        }
        a.into_iter().chain(b).max_by_key(|&index| {
            let region = self.0[index as usize].region;
            (region.size, Reverse(region.id))
        })
    }

    /// Decides on every old region that nothing outside the subtree can change. Returns the others, and
    /// rewrites `still_claimed` into indices of that list.
    pub fn settle(&mut self, is_root: bool, still_claimed: &mut [&mut u32]) -> SmallVec<[OldRegion; 1]> {
        let mut open = SmallVec::new();
        let mut successors = 0;
        for (index, entry) in self.0.iter_mut().enumerate() {
            let complete = entry.region.seen == entry.region.size;
            let mut claims = still_claimed.iter_mut().filter(|claimed| ***claimed == index as u32).peekable();
            if is_root || (complete && claims.peek().is_none()) {
                entry.decision = if complete { Decision::Granted } else { Decision::Refused };
                continue;
            }
            // A new index is never above the old one, so no later turn of this loop matches it.
            for claimed in claims {
                **claimed = open.len() as u32;
            }
            if entry.region.successor.is_some() {
                entry.decision = Decision::Open(successors);
                successors += 1;
            }
            open.push(entry.region);
        }
        open
    }

    /// The old region's id, if it goes to this claimant. `granted` is the parent's answer.
    pub fn inheritance(&self, index: u32, claimant: Claimant, granted: &[bool]) -> Option<RegionId> {
        let entry = self.0[index as usize];
        let granted = match entry.decision {
            Decision::Open(answer) => granted[answer as usize],
            decision => decision == Decision::Granted,
        };
        (granted && entry.best_claimant == Some(claimant)).then_some(entry.region.id)
    }
}
