//! What a comparison has measured. A shard stores it as JSON.

use bettinet_record::{Shard, Summary, Tally};
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub struct Results {
    pub plan: Plan,
    /// Sorted by id.
    pub runs: Vec<RunResult>,
}

impl Results {
    pub(crate) fn new(plan: Plan, mut runs: Vec<RunResult>) -> Self {
        runs.sort_by_key(|run| run.id);
        for on_one_input in
            runs.chunk_by_mut(|a, b| (a.id.size, a.id.seed_offset) == (b.id.size, b.id.seed_offset))
        {
            average_latencies(on_one_input);
        }
        Self { plan, runs }
    }
}

/// A design that reports in fewer ticks would otherwise be timed on other work than its rivals.
fn average_latencies(runs: &mut [RunResult]) {
    let is_timed = |run: &&RunResult| !run.is_over_budget() && run.latencies_ms.iter().any(Option::is_some);
    let timed: Vec<&RunResult> = runs.iter().filter(is_timed).collect();
    let ticks = 0..timed.iter().map(|run| run.latencies_ms.len()).min().unwrap_or(0);
    let common: Vec<usize> =
        ticks.filter(|&tick| timed.iter().all(|run| run.latencies_ms[tick].is_some())).collect();
    for run in runs {
        let total: Option<u64> = common.iter().map(|&tick| *run.latencies_ms.get(tick)?).sum();
        run.latency_ms = total.filter(|_| !common.is_empty()).map(|total| total as f64 / common.len() as f64);
    }
}

/// What is compared. Shards belong together if theirs are equal.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub version: String,
    pub contenders: Vec<Entrant>,
    pub seeds: u32,
    /// One for each size and place of the base station.
    pub scenarios: Vec<Value>,
    /// Of the network and the samples at the first size and seed.
    pub input_digest: u32,
}

/// A contender as the results know it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Entrant {
    pub name: String,
    /// How it does less than the job that is compared, if it does.
    pub lesser_job: Option<String>,
    pub has_small_budget: bool,
    /// It just sends the readings.
    #[serde(default)]
    pub is_baseline: bool,
    #[serde(default)]
    pub has_betti_at_base_station: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct RunId {
    /// An index into the plan's scenarios.
    pub size: usize,
    pub seed_offset: u32,
    /// An index into the plan's contenders.
    pub contender: usize,
}

impl Plan {
    /// The runs of a shard. The contenders take turns to go first, so that no shard gets only the slowest.
    pub fn runs_of(&self, shard: Shard) -> impl Iterator<Item = RunId> + use<> {
        let seeds = self.seeds;
        let contenders = self.contenders.len();
        let inputs = (0..self.scenarios.len()).flat_map(move |size| (0..seeds).map(move |seed| (size, seed)));
        let runs = inputs.enumerate().flat_map(move |(first, (size, seed_offset))| {
            (0..contenders).map(move |turn| RunId {
                size,
                seed_offset,
                contender: (first + turn) % contenders,
            })
        });
        runs.skip(shard.index as usize - 1).step_by(shard.count as usize)
    }
}

/// One contender's run on one input.
#[derive(Clone, Serialize, Deserialize)]
pub struct RunResult {
    pub id: RunId,
    pub seed: u64,
    /// The most transmissions of one sensor.
    pub busiest_transmissions: u64,
    /// On a shared radio, the mean time until a tick's last report came, or without a base station until it settled.
    /// It is over the ticks in which every contender had one, and is set by [`Results::new`].
    pub latency_ms: Option<f64>,
    /// That time in each tick that was right and had one.
    #[serde(default)]
    pub latencies_ms: Vec<Option<u64>>,
    pub summary: Summary,
}

impl RunResult {
    /// A run stops early only at its budget; any other failure ends the comparison.
    pub fn is_over_budget(&self) -> bool {
        self.summary.stopped.is_some()
    }

    pub fn tally(&self) -> Tally {
        self.summary.tally()
    }

    pub fn fails(&self, is_strict: bool) -> bool {
        self.tally().fails(is_strict) || (is_strict && self.is_over_budget())
    }
}
