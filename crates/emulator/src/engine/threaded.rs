//! The tokio runtime with its sensor, broadcaster and collector tasks, driven from the caller's thread.

use super::{
    Driver,
    actors::{Actors, WORKER, Workplace, lock},
};
use crate::{
    Error, Inspection, Sample,
    broadcaster::{Broadcaster, Mortality},
    collector::Collector,
    record::{Load, TickRecord},
    sensor::Bench,
    settings::EngineSettings,
    surroundings::Surroundings,
};
use bettinet_protocol::Protocol;
use bettinet_topology::SensorId;
use std::{
    sync::{
        Arc, Mutex,
        atomic::{AtomicUsize, Ordering},
        mpsc::{Receiver, RecvTimeoutError},
    },
    time::Duration,
};
use tokio::{runtime::Runtime, sync::mpsc};

/// The watchdog looks this often, and only watches: no tick ever waits for it.
const WATCH_INTERVAL: Duration = Duration::from_millis(100);

enum Command {
    Step(Sample),
    Inspect(SensorId),
}

enum Reply {
    /// With the seconds that the collector has worked so far.
    Tick(Box<TickRecord>, f64),
    Inspection(Inspection),
}

pub struct Threaded {
    runtime: Option<Runtime>,
    world: Arc<Surroundings>,
    commands: mpsc::Sender<Command>,
    replies: Receiver<Result<Reply, Error>>,
    workplaces: Arc<[Workplace]>,
    loads: Arc<Mutex<Vec<Load>>>,
    patience: Duration,
    collector_seconds: f64,
}

impl Threaded {
    /// `patience` is how long one sensor may compute without returning.
    pub fn start<P: Protocol>(
        bench: Bench<P>,
        settings: &EngineSettings,
        mortality: Mortality,
        mut collector: Collector,
        patience: Duration,
    ) -> Result<Self, Error> {
        let threads =
            settings.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let started = AtomicUsize::new(0);
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(threads)
            .on_thread_start(move || WORKER.set(started.fetch_add(1, Ordering::Relaxed) % threads))
            .build()
            .map_err(|error| {
                Error::System(format!("cannot start {threads} threads: {error}; lower `--threads`"))
            })?;
        let (world, loads) = (Arc::clone(&bench.world), Arc::default());
        let workplaces: Arc<[Workplace]> = (0..threads).map(|_| Workplace::default()).collect();
        let actors = {
            let _inside = runtime.enter();
            Actors::spawn(bench, settings.capacity, Arc::clone(&workplaces), Arc::clone(&loads))
        };
        let mut broadcaster = Broadcaster::new(actors, Arc::clone(&world), mortality);

        let (commands, mut command_inbox) = mpsc::channel(1);
        let (observations, mut observation_inbox) = mpsc::channel(1);
        let (reply, replies) = std::sync::mpsc::channel();
        let collector_reply = reply.clone();
        runtime.spawn(async move {
            while let Some(command) = command_inbox.recv().await {
                match command {
                    Command::Step(sample) => _ = observations.send(broadcaster.run_tick(sample).await).await,
                    Command::Inspect(sensor) => {
                        _ = reply.send(broadcaster.inspect(sensor).await.map(Reply::Inspection))
                    }
                }
            }
        });
        runtime.spawn(async move {
            while let Some(observed) = observation_inbox.recv().await {
                let record = observed.map(|observation| Box::new(collector.check(observation)));
                _ = collector_reply.send(record.map(|record| Reply::Tick(record, collector.seconds())));
            }
        });
        let runtime = Some(runtime);
        Ok(Self { runtime, world, commands, replies, workplaces, loads, patience, collector_seconds: 0.0 })
    }

    fn ask(&mut self, command: Command) -> Result<Reply, Error> {
        let gone = || Error::System("the emulator's own tasks have ended; this is a bug in bettinet".into());
        self.world.check()?;
        self.commands.try_send(command).map_err(|_| gone())?;
        let mut watched = vec![(None, Duration::ZERO); self.workplaces.len()];
        loop {
            match self.replies.recv_timeout(WATCH_INTERVAL) {
                Ok(reply) => return reply,
                Err(RecvTimeoutError::Disconnected) => return Err(gone()),
                Err(RecvTimeoutError::Timeout) if self.commands.is_closed() => return Err(gone()),
                Err(RecvTimeoutError::Timeout) => self.watch(&mut watched)?,
            }
        }
    }

    /// Counts looks and not wall time, so that a suspended process is not taken for a stuck sensor.
    fn watch(&self, watched: &mut [(Option<(u64, SensorId)>, Duration)]) -> Result<(), Error> {
        for (workplace, (last, unchanged)) in self.workplaces.iter().zip(watched) {
            let running = workplace.running();
            *unchanged = if std::mem::replace(last, running) == running {
                *unchanged + WATCH_INTERVAL
            } else {
                Duration::ZERO
            };
            if let Some((_, sensor)) = running.filter(|_| *unchanged >= self.patience) {
                let symptom =
                    format!("one call has not returned for {:?}; look for an endless loop", self.patience);
                self.world.halt(self.world.stuck(sensor, symptom));
            }
        }
        self.world.check()
    }

    /// Signals every task to stop, and waits until each has gone unless one cannot.
    fn shut_down(&mut self) {
        self.world.halt(Error::Interrupted);
        if let Some(runtime) = self.runtime.take() {
            let is_stuck = matches!(self.world.check(), Err(Error::Stuck { .. }));
            runtime.shutdown_timeout(if is_stuck { Duration::ZERO } else { Duration::from_secs(30) });
        }
    }
}

impl Driver for Threaded {
    fn step(&mut self, sample: Sample) -> Result<TickRecord, Error> {
        let Reply::Tick(record, seconds) = self.ask(Command::Step(sample))? else {
            unreachable!("one question at a time")
        };
        self.collector_seconds = seconds;
        Ok(*record)
    }

    fn inspect(&mut self, sensor: SensorId) -> Result<Inspection, Error> {
        let Reply::Inspection(inspection) = self.ask(Command::Inspect(sensor))? else {
            unreachable!("one question at a time")
        };
        Ok(inspection)
    }

    fn finish(mut self: Box<Self>) -> (Vec<Load>, f64) {
        self.shut_down();
        (std::mem::take(&mut lock(&self.loads)), self.collector_seconds)
    }
}

impl Drop for Threaded {
    fn drop(&mut self) {
        self.shut_down();
    }
}
