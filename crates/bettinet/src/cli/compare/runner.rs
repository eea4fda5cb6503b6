//! Runs a sweep's runs, several at once.

use super::{
    results::{Results, RunId, RunResult},
    sweep::{Input, Sweep},
};
use crate::cli::{
    Failure, interrupt,
    print::{self, Progress},
};
use bettinet_emulator::{Emulation, Error, Options};
use bettinet_stress::Shard;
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

/// Returns the runs that ended, and the failure that kept the others from it.
pub fn run(
    sweep: &Sweep,
    shard: Option<Shard>,
    jobs: Option<usize>,
) -> Result<(Results, Result<(), Failure>), Failure> {
    let stop = interrupt::on_signal().child_token();
    let input = sweep.input(RunId::default())?;
    for note in &input.notes {
        print::note(note);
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
    let mut progress = Progress::new(true);
    thread::scope(|scope| {
        let (sender, outcomes) = mpsc::channel();
        for _ in 0..jobs {
            let runner = &runner;
            let results = sender.clone();
            if let Err(error) = thread::Builder::new().spawn_scoped(scope, move || runner.work(&results)) {
                _ = sender
                    .send(Err(Failure::Input(format!("no thread can be started: {error}; lower `--jobs`"))));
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
            progress.show(runs.len() as u64, total as u64, "runs");
        }
    });
    runs.sort_by_key(|run| run.id);
    Ok((Results { plan, runs }, ended))
}

impl Runner<'_> {
    fn work(&self, outcomes: &mpsc::Sender<Result<RunResult, Failure>>) {
        while let Some(next) = self.next_run().transpose() {
            let outcome = next.and_then(|(id, input)| self.run_one(id, &input));
            let has_failed = outcome.is_err();
            _ = outcomes.send(outcome);
            if has_failed {
                return;
            }
        }
    }

    fn next_run(&self) -> Result<Option<(RunId, Arc<Input>)>, Failure> {
        let mut queue = self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(id) = queue.runs.next() else { return Ok(None) };
        if self.stop.is_cancelled() {
            return Err(Failure::Interrupted);
        }
        let input_of = RunId { contender: 0, ..id };
        if input_of != queue.input_of {
            queue.input = Arc::new(self.sweep.input(id)?);
            queue.input_of = input_of;
        }
        Ok(Some((id, Arc::clone(&queue.input))))
    }

    /// A run that passes its budget is a result; any other failure ends the comparison.
    fn run_one(&self, id: RunId, input: &Input) -> Result<RunResult, Failure> {
        let contender = &self.sweep.contenders[id.contender];
        let mut settings = contender.settings(input);
        settings.engine.threads.get_or_insert(self.threads_per_run);
        let named = |error: Error| match Failure::from(error) {
            Failure::Network(problem) => Failure::Network(format!(
                "{} with seed {}: {problem}",
                contender.firmware.name(),
                settings.seed
            )),
            failure => failure,
        };
        let options = Options { interrupt: self.stop.clone(), ..Options::default() };
        let network = Arc::clone(&input.network);
        let mut emulation =
            Emulation::start_with(network, &contender.firmware, &settings, options).map_err(named)?;
        let mut latencies = Vec::new();
        for sample in &input.samples {
            match emulation.step(sample.clone()) {
                Ok(tick) => latencies.extend(match tick.sink {
                    Some(sink) => sink.latency_ms,
                    None => tick.settle_ms.filter(|_| !sample.flips.is_empty()),
                }),
                Err(Error::Budget { .. }) => break,
                Err(error) => return Err(named(error)),
            }
        }
        let mut summary = emulation.finish();
        // A sweep may have many thousands of runs, so nothing per sensor is kept.
        let loads = std::mem::take(&mut summary.loads);
        summary.radio_loads = Vec::new();
        let has_latency = summary.radio.is_some() && !latencies.is_empty();
        Ok(RunResult {
            id,
            seed: settings.seed,
            busiest_transmissions: loads.iter().map(|load| load.transmissions).max().unwrap_or(0),
            latency_ms: has_latency.then(|| latencies.iter().sum::<u64>() as f64 / latencies.len() as f64),
            summary,
        })
    }
}
