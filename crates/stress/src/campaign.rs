//! Runs a plan's cases on several threads, up to the first failure.

use crate::{Case, Contender, Coverage, Plan, Search, Symptom, Wrong, coverage::Survey, orders};
use bettinet_emulator::{Error, settings::Engine};
use bettinet_record::TickRecord;
use std::{
    collections::BTreeMap,
    str::FromStr,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        mpsc::{self, RecvTimeoutError},
    },
    time::{Duration, Instant},
};
use tokio_util::sync::CancellationToken;

const WATCH_INTERVAL: Duration = Duration::from_millis(100);

/// One of several equal parts of a campaign, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers =
            text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        let shard = numbers.map(|(index, count)| Self { index, count });
        shard
            .filter(|shard| (1..=shard.count).contains(&shard.index))
            .ok_or("give I/N with I from 1 to N, such as 2/8")
    }
}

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
    pub patience: Duration,
    pub interrupt: CancellationToken,
}

/// A case that failed, cut off after its first wrong tick.
#[derive(Clone)]
pub struct Failed {
    pub number: u64,
    pub contender: Contender,
    pub case: Case,
    pub wrong: Wrong,
    /// The deliveries of the wrong tick, if the search chose them.
    pub deliveries: Vec<String>,
}

#[derive(Default)]
pub struct Findings {
    pub cases: u64,
    /// Cases with more states than their budget.
    pub unfinished: u64,
    /// By protocol.
    pub coverage: BTreeMap<String, Coverage>,
    /// The sum of the CRC-32s of `ticks.jsonl` over the simulator's cases. Those of shards add up.
    pub digest: u32,
    /// The one with the lowest number, whatever the threads did.
    pub failed: Option<Failed>,
    /// The case that ended last, with its calm ticks.
    pub last_run: Option<(Contender, Case)>,
}

#[derive(Default)]
struct Board {
    findings: Findings,
    error: Option<Error>,
    begun: u64,
    /// For each running case, its last finished tick and how long ago the watchdog saw that change.
    running: BTreeMap<u64, (u32, Duration)>,
}

impl Board {
    fn fail(&mut self, failed: Failed) {
        if self.findings.failed.as_ref().is_none_or(|first| failed.number < first.number) {
            self.findings.failed = Some(failed);
        }
    }
}

fn lock(board: &Mutex<Board>) -> MutexGuard<'_, Board> {
    board.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Campaign {
    /// How many cases this shard is to run; `None` if only time ends it.
    pub fn cases(&self) -> Option<u64> {
        let last = self.last_case.into_iter().chain(self.plan.cases()).min()?;
        Some(last.checked_sub(self.shard.index).map_or(0, |beyond| beyond / self.shard.count + 1))
    }

    /// `progress` is told now and then how many cases are done. An interrupt is no error.
    pub fn run(self: &Arc<Self>, mut progress: impl FnMut(u64)) -> Result<Findings, Error> {
        let (board, began) = (Arc::new(Mutex::new(Board::default())), Instant::now());
        let (working, all_ended) = mpsc::channel::<()>();
        let mut workers = Vec::new();
        for _ in 0..self.jobs {
            let (campaign, board, working) = (Arc::clone(self), Arc::clone(&board), working.clone());
            // Not scoped, since a sensor in an endless loop takes its thread with it.
            let spawned = std::thread::Builder::new().spawn(move || {
                campaign.work(&board, began);
                drop(working);
            });
            workers.push(spawned.map_err(|error| {
                Error::System(format!("cannot start {} threads: {error}; lower `--jobs`", self.jobs))
            })?);
        }
        drop(working);
        while all_ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            let mut board = lock(&board);
            progress(board.findings.cases);
            self.watch(&mut board);
            if board.running.is_empty() && board.findings.failed.is_some() {
                return Ok(std::mem::take(&mut board.findings));
            }
        }
        if workers.into_iter().any(|worker| worker.join().is_err()) {
            return Err(Error::System("a case panicked outside a sensor's call; see above".into()));
        }
        let Board { findings, error, .. } = std::mem::take(&mut *lock(&board));
        error
            .filter(|error| *error != Error::Interrupted && findings.failed.is_none())
            .map_or(Ok(findings), Err)
    }

    /// Counts looks and not wall time, so that a suspended process is not taken for a stuck one.
    fn watch(&self, board: &mut Board) {
        if matches!(self.plan.search, Search::Orders(..)) {
            return;
        }
        board.running.values_mut().for_each(|(_, silence)| *silence += WATCH_INTERVAL);
        let stuck: Vec<_> =
            board.running.extract_if(.., |_, (_, silence)| *silence > self.patience).collect();
        for (number, (finished, _)) in stuck {
            let (contender, mut case) = self.plan.case(number);
            case.frames.truncate(finished as usize + 1);
            let problem =
                format!("the tick has not ended after {:?}; look for an endless loop", self.patience);
            let wrong = Wrong { tick: finished + 1, symptom: Symptom::Stuck, problems: vec![problem] };
            board.fail(Failed { number, contender: contender.clone(), case, wrong, deliveries: Vec::new() });
        }
    }

    fn work(&self, board: &Mutex<Board>, began: Instant) {
        while let Some(number) = self.next_case(board, began) {
            let outcome = self.try_case(number, board);
            let mut board = lock(board);
            board.running.remove(&number);
            board.error = board.error.take().or(outcome.err());
        }
    }

    fn next_case(&self, board: &Mutex<Board>, began: Instant) -> Option<u64> {
        let mut board = lock(board);
        let is_over = board.findings.failed.is_some()
            || board.error.is_some()
            || self.interrupt.is_cancelled()
            || self.cases().is_some_and(|cases| board.begun >= cases)
            || self.time.is_some_and(|time| board.begun > 0 && began.elapsed() >= time);
        let number =
            board.begun.checked_mul(self.shard.count)?.checked_add(self.shard.index).filter(|_| !is_over)?;
        board.begun += 1;
        board.running.insert(number, Default::default());
        Some(number)
    }

    fn try_case(&self, number: u64, board: &Mutex<Board>) -> Result<(), Error> {
        let (contender, drawn) = self.plan.case(number);
        let (mut case, mut survey, mut lines) = (drawn.clone(), Survey::new(&drawn, contender), Vec::new());
        let mut watch = |tick: &TickRecord| {
            survey.add(tick);
            if drawn.settings.engine.kind == Engine::Sim && serde_json::to_writer(&mut lines, tick).is_ok() {
                lines.push(b'\n');
            }
            lock(board).running.entry(number).and_modify(|pulse| *pulse = (tick.tick, Duration::ZERO));
        };
        let explored = match (&self.plan.search, &contender.built_in) {
            (Search::Orders(_, states), Some(protocol)) => {
                orders::explore(&case, protocol, *states, &self.interrupt, &mut watch)?
            }
            _ => orders::Explored {
                wrong: case.run(&contender.firmware, &self.interrupt, &mut watch)?,
                ..Default::default()
            },
        };
        survey.coverage.states = explored.states as u64;
        let mut board = lock(board);
        let findings = &mut board.findings;
        findings.cases += 1;
        findings.unfinished += u64::from(explored.is_unfinished);
        findings.digest = findings.digest.wrapping_add(crc32fast::hash(&lines));
        findings.coverage.entry(contender.family().into()).or_default().absorb(&survey.coverage);
        findings.last_run = Some((contender.clone(), case.clone()));
        if let Some(wrong) = explored.wrong {
            board.fail(Failed {
                number,
                contender: contender.clone(),
                case,
                wrong,
                deliveries: explored.deliveries,
            });
        }
        Ok(())
    }
}
