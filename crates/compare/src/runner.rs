//! Runs a sweep's runs, several at once.

use crate::{
    Error,
    results::{Results, RunId, RunResult},
    sweep::{Input, Sweep},
};
use bettinet_emulator::{Emulation, Options};
use bettinet_record::{Shard, TickRecord, Verdict};
use std::{
    sync::{Arc, Mutex, PoisonError, mpsc},
    thread,
};
use tokio_util::sync::CancellationToken;

/// The runs yet to begin. Those with the same input follow each other, so only the latest input is kept.
struct Queue {
    runs: std::vec::IntoIter<RunId>,
    input: Arc<Input>,
    input_of: RunId,
}

struct Runner<'a> {
    sweep: &'a Sweep,
    queue: Mutex<Queue>,
    threads_per_run: usize,
    stop: CancellationToken,
}

/// What the user may be told while a sweep runs.
pub enum Update<'a> {
    /// On the input.
    Note(&'a str),
    Progress {
        done: usize,
        total: usize,
    },
}

/// Returns the runs that ended, and the failure that kept the others from it.
pub fn run(
    sweep: &Sweep,
    shard: Option<Shard>,
    jobs: Option<usize>,
    interrupt: &CancellationToken,
    show: &mut dyn FnMut(Update),
) -> Result<(Results, Result<(), Error>), Error> {
    let stop = interrupt.child_token();
    let input = sweep.input(RunId::default())?;
    for note in &input.notes {
        show(Update::Note(note));
    }
    let plan = sweep.plan(&input);
    let ids: Vec<RunId> = plan.runs_of(shard.unwrap_or(Shard { index: 1, count: 1 })).collect();
    let total = ids.len();
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let jobs = jobs.unwrap_or_else(|| sweep.runs_that_fit(cores, &input)).min(total).max(1);
    let queue = Queue { runs: ids.into_iter(), input: Arc::new(input), input_of: RunId::default() };
    let runner = Runner { sweep, queue: Mutex::new(queue), threads_per_run: (cores / jobs).max(1), stop };

    let mut runs = Vec::new();
    let mut ended = Ok(());
    thread::scope(|scope| {
        let (sender, outcomes) = mpsc::channel();
        for _ in 0..jobs {
            let runner = &runner;
            let results = sender.clone();
            if let Err(error) = thread::Builder::new().spawn_scoped(scope, move || runner.work(&results)) {
                _ = sender
                    .send(Err(Error::Input(format!("no thread can be started: {error}; lower `--jobs`"))));
            }
        }
        drop(sender);
        for outcome in outcomes {
            match outcome {
                Ok(run) => runs.push(run),
                // Later failures are only the effect of stopping.
                Err(failure) if ended.is_ok() => {
                    ended = Err(failure);
                    runner.stop.cancel();
                }
                Err(_) => {}
            }
            show(Update::Progress { done: runs.len(), total });
        }
    });
    Ok((Results::new(plan, runs), ended))
}

impl Runner<'_> {
    fn work(&self, outcomes: &mpsc::Sender<Result<RunResult, Error>>) {
        while let Some(next) = self.next_run().transpose() {
            let outcome = next.and_then(|(id, input)| self.run_one(id, &input));
            let has_failed = outcome.is_err();
            _ = outcomes.send(outcome);
            if has_failed {
                return;
            }
        }
    }

    fn next_run(&self) -> Result<Option<(RunId, Arc<Input>)>, Error> {
        let mut queue = self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(id) = queue.runs.next() else { return Ok(None) };
        if self.stop.is_cancelled() {
            return Err(Error::Interrupted);
        }
        let input_of = RunId { contender: 0, ..id };
        if input_of != queue.input_of {
            queue.input = Arc::new(self.sweep.input(id)?);
            queue.input_of = input_of;
        }
        Ok(Some((id, Arc::clone(&queue.input))))
    }

    /// A run that passes its budget is a result; any other failure ends the comparison.
    fn run_one(&self, id: RunId, input: &Input) -> Result<RunResult, Error> {
        let contender = &self.sweep.contenders[id.contender];
        let mut settings = contender.settings(input);
        settings.engine.threads.get_or_insert(self.threads_per_run);
        let named =
            |cause| Error::Run { contender: contender.firmware.name().into(), seed: settings.seed, cause };
        let options = Options { interrupt: self.stop.clone(), ..Options::default() };
        let network = Arc::clone(&input.network);
        let mut emulation =
            Emulation::start_with(network, &contender.firmware, &settings, options).map_err(named)?;
        let mut latencies = Vec::new();
        for sample in &input.samples {
            match emulation.step(sample.clone()) {
                Ok(tick) if tick.radio.is_some() => latencies.push(latency_ms(&tick)),
                Ok(_) => {}
                Err(bettinet_emulator::Error::Budget { .. }) => break,
                Err(error) => return Err(named(error)),
            }
        }
        let mut summary = emulation.finish();
        // A sweep may have many thousands of runs, so nothing per sensor is kept.
        let loads = std::mem::take(&mut summary.loads);
        summary.radio_loads = Vec::new();
        Ok(RunResult {
            id,
            seed: settings.seed,
            busiest_transmissions: loads.iter().map(|load| load.transmissions).max().unwrap_or(0),
            latency_ms: None,
            latencies_ms: latencies,
            summary,
        })
    }
}

/// A wrong tick has none: its answer never came.
fn latency_ms(tick: &TickRecord) -> Option<u64> {
    let has_flip = !(tick.turned_on.is_empty() && tick.turned_off.is_empty());
    let latency_ms = tick.sink.as_ref().map_or(tick.settle_ms.filter(|_| has_flip), |sink| sink.latency_ms);
    latency_ms.filter(|_| tick.verdict == Verdict::Ok)
}
