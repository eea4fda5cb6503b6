//! Drives an engine from the caller's thread, which runs no sensor and so can outlive a stuck one.

use super::{
    actors::lock,
    watchdog::{WATCH_INTERVAL, Watchdog},
};
use crate::{
    Error, Inspection, Sample,
    record::{Load, TickRecord},
    surroundings::Surroundings,
};
use bettinet_topology::SensorId;
use std::{
    sync::{
        Arc, Mutex,
        mpsc::{Receiver, RecvTimeoutError},
    },
    time::Duration,
};
use tokio::sync::mpsc::Sender;

/// How long sensors that are not known to be stuck may take to end.
const TIME_TO_END: Duration = Duration::from_secs(30);

/// Room for one question and for the end.
pub const WAITING_COMMANDS: usize = 2;

pub enum Command {
    Step(Sample),
    Inspect(SensorId),
    End,
}

pub enum Reply {
    /// With the seconds that the collector has worked so far.
    Tick(Box<TickRecord>, f64),
    Inspection(Inspection),
}

/// An engine that has been started and waits for commands.
pub struct Started {
    pub commands: Sender<Command>,
    pub replies: Receiver<Result<Reply, Error>>,
    pub watchdog: Watchdog,
    /// Filled as the sensors end.
    pub loads: Arc<Mutex<Vec<Load>>>,
    /// Waits at most this long until the engine's threads have gone.
    pub join: Option<Box<dyn FnOnce(Duration) + Send>>,
}

/// A running emulation of any protocol on either engine.
pub struct Driver {
    engine: Started,
    world: Arc<Surroundings>,
    collector_seconds: f64,
}

impl Driver {
    pub fn new(engine: Started, world: Arc<Surroundings>) -> Self {
        Self { engine, world, collector_seconds: 0.0 }
    }

    /// Runs and checks the next tick; the first is Init.
    pub fn step(&mut self, sample: Sample) -> Result<TickRecord, Error> {
        let Reply::Tick(record, seconds) = self.ask(Command::Step(sample))? else {
            unreachable!("one question at a time")
        };
        self.collector_seconds = seconds;
        Ok(*record)
    }

    pub fn inspect(&mut self, sensor: SensorId) -> Result<Inspection, Error> {
        let Reply::Inspection(inspection) = self.ask(Command::Inspect(sensor))? else {
            unreachable!("one question at a time")
        };
        Ok(inspection)
    }

    /// Ends every sensor. Returns each one's load, and the seconds that the collector worked.
    pub fn finish(mut self) -> (Vec<Load>, f64) {
        self.shut_down();
        (std::mem::take(&mut lock(&self.engine.loads)), self.collector_seconds)
    }

    fn ask(&mut self, command: Command) -> Result<Reply, Error> {
        let gone = || Error::System("the emulator's own tasks have ended; this is a bug in bettinet".into());
        let Started { commands, replies, watchdog, .. } = &mut self.engine;
        self.world.check()?;
        commands.try_send(command).map_err(|_| gone())?;
        loop {
            match replies.recv_timeout(WATCH_INTERVAL) {
                Ok(reply) => return reply,
                Err(RecvTimeoutError::Timeout) if !commands.is_closed() => watchdog.look(&self.world),
                Err(_) => return Err(gone()),
            }
            self.world.check()?;
        }
    }

    /// Signals every sensor to stop, and waits until each has gone unless one cannot.
    fn shut_down(&mut self) {
        self.world.halt(Error::Interrupted);
        if let Some(join) = self.engine.join.take() {
            _ = self.engine.commands.try_send(Command::End);
            join(if self.engine.watchdog.has_given_up() { Duration::ZERO } else { TIME_TO_END });
        }
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        self.shut_down();
    }
}
