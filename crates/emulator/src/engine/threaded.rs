//! The tokio runtime with its sensor, broadcaster and collector tasks.

use super::{
    actors::{Actors, WORKER, Workplace, lock},
    driver::{Command, Reply, Started},
    watchdog::Watchdog,
};
use crate::{
    Error,
    broadcaster::{Broadcaster, Mortality},
    collector::Collector,
    sensor::Bench,
    settings::Settings,
};
use bettinet_protocol::Protocol;
use std::{
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};
use tokio::sync::mpsc;

pub fn start<P: Protocol>(
    bench: Bench<P>,
    settings: &Settings,
    mortality: Mortality,
    mut collector: Collector,
    patience: Duration,
) -> Result<Started, Error> {
    let threads = settings
        .engine
        .threads
        .unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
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
        Actors::spawn(bench, settings.engine.capacity, Arc::clone(&workplaces), Arc::clone(&loads))
    };
    let mut broadcaster = Broadcaster::new(actors, world, mortality);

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
    let watchdog = Watchdog::new(workplaces.iter().map(|workplace| Arc::clone(&workplace.pulse)), patience);
    let join = Box::new(move |time| {
        runtime.shutdown_timeout(time);
        std::mem::take(&mut *lock(&loads))
    });
    Ok(Started { commands, replies, watchdog, join })
}
