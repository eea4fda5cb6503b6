//! The verdict on a whole run. Every command and format takes it from here, so that none can call a run
//! verified that another does not.

use crate::{
    TickRecord, Verdict,
    text::{counted, grouped},
};
use serde::Serialize;
use std::ops::AddAssign;

/// A run's result in one word, the best first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// The run reached its end, every tick is `ok`, and no sensor was ever behind its reading.
    Verified,
    /// Some ticks are `ok`, and the others are `recovering`, `overrun`, `unchecked` or behind the field.
    Degraded,
    /// No tick is `ok`, some tick is `partial`, or the run stopped early.
    #[default]
    Unverified,
    /// Some tick was wrong, with no excuse.
    Mismatch,
}

/// The ticks of one run or of several, counted by verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub verified: u64,
    pub mismatches: u64,
    pub recovering: u64,
    pub overruns: u64,
    pub partial: u64,
    pub unchecked: u64,
    /// Ticks, of any verdict, on which some sensor had yet to act on its reading.
    pub behind: u64,
    pub stopped_early: bool,
    /// What a stream brought but no tick saw. The ticks are checked on the rest, so this changes no status.
    pub left_out: u64,
    /// Outages in which readings of a stream may have been lost.
    pub sessions_lost: u64,
}

impl Tally {
    pub fn add(&mut self, tick: &TickRecord) {
        match tick.verdict {
            Verdict::Ok => self.verified += 1,
            Verdict::Mismatch => self.mismatches += 1,
            Verdict::Recovering => self.recovering += 1,
            Verdict::Overrun => self.overruns += 1,
            Verdict::Partial => self.partial += 1,
            Verdict::Unchecked => self.unchecked += 1,
        }
        self.behind += u64::from(!tick.pending.is_empty());
    }

    pub fn ticks(&self) -> u64 {
        self.verified + self.mismatches + self.recovering + self.overruns + self.partial + self.unchecked
    }

    pub fn status(&self) -> Status {
        if self.mismatches > 0 {
            Status::Mismatch
        } else if self.verified == 0 || self.partial > 0 || self.stopped_early {
            Status::Unverified
        } else if self.verified < self.ticks() || self.behind > 0 {
            Status::Degraded
        } else {
            Status::Verified
        }
    }

    /// Whether the ticks that ran make a command exit with status 1: a mismatch, a partial tick, or not
    /// one `ok` among them. With `is_strict`, any tick that is not `ok` does.
    pub fn fails(&self, is_strict: bool) -> bool {
        let has_excused_ticks = self.recovering + self.overruns > 0;
        let has_failed_ticks = self.mismatches + self.partial > 0 || (is_strict && self.unchecked > 0);
        has_failed_ticks || (has_excused_ticks && (is_strict || self.verified == 0))
    }

    /// What keeps the run from being verified; `None` if nothing does.
    pub fn shortfall(&self) -> Option<String> {
        let ticks = counted(self.ticks(), "tick");
        let mut causes = Vec::new();
        if self.mismatches > 0 {
            causes.push(counted(self.mismatches, "mismatch"));
        }
        if self.overruns > 0 {
            causes.push(counted(self.overruns, "overrun"));
        }
        if self.recovering > 0 {
            causes.push(format!("{} recovering from faults", grouped(self.recovering)));
        }
        if self.partial > 0 {
            causes.push(format!("{} partial at the base station", grouped(self.partial)));
        }
        let mut clauses = Vec::new();
        if self.stopped_early {
            clauses.push(format!("stopped early, after {ticks}"));
        } else if self.ticks() == 0 {
            clauses.push("no tick ran".into());
        }
        if !causes.is_empty() {
            let wrong = grouped(self.ticks() - self.verified - self.unchecked);
            clauses.push(format!("{wrong} of {ticks} wrong: {}", causes.join(", ")));
        }
        if self.unchecked > 0 {
            clauses.push(format!("nothing to check on {} of {ticks}", grouped(self.unchecked)));
        }
        if self.behind > 0 {
            clauses.push(format!("behind the field on {} of {ticks}", grouped(self.behind)));
        }
        (!clauses.is_empty()).then(|| clauses.join("; "))
    }

    /// The result in a line. Only a run without a shortfall has the word "verified" in it.
    pub fn headline(&self) -> String {
        let mut line = self.shortfall().unwrap_or_else(|| {
            format!("{} of {} verified, no mismatch", grouped(self.verified), counted(self.ticks(), "tick"))
        });
        if self.left_out > 0 {
            line += &format!("; {} of the stream left out", counted(self.left_out, "reading"));
        }
        if self.sessions_lost > 0 {
            line += &format!("; readings may be missing from {}", counted(self.sessions_lost, "outage"));
        }
        line
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.verified += other.verified;
        self.mismatches += other.mismatches;
        self.recovering += other.recovering;
        self.overruns += other.overruns;
        self.partial += other.partial;
        self.unchecked += other.unchecked;
        self.behind += other.behind;
        self.stopped_early |= other.stopped_early;
        self.left_out += other.left_out;
        self.sessions_lost += other.sessions_lost;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_run_without_any_shortfall_is_called_verified() {
        for bits in 0..256 {
            let has = |bit: u64| bits >> bit & 1;
            let tally = Tally {
                verified: has(0),
                mismatches: has(1),
                recovering: has(2),
                overruns: has(3),
                partial: has(6),
                unchecked: has(7),
                behind: has(4),
                stopped_early: has(5) == 1,
                ..Tally::default()
            };
            assert_eq!(tally.status() == Status::Verified, bits == 1, "{tally:?}");
            assert_eq!(tally.headline().contains("verified"), bits == 1, "{tally:?}");
        }
    }

    #[test]
    fn excused_ticks_fail_a_run_if_it_is_strict_or_has_no_others() {
        let degraded = Tally { verified: 1, recovering: 57, overruns: 2, ..Tally::default() };
        assert_eq!(degraded.headline(), "59 of 60 ticks wrong: 2 overruns, 57 recovering from faults");
        assert!(!degraded.fails(false));
        assert!(degraded.fails(true));
        assert!(Tally { verified: 0, ..degraded }.fails(false));
    }
}
