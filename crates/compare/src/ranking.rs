//! Which contenders may be ranked at one size, and which of them lead.

use crate::{
    measure::{Measure, Spread},
    results::{Entrant, Results, RunResult},
    row::Row,
};
use bettinet_record::RadioSummary;

/// Means that differ by at most this share are a tie.
const TIE: f64 = 0.01;

/// All contenders at one size, with the base station in one place.
pub struct Comparison<'a> {
    pub standings: Vec<Standing<'a>>,
    pub seeds: u32,
    /// Every contender has run with every seed.
    pub is_finished: bool,
}

pub struct Standing<'a> {
    pub entrant: &'a Entrant,
    /// By seed.
    pub runs: Vec<&'a RunResult>,
    pub row: Row,
}

/// The best by one measure.
pub struct Lead<'a> {
    pub measure: Measure,
    /// The best mean first, then those that cannot be told apart from it.
    pub leaders: Vec<&'a Standing<'a>>,
    /// Some leader's mean is more than a tie behind, but it is not behind with every seed.
    pub is_within_spread: bool,
    pub runner_up: Option<&'a Standing<'a>>,
}

impl Standing<'_> {
    pub fn name(&self) -> &str {
        &self.entrant.name
    }

    /// Whether a sensor died or a link was down.
    pub fn has_failures(&self) -> bool {
        self.runs
            .iter()
            .any(|run| ["death", "outage"].iter().any(|&fault| run.summary.faults.contains_key(fault)))
    }

    /// Why it is not ranked, as a phrase that follows its name.
    pub fn exclusion(&self) -> Option<&str> {
        let row = &self.row;
        // No design is right while it has yet to notice a death, so the share of exact ticks is shown instead.
        let has_failures = self.has_failures();
        let reasons = [
            (row.mismatches > 0, "gave wrong answers"),
            (row.partial > 0 && !has_failures, "had sensors cut off from the base station"),
            (row.over_budget > 0, "stopped at its budget, which `--budget` can raise"),
            (row.overruns > 0 && !has_failures, "overran its slots or its interval"),
            (row.recovering > 0 && !has_failures, "was wrong for a while"),
            (row.ticks_behind > 0, "fell behind the field"),
            (row.verified == 0 && self.entrant.lesser_job.is_none(), "had no tick right"),
        ];
        let reason = reasons.into_iter().find(|&(applies, _)| applies).map(|(_, reason)| reason);
        reason.or(self.entrant.lesser_job.as_deref())
    }

    /// `None` too for a run that was cut short, since its figures would look cheap.
    pub fn spread(&self, measure: Measure) -> Option<Spread> {
        measure.spread(&self.runs).filter(|_| self.row.over_budget == 0)
    }

    /// Seeds change the field far more than they change the order, so the same seeds are set side by side.
    fn beats_with_every_seed(&self, other: &Self, measure: Measure) -> bool {
        let pairs = self.runs.iter().zip(&other.runs);
        let mut values = pairs.filter_map(|(own, other)| measure.of(own).zip(measure.of(other)));
        values.all(|(own, other)| measure.cost(own) < measure.cost(other))
    }
}

impl<'a> Comparison<'a> {
    /// Leaves out sizes and contenders that have no run yet.
    pub fn each_size(results: &'a Results) -> Vec<Self> {
        let plan = &results.plan;
        let mut comparisons = Vec::new();
        for of_size in results.runs.chunk_by(|a, b| a.id.size == b.id.size) {
            let mut standings = Vec::new();
            for (contender, entrant) in plan.contenders.iter().enumerate() {
                let runs: Vec<_> = of_size.iter().filter(|run| run.id.contender == contender).collect();
                if !runs.is_empty() {
                    standings.push(Standing { entrant, row: Row::new(&entrant.name, &runs), runs });
                }
            }
            let is_finished = of_size.len() == plan.contenders.len() * plan.seeds as usize;
            comparisons.push(Self { standings, seeds: plan.seeds, is_finished });
        }
        comparisons
    }

    pub fn sensors(&self) -> usize {
        self.standings[0].row.sensors
    }

    pub fn base_station(&self) -> Option<&str> {
        self.standings.iter().find_map(|standing| standing.row.sink.as_deref())
    }

    pub fn radio(&self) -> Option<&RadioSummary> {
        self.standings[0].runs[0].summary.radio.as_ref()
    }

    pub fn has_failures(&self) -> bool {
        self.standings.iter().any(Standing::has_failures)
    }

    pub fn measures(&self) -> Vec<Measure> {
        Measure::ALL.into_iter().filter(|measure| self.radio().is_some() || !measure.needs_radio()).collect()
    }

    pub fn ranked(&self) -> impl Iterator<Item = &Standing<'a>> {
        self.standings.iter().filter(|standing| self.is_finished && standing.exclusion().is_none())
    }

    /// `None` if no contender that may be ranked has the measure.
    pub fn lead(&self, measure: Measure) -> Option<Lead<'_>> {
        let mut by_cost = Vec::new();
        for standing in self.ranked() {
            if let Some(spread) = standing.spread(measure) {
                by_cost.push((measure.cost(spread.mean), standing));
            }
        }
        by_cost.sort_by(|a, b| a.0.total_cmp(&b.0));
        let &(least, best) = by_cost.first()?;
        let mut lead = Lead { measure, leaders: Vec::new(), is_within_spread: false, runner_up: None };
        for (cost, standing) in by_cost {
            if cost <= least * (1.0 + TIE) {
                lead.leaders.push(standing);
            } else if best.beats_with_every_seed(standing, measure) {
                lead.runner_up.get_or_insert(standing);
            } else {
                lead.leaders.push(standing);
                lead.is_within_spread = true;
            }
        }
        Some(lead)
    }

    pub fn leads(&self) -> Vec<Lead<'_>> {
        self.measures().into_iter().filter_map(|measure| self.lead(measure)).collect()
    }
}

impl Lead<'_> {
    pub fn includes(&self, standing: &Standing) -> bool {
        self.leaders.iter().any(|leader| std::ptr::eq(leader.entrant, standing.entrant))
    }

    pub fn names(&self) -> Vec<&str> {
        self.leaders.iter().map(|leader| leader.name()).collect()
    }
}
