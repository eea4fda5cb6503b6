//! Who inherits an old region's id.
//!
//! Each new region claims the id of its largest parent, and the largest claimant gets it. An id is
//! handed on only when the wave has met every sensor that held it, so it can never be in two places.

use crate::RegionId;
use bettinet_topology::SensorId;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use std::cmp::Reverse;

/// An old region, as far as a subtree has seen it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Estate {
    pub(super) id: RegionId,
    pub(super) size: u32,
    pub(super) seen: u32,
    /// The best claim among new regions that lie wholly inside the subtree.
    pub(super) heir: Option<Claim>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Claim {
    pub(super) size: u32,
    pub(super) founder: SensorId,
}

/// Where at this sensor a claim came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Claimant {
    Child(u32),
    /// A region that was completed here.
    Part(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Ruling {
    Granted,
    Refused,
    /// The parent's answer with this index decides.
    Open(u32),
}

/// The estates that meet at one sensor.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Estates(SmallVec<[(Estate, Option<Claimant>, Ruling); 1]>);

impl Estates {
    /// Adds what one source saw of an estate, and returns the estate's index here.
    pub fn add(&mut self, estate: Estate, claimant: Claimant) -> u32 {
        let known = self.0.iter().position(|(known, ..)| (known.id, known.size) == (estate.id, estate.size));
        let index = known.unwrap_or_else(|| {
            self.0.push((Estate { seen: 0, heir: None, ..estate }, None, Ruling::Refused));
            self.0.len() - 1
        });
        self.0[index].0.seen += estate.seen;
        if let Some(claim) = estate.heir {
            self.claim(index as u32, claim, claimant);
        }
        index as u32
    }

    pub fn claim(&mut self, index: u32, claim: Claim, claimant: Claimant) {
        let (estate, best, _) = &mut self.0[index as usize];
        let strength = |claim: Claim| (claim.size, Reverse(claim.founder));
        if Some(strength(claim)) > estate.heir.map(strength) {
            (estate.heir, *best) = (Some(claim), Some(claimant));
        }
    }

    /// The larger of two parents; of equals, the one with the lower id.
    pub fn larger(&self, a: Option<u32>, b: Option<u32>) -> Option<u32> {
        a.into_iter().chain(b).max_by_key(|&index| {
            let estate = self.0[index as usize].0;
            (estate.size, Reverse(estate.id))
        })
    }

    /// Rules on every estate that nothing outside the subtree can change. Returns the others, and
    /// rewrites `still_claimed` into indices of that list.
    pub fn settle(&mut self, is_root: bool, still_claimed: &mut [&mut u32]) -> SmallVec<[Estate; 1]> {
        let (mut open, mut heirs) = (SmallVec::new(), 0);
        for (index, (estate, _, ruling)) in self.0.iter_mut().enumerate() {
            let complete = estate.seen == estate.size;
            let mut claims = still_claimed.iter_mut().filter(|claimed| ***claimed == index as u32).peekable();
            if is_root || (complete && claims.peek().is_none()) {
                *ruling = if complete { Ruling::Granted } else { Ruling::Refused };
                continue;
            }
            // A new index is never above the old one, so no later turn of this loop matches it.
            claims.for_each(|claimed| **claimed = open.len() as u32);
            if estate.heir.is_some() {
                *ruling = Ruling::Open(heirs);
                heirs += 1;
            }
            open.push(*estate);
        }
        open
    }

    /// The estate's id, if it goes to this claimant. `granted` is the parent's answer.
    pub fn inheritance(&self, index: u32, claimant: Claimant, granted: &[bool]) -> Option<RegionId> {
        let (estate, best, ruling) = self.0[index as usize];
        let granted = match ruling {
            Ruling::Open(answer) => granted[answer as usize],
            ruling => ruling == Ruling::Granted,
        };
        (granted && best == Some(claimant)).then_some(estate.id)
    }
}
