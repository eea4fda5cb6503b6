//! The tokio runtime with its sensor, broadcaster and collector tasks.

use super::{
    executor::ActorExecutor,
    in_flight::InFlight,
    inboxes::Inboxes,
    medium_task,
    shared::{Shared, WORKER_INDEX, Worker},
    task::SensorTask,
};
use crate::{
    broadcaster::Broadcaster,
    collector::Collector,
    engine::{
        executor::FinalLoads,
        server::{Command, Reply, Server, StartedEngine},
        supervisor::Supervisor,
    },
    error::Error,
    sensor::{Platform, SensorFactory},
    settings::EngineSettings,
    shared_radio::RadioMedium,
};
use bettinet_node::Protocol;
use std::sync::{
    Arc, Mutex, RwLock,
    atomic::{AtomicU64, AtomicUsize, Ordering},
};
use tokio::{runtime::Runtime, sync::mpsc};

/// Up to this many are not tried first, which keeps the thousands of small cases of `stress` quick.
const SURELY_AVAILABLE_THREADS: usize = 4;

/// Spawns a task for each sensor, and one for a shared radio.
pub fn start<P: Protocol>(
    new_sensor: &SensorFactory<P>,
    medium: Option<RadioMedium>,
    platform: Platform,
    supervisor: Arc<Supervisor>,
    settings: &EngineSettings,
) -> Result<StartedEngine, Error> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = settings.threads.unwrap_or_else(cores);
    let in_flight = Arc::<InFlight>::default();
    let runtime = build_runtime(threads, in_flight.clone())?;
    let sensors = platform.mesh().len();
    let loads = FinalLoads::default();
    let (senders, receivers): (Vec<_>, Vec<_>) =
        (0..sensors).map(|_| mpsc::channel(settings.capacity)).unzip();
    let (to_medium, medium_inbox) = mpsc::channel(settings.capacity);
    let shared = Arc::new(Shared {
        platform,
        supervisor,
        inboxes: Inboxes { sensors: senders.into(), medium: to_medium },
        in_flight,
        workers: (0..threads).map(|_| Worker::default()).collect(),
        step: AtomicU64::new(0),
        statuses: (0..sensors).map(|_| Mutex::default()).collect(),
        loads: loads.clone(),
    });
    let inside_runtime = runtime.enter();
    let mut reports_due = None;
    if let Some(medium) = medium {
        let (sender, receiver) = mpsc::channel(1);
        tokio::spawn(medium_task::run(medium, medium_inbox, sender, shared.clone()));
        reports_due = Some(receiver);
    }
    for (id, inbox) in (0..).zip(receivers) {
        let node = new_sensor(id, shared.platform.mesh().neighbours(id).len());
        let mut task = SensorTask::new(id, node, inbox, shared.clone());
        tokio::spawn(async move { task.run().await });
    }
    drop(inside_runtime);
    Ok(StartedEngine {
        progress: shared.workers.iter().map(|worker| worker.progress.clone()).collect(),
        executor: Box::new(ActorExecutor::new(shared, reports_due)),
        serve: Box::new(|broadcaster, collector| Ok(serve(runtime, broadcaster, collector, loads))),
    })
}

fn build_runtime(threads: usize, in_flight: Arc<InFlight>) -> Result<Runtime, Error> {
    let refusal =
        |error| Error::System(format!("cannot start {threads} threads: {error}; lower `--threads`"));
    if threads > SURELY_AVAILABLE_THREADS {
        try_threads(threads + threads / 4).map_err(refusal)?;
    }
    let started = AtomicUsize::new(0);
    tokio::runtime::Builder::new_multi_thread()
        .worker_threads(threads)
        .on_thread_start(move || WORKER_INDEX.set(started.fetch_add(1, Ordering::Relaxed) % threads))
        .on_thread_park(move || in_flight.return_credit())
        .build()
        .map_err(refusal)
}

/// Tokio panics, and then hangs, if the system refuses it a worker. So that many threads are first started here.
fn try_threads(threads: usize) -> std::io::Result<()> {
    let gate = RwLock::new(());
    std::thread::scope(|scope| {
        let _closed = gate.write();
        for _ in 0..threads {
            std::thread::Builder::new().spawn_scoped(scope, || drop(gate.read()))?;
        }
        Ok(())
    })
}

/// Spawns the broadcaster and the collector. A send fails only once the driver has gone, and wants no answer.
fn serve(
    runtime: Runtime,
    mut broadcaster: Broadcaster,
    mut collector: Collector,
    loads: FinalLoads,
) -> Server {
    let (commands, mut command_inbox) = mpsc::channel(1);
    let (observations, mut observation_inbox) = mpsc::channel(1);
    let (broadcaster_reply, replies) = std::sync::mpsc::channel();
    let collector_reply = broadcaster_reply.clone();
    runtime.spawn(async move {
        while let Some(command) = command_inbox.recv().await {
            match command {
                Command::Step(sample) => {
                    let observed = broadcaster.run_tick(sample).await;
                    _ = observations.send(observed).await;
                }
                Command::Inspect(sensor) => {
                    let inspected = broadcaster.inspect(sensor).await;
                    _ = broadcaster_reply.send(inspected.map(Reply::Inspection));
                }
            }
        }
    });
    runtime.spawn(async move {
        while let Some(observed) = observation_inbox.recv().await {
            let checked = observed.map(|observation| Reply::checked(observation, &mut collector));
            _ = collector_reply.send(checked);
        }
    });
    let join = Box::new(move |patience| {
        runtime.shutdown_timeout(patience);
        loads.take()
    });
    Server { commands, replies, join }
}
