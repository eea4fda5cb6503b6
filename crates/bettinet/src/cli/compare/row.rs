use bettinet_record::{Status, Summary, Tally, text::counted};
use serde::Serialize;

/// One contender at one size, added up over the seeds.
#[derive(Default, Serialize)]
pub struct Row {
    pub protocol: String,
    pub sensors: usize,
    pub runs: u32,
    /// Runs that stopped at a tick over the budget. Their earlier ticks are in the sums.
    pub over_budget: u32,
    pub ticks: u64,
    /// Ticks with the sampled field's Betti numbers.
    pub ticks_correct: u64,
    pub mismatches: u64,
    pub ticks_behind: u64,
    pub longest_lag: u32,
    pub rounds_per_tick: f64,
    pub slots_per_tick: f64,
    pub messages: u64,
    pub bytes: u64,
    /// The most that one sensor sent in one run.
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
    /// Each run's own, since one that fails must not be hidden by another seed.
    #[serde(skip)]
    tallies: Vec<Tally>,
    #[serde(skip)]
    rounds: u64,
    #[serde(skip)]
    slots: u64,
}

impl Row {
    pub fn new(protocol: &str) -> Self {
        Self { protocol: protocol.into(), ..Self::default() }
    }

    pub fn fails(&self, is_strict: bool) -> bool {
        self.tallies.iter().any(|tally| tally.fails(is_strict) || (is_strict && tally.stopped_early))
    }

    fn add_verdict(&mut self, run: Tally) {
        self.tallies.push(run);
        let mut total = Tally::default();
        for &tally in &self.tallies {
            total += tally;
        }
        self.verified = total.verified;
        self.mismatches = total.mismatches;
        self.recovering = total.recovering;
        self.overruns = total.overruns;
        self.partial = total.partial;
        self.ticks_behind = total.behind;
        self.status = total.status();
        self.result = total.shortfall().unwrap_or("verified".into());
        if self.over_budget > 0 {
            let runs = counted(self.runs, "run");
            self.result = format!("over budget in {} of {runs}: {}", self.over_budget, self.result);
        }
    }

    pub fn add(&mut self, run: &Summary) {
        self.sensors = run.sensors;
        self.runs += 1;
        self.over_budget += u32::from(run.stopped.is_some());
        self.ticks += u64::from(run.ticks);
        self.ticks_correct += u64::from(run.ticks_correct);
        self.add_verdict(run.tally());
        self.longest_lag = self.longest_lag.max(run.longest_lag);
        self.rounds += run.rounds;
        self.slots += run.slots;
        self.messages += run.messages;
        self.bytes += run.bytes;
        self.busiest = self.busiest.max(run.busiest.as_ref().map_or(0, |busiest| busiest.messages));
        self.floor += run.floor;
        let ratio = |total: u64, per: u64| (total as f64 / per.max(1) as f64 * 100.0).round() / 100.0;
        self.rounds_per_tick = ratio(self.rounds, self.ticks);
        self.slots_per_tick = ratio(self.slots, self.ticks);
        self.ratio_to_floor = (self.floor > 0).then(|| ratio(self.messages, self.floor));
    }
}
