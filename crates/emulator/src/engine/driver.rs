//! Drives an engine from the caller's thread, which runs no sensor and so can outlive a stuck one.

use super::watchdog::{WATCH_INTERVAL, Watchdog};
use crate::{Error, Inspection, Sample, surroundings::Surroundings};
use bettinet_record::{Load, TickRecord};
use bettinet_topology::SensorId;
use std::{
    sync::{
        Arc,
        mpsc::{Receiver, RecvTimeoutError},
    },
    time::Duration,
};
use tokio::sync::mpsc::Sender;

/// How long sensors that are not known to be stuck may take to end.
const TIME_TO_END: Duration = Duration::from_secs(30);

pub enum Command {
    Step(Sample),
    Inspect(SensorId),
}

pub enum Reply {
    /// With the seconds that the collector has worked so far.
    Tick(Box<TickRecord>, f64),
    Inspection(Inspection),
}

/// An engine that has been started and serves commands until their channel closes.
pub struct Started {
    pub commands: Sender<Command>,
    pub replies: Receiver<Result<Reply, Error>>,
    pub watchdog: Watchdog,
    /// Waits at most this long until the engine's threads have gone, and returns the sensors' loads.
    pub join: Box<dyn FnOnce(Duration) -> Vec<Load> + Send>,
}

/// A running emulation of any protocol on either engine.
pub struct Driver {
    engine: Option<Started>,
    world: Arc<Surroundings>,
    collector_seconds: f64,
}

impl Driver {
    pub fn new(engine: Started, world: Arc<Surroundings>) -> Self {
        Self { engine: Some(engine), world, collector_seconds: 0.0 }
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
        (self.shut_down(), self.collector_seconds)
    }

    fn ask(&mut self, command: Command) -> Result<Reply, Error> {
        let gone = || Error::System("the emulator's own tasks have ended; this is a bug in bettinet".into());
        let Started { commands, replies, watchdog, .. } = self.engine.as_mut().ok_or_else(gone)?;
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
    fn shut_down(&mut self) -> Vec<Load> {
        self.world.halt(Error::Interrupted);
        let Some(Started { commands, watchdog, join, .. }) = self.engine.take() else { return Vec::new() };
        drop(commands);
        join(if watchdog.has_given_up() { Duration::ZERO } else { TIME_TO_END })
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        self.shut_down();
    }
}
