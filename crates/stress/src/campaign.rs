//! Runs a plan's cases on several threads, up to the first failure.

use crate::{
    Candidate, Case, Coverage, Plan, Search, Shard, Symptom, Violation, coverage::CoverageRecorder, orders,
};
use bettinet_emulator::{Error, settings::Engine};
use bettinet_record::TickRecord;
use std::{
    collections::BTreeMap,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        mpsc::{self, RecvTimeoutError},
    },
    time::{Duration, Instant},
};
use tokio_util::sync::CancellationToken;

const WATCH_INTERVAL: Duration = Duration::from_millis(100);

/// Which cases of a plan to run, and how.
pub struct Campaign {
    pub plan: Plan,
    pub shard: Shard,
    /// The number of the last case, in any shard.
    pub last_case: Option<u64>,
    /// No case begins after this.
    pub time: Option<Duration>,
    pub jobs: usize,
    /// How long one tick may take before its case counts as stuck.
    pub tick_timeout: Duration,
    pub interrupt: CancellationToken,
}

/// A case that failed, cut off after its first wrong tick.
#[derive(Clone)]
pub struct Counterexample {
    pub number: u64,
    pub candidate: Candidate,
    pub case: Case,
    pub violation: Violation,
    /// The deliveries of the wrong tick, if the search chose them.
    pub deliveries: Vec<String>,
}

#[derive(Default)]
pub struct CampaignResult {
    pub cases: u64,
    /// Cases with more states than their budget.
    pub unfinished: u64,
    /// By protocol.
    pub coverage: BTreeMap<String, Coverage>,
    /// The sum of the CRC-32s of `ticks.jsonl` over the simulator's cases. Those of shards add up.
    pub digest: u32,
    /// The one with the lowest number, whatever the threads did.
    pub counterexample: Option<Counterexample>,
    /// The case that ended last, with its calm ticks.
    pub last_run: Option<(Candidate, Case)>,
}

#[derive(Default)]
struct SharedState {
    result: CampaignResult,
    error: Option<Error>,
    begun: u64,
    /// For each running case, its last finished tick and how long ago the watchdog saw that change.
    running: BTreeMap<u64, (u32, Duration)>,
}

impl SharedState {
    fn fail(&mut self, counterexample: Counterexample) {
        if self.result.counterexample.as_ref().is_none_or(|first| counterexample.number < first.number) {
            self.result.counterexample = Some(counterexample);
        }
    }
}

