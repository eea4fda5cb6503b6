//! The simulator's thread, on which the sensors, the broadcaster and the collector take turns.

use super::{executor::Simulator, schedule::Schedule};
use crate::{
    broadcaster::Broadcaster,
    collector::Collector,
    engine::{
        executor::FinalLoads,
        server::{Command, Reply, Server, StartedEngine},
        supervisor::Supervisor,
        watchdog::Progress,
    },
    error::Error,
    sensor::{Platform, SensorFactory},
    settings::Settings,
    shared_radio::RadioMedium,
};
use bettinet_node::Protocol;
use futures_util::FutureExt;
use std::sync::{Arc, mpsc};

pub fn start<P: Protocol>(
    new_sensor: &SensorFactory<P>,
    medium: Option<RadioMedium>,
    platform: Platform,
    supervisor: Arc<Supervisor>,
    settings: &Settings,
) -> StartedEngine {
    let progress = Arc::<Progress>::default();
    let loads = FinalLoads::default();
    let schedule = Schedule::new(settings.engine.order, settings.seed);
    let simulator =
        Simulator::new(new_sensor, medium, platform, supervisor, schedule, progress.clone(), loads.clone());
    StartedEngine {
        executor: Box::new(simulator),
        progress: vec![progress],
        serve: Box::new(|broadcaster, collector| serve(broadcaster, collector, loads)),
    }
}

/// A send fails only once the driver has gone, and wants no answer.
fn serve(mut broadcaster: Broadcaster, mut collector: Collector, loads: FinalLoads) -> Result<Server, Error> {
    let (commands, mut command_inbox) = tokio::sync::mpsc::channel(1);
    let (reply, replies) = mpsc::channel();
    let (end, ended) = mpsc::channel();
    let run = move || {
        while let Some(command) = command_inbox.blocking_recv() {
            let answer = match command {
                Command::Step(sample) => {
                    let observed = at_once(broadcaster.run_tick(sample));
                    observed.map(|observation| Reply::checked(observation, &mut collector))
                }
                Command::Inspect(sensor) => at_once(broadcaster.inspect(sensor)).map(Reply::Inspection),
            };
            _ = reply.send(answer);
        }
        drop(broadcaster);
        _ = end.send(loads.take());
    };
    std::thread::Builder::new().name("simulator".into()).spawn(run).map_err(|error| {
        Error::System(format!("cannot start the simulator's thread: {error}; run fewer jobs at once"))
    })?;
    let join = Box::new(move |patience| ended.recv_timeout(patience).unwrap_or_default());
    Ok(Server { commands, replies, join })
}

fn at_once<T>(work: impl Future<Output = T>) -> T {
    work.now_or_never().expect("the simulator never waits")
}
