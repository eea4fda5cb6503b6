use crate::{
    measure::{Measure, Spread},
    results::RunResult,
};
use bettinet_record::{
    Status, Summary, Tally,
    text::{counted, printable},
};
use serde::Serialize;

/// One contender at one size, added up over the seeds. Scripts may read CSV by position, so new fields go last.
#[derive(Serialize)]
pub struct Row {
    pub protocol: String,
    pub sensors: usize,
    pub runs: usize,
    /// Runs that stopped at a tick over the budget. Their earlier ticks are in the sums.
    pub over_budget: usize,
    pub ticks: u64,
    /// Ticks with the sampled field's Betti numbers.
    pub ticks_correct: u64,
    pub mismatches: u64,
    pub ticks_behind: u64,
    pub longest_lag: u64,
    pub rounds_per_tick: f64,
    pub slots_per_tick: f64,
    pub messages: u64,
    pub bytes: u64,
    /// The most messages that one sensor sent in one run.
    pub busiest: u64,
    pub floor: u64,
    pub ratio_to_floor: Option<f64>,
    pub verified: u64,
    pub recovering: u64,
    pub overruns: u64,
    pub partial: u64,
    pub status: Status,
    /// The result in words.
    pub result: String,
    /// The base station's name, with the first seed.
    pub sink: Option<String>,
    pub transmissions: u64,
    // From here on, the mean of a run, and the least and the most of one.
    transmissions_mean: Option<f64>,
    transmissions_min: Option<f64>,
    transmissions_max: Option<f64>,
    busiest_transmissions: Option<f64>,
    busiest_transmissions_min: Option<f64>,
    busiest_transmissions_max: Option<f64>,
    latency_ms: Option<f64>,
    latency_ms_min: Option<f64>,
    latency_ms_max: Option<f64>,
    lifetime_days: Option<f64>,
    lifetime_days_min: Option<f64>,
    lifetime_days_max: Option<f64>,
    pub ticks_over_period: u64,
    pub longest_tick_ms: u64,
    /// The share of ticks with the verdict `ok`.
    pub exact_share: f64,
    pub deployed: bool,
}

fn ratio(total: u64, per: u64) -> f64 {
    (total as f64 / per.max(1) as f64 * 100.0).round() / 100.0
}

impl Row {
    pub fn new(protocol: &str, runs: &[&RunResult]) -> Self {
        let each = |figure: fn(&Summary) -> u64| runs.iter().map(move |run| figure(&run.summary));
        let sum = |figure: fn(&Summary) -> u64| each(figure).fold(0, u64::saturating_add);
        let most = |figure: fn(&Summary) -> u64| each(figure).max().unwrap_or(0);
        let part = |measure: Measure, part: fn(Spread) -> f64| measure.spread(runs).map(part);

        let mut tally = Tally::default();
        for run in runs {
            tally += run.tally();
        }
        let over_budget = runs.iter().filter(|run| run.is_over_budget()).count();
        let mut result = tally.shortfall().unwrap_or("verified".into());
        if over_budget > 0 {
            result = format!("over budget in {over_budget} of {}: {result}", counted(runs.len(), "run"));
        }
        let ticks = sum(|it| it.ticks.into());
        let messages = sum(|it| it.messages);
        let floor = sum(|it| it.floor);
        let has_floor = floor > 0 && runs.iter().all(|run| run.summary.aims_at_floor());
        Self {
            protocol: printable(protocol).into(),
            sensors: runs.last().map_or(0, |run| run.summary.sensors),
            runs: runs.len(),
            over_budget,
            ticks,
            ticks_correct: sum(|it| it.ticks_correct.into()),
            mismatches: tally.mismatches,
            ticks_behind: tally.behind,
            longest_lag: most(|it| it.longest_lag.into()),
            rounds_per_tick: ratio(sum(|it| it.rounds), ticks),
            slots_per_tick: ratio(sum(|it| it.slots), ticks),
            messages,
            bytes: sum(|it| it.bytes),
            busiest: most(|it| it.busiest.as_ref().map_or(0, |busiest| busiest.messages)),
            floor,
            ratio_to_floor: has_floor.then(|| ratio(messages, floor)),
            verified: tally.verified,
            recovering: tally.recovering,
            overruns: tally.overruns,
            partial: tally.partial,
            status: tally.status(),
            result,
            sink: runs.iter().find_map(|run| Some(printable(&run.summary.sink.as_ref()?.name).into())),
            transmissions: sum(|it| it.transmissions),
            transmissions_mean: part(Measure::Transmissions, |it| it.mean),
            transmissions_min: part(Measure::Transmissions, |it| it.min),
            transmissions_max: part(Measure::Transmissions, |it| it.max),
            busiest_transmissions: part(Measure::Load, |it| it.mean),
            busiest_transmissions_min: part(Measure::Load, |it| it.min),
            busiest_transmissions_max: part(Measure::Load, |it| it.max),
            latency_ms: part(Measure::Latency, |it| it.mean),
            latency_ms_min: part(Measure::Latency, |it| it.min),
            latency_ms_max: part(Measure::Latency, |it| it.max),
            lifetime_days: part(Measure::Lifetime, |it| it.mean),
            lifetime_days_min: part(Measure::Lifetime, |it| it.min),
            lifetime_days_max: part(Measure::Lifetime, |it| it.max),
            ticks_over_period: sum(|it| it.radio.as_ref().map_or(0, |radio| radio.ticks_over_period.into())),
            longest_tick_ms: most(|it| it.radio.as_ref().map_or(0, |radio| radio.longest_tick_ms)),
            exact_share: tally.verified as f64 / ticks.max(1) as f64,
            deployed: runs.iter().all(|run| run.summary.deployed),
        }
    }
}