fn lock(shared: &Mutex<SharedState>) -> MutexGuard<'_, SharedState> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Campaign {
    /// How many cases this shard is to run; `None` if only time ends it.
    pub fn cases(&self) -> Option<u64> {
        let last = self.last_case.into_iter().chain(self.plan.cases()).min()?;
        Some(last.checked_sub(self.shard.index).map_or(0, |beyond| beyond / self.shard.count + 1))
    }

    /// `progress` is told now and then how many cases are done. An interrupt is no error.
    pub fn run(self: &Arc<Self>, mut progress: impl FnMut(u64)) -> Result<CampaignResult, Error> {
        let shared = Arc::new(Mutex::new(SharedState::default()));
        let began = Instant::now();
        let (working, all_ended) = mpsc::channel::<()>();
        let mut workers = Vec::new();
        for _ in 0..self.jobs {
            let campaign = Arc::clone(self);
            let shared = Arc::clone(&shared);
            let working = working.clone();
            // Not scoped, since a sensor in an endless loop takes its thread with it.
            let spawned = std::thread::Builder::new().spawn(move || {
                campaign.work(&shared, began);
                drop(working);
            });
            workers.push(spawned.map_err(|error| {
                Error::System(format!("cannot start {} threads: {error}; lower `--jobs`", self.jobs))
            })?);
        }
        drop(working);
        while all_ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            let mut shared = lock(&shared);
            progress(shared.result.cases);
            self.watch(&mut shared);
            if shared.running.is_empty() && shared.result.counterexample.is_some() {
                return Ok(std::mem::take(&mut shared.result));
            }
        }
        if workers.into_iter().any(|worker| worker.join().is_err()) {
            return Err(Error::System("a case panicked outside a sensor's call; see above".into()));
        }
        let SharedState { result, error, .. } = std::mem::take(&mut *lock(&shared));
        error
            .filter(|error| *error != Error::Interrupted && result.counterexample.is_none())
            .map_or(Ok(result), Err)
    }

    /// Counts looks and not wall time, so that a suspended process is not taken for a stuck one.
    fn watch(&self, shared: &mut SharedState) {
        if matches!(self.plan.search, Search::Orders(..)) {
            return;
        }
        for (_, silence) in shared.running.values_mut() {
            *silence += WATCH_INTERVAL;
        }
        let stuck: Vec<_> =
            shared.running.extract_if(.., |_, (_, silence)| *silence > self.tick_timeout).collect();
        for (number, (finished, _)) in stuck {
            let (candidate, mut case) = self.plan.case(number);
            case.readings.truncate(finished as usize + 1);
            let problem =
                format!("the tick has not ended after {:?}; look for an endless loop", self.tick_timeout);
            let violation =
                Violation { tick: finished + 1, symptom: Symptom::Stuck, problems: vec![problem] };
            shared.fail(Counterexample {
                number,
                candidate: candidate.clone(),
                case,
                violation,
                deliveries: Vec::new(),
            });
        }
    }

    fn work(&self, shared: &Mutex<SharedState>, began: Instant) {
        while let Some(number) = self.next_case(shared, began) {
            let outcome = self.try_case(number, shared);
            let mut shared = lock(shared);
            shared.running.remove(&number);
            shared.error = shared.error.take().or(outcome.err());
        }
    }

    fn next_case(&self, shared: &Mutex<SharedState>, began: Instant) -> Option<u64> {
        let mut shared = lock(shared);
        let is_over = shared.result.counterexample.is_some()
            || shared.error.is_some()
            || self.interrupt.is_cancelled()
            || self.cases().is_some_and(|cases| shared.begun >= cases)
            || self.time.is_some_and(|time| shared.begun > 0 && began.elapsed() >= time);
        let number =
            shared.begun.checked_mul(self.shard.count)?.checked_add(self.shard.index).filter(|_| !is_over)?;
        shared.begun += 1;
        shared.running.insert(number, Default::default());
        Some(number)
    }

    fn try_case(&self, number: u64, shared: &Mutex<SharedState>) -> Result<(), Error> {
        let (candidate, drawn) = self.plan.case(number);
        let mut case = drawn.clone();
        let mut recorder = CoverageRecorder::new(&drawn, candidate);
        let mut digest = crc32fast::Hasher::new();
        let mut watch = |tick: &TickRecord| {
            recorder.add(tick);
            if drawn.settings.engine.kind == Engine::Sim
                && let Ok(line) = serde_json::to_vec(tick)
            {
                digest.update(&line);
                digest.update(b"\n");
            }
            lock(shared).running.entry(number).and_modify(|progress| *progress = (tick.tick, Duration::ZERO));
        };
        let explored = match (&self.plan.search, &candidate.built_in) {
            (Search::Orders(_, states), Some(protocol)) => {
                orders::explore(&case, protocol, *states, &self.interrupt, &mut watch)?
            }
            _ => orders::Explored {
                violation: case.run(&candidate.firmware, &self.interrupt, &mut watch)?,
                ..Default::default()
            },
        };
        recorder.finish(&case);
        recorder.coverage.states = explored.states as u64;
        let mut shared = lock(shared);
        let result = &mut shared.result;
        result.cases += 1;
        result.unfinished += u64::from(explored.is_unfinished);
        result.digest = result.digest.wrapping_add(digest.finalize());
        result.coverage.entry(candidate.family().into()).or_default().merge(&recorder.coverage);
        result.last_run = Some((candidate.clone(), case.clone()));
        if let Some(violation) = explored.violation {
            shared.fail(Counterexample {
                number,
                candidate: candidate.clone(),
                case,
                violation,
                deliveries: explored.deliveries,
            });
        }
        Ok(())
    }
}
