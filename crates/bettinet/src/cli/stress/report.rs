//! How a campaign ended, for `text` and `json` to write out.

use bettinet_stress::{Campaign, CampaignResult, Coverage, ShrinkResult};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Passed,
    Failed,
    /// A budget ended the search before it had tried all that was asked for.
    Incomplete,
    Interrupted,
}

impl Status {
    pub fn of(result: &CampaignResult, campaign: &Campaign, is_one_case: bool) -> Self {
        let is_capped = campaign.last_case.zip(campaign.plan.cases()).is_some_and(|(last, all)| last < all);
        let is_cut_short = campaign.cases().is_some_and(|cases| result.cases < cases);
        if result.counterexample.is_some() {
            Self::Failed
        } else if campaign.interrupt.is_cancelled() {
            Self::Interrupted
        } else if (is_capped && !is_one_case) || is_cut_short || result.unfinished > 0 {
            Self::Incomplete
        } else {
            Self::Passed
        }
    }
}

/// All that there is to say about a campaign.
pub struct Report<'a> {
    pub campaign: &'a Campaign,
    pub result: CampaignResult,
    pub status: Status,
    pub seconds: f64,
    pub failure: Option<SavedFailure>,
    /// With `--case`, the command that runs it.
    pub case_replay: Option<String>,
}

pub struct SavedFailure {
    pub shrunk: ShrinkResult,
    pub file: PathBuf,
    /// The case before it was shrunk.
    pub original: PathBuf,
    pub replay: String,
}

impl Report<'_> {
    /// Each protocol's coverage, with what it never reached.
    pub fn protocols(&self) -> Vec<(&str, Coverage, Vec<String>)> {
        let plan = &self.campaign.plan;
        let families = plan.candidates.chunk_by(|a, b| a.family() == b.family()).map(|same| &same[0]);
        let covered = families.map(|candidate| {
            let coverage = self.result.coverage.get(candidate.family()).cloned().unwrap_or_default();
            let missing = coverage.never_reached(plan, candidate);
            (candidate.family(), coverage, missing)
        });
        covered.collect()
    }

    pub fn ticks(&self) -> u64 {
        self.result.coverage.values().map(|coverage| coverage.ticks).sum()
    }
}
