//! Drives an engine from the caller's thread, which runs no sensor and so can outlive a stuck one.

use super::{
    server::{Command, Reply, Server},
    watchdog::{WATCH_INTERVAL, Watchdog},
};
use crate::{engine::supervisor::Supervisor, error::Error, monitor::Inspection, sample::Sample};
use bettinet_record::{Load, TickRecord};
use bettinet_topology::SensorId;
use std::{
    sync::{Arc, mpsc::RecvTimeoutError},
    time::Duration,
};

/// How long sensors that are not known to be stuck may take to end.
const TIME_TO_END: Duration = Duration::from_secs(30);

/// A running emulation of any protocol on either engine.
pub struct Driver {
    server: Option<Server>,
    watchdog: Watchdog,
    supervisor: Arc<Supervisor>,
    collector_seconds: f64,
}

impl Driver {
    pub fn new(server: Server, watchdog: Watchdog, supervisor: Arc<Supervisor>) -> Self {
        Self { server: Some(server), watchdog, supervisor, collector_seconds: 0.0 }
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
        let Server { commands, replies, .. } = self.server.as_ref().ok_or_else(gone)?;
        self.supervisor.check()?;
        commands.try_send(command).map_err(|_| gone())?;
        loop {
            match replies.recv_timeout(WATCH_INTERVAL) {
                Ok(reply) => return reply,
                Err(RecvTimeoutError::Timeout) if !commands.is_closed() => {
                    self.watchdog.look(&self.supervisor)
                }
                Err(_) => return Err(gone()),
            }
            self.supervisor.check()?;
        }
    }

    /// Signals every sensor to stop, and waits until each has gone unless one cannot.
    fn shut_down(&mut self) -> Vec<Load> {
        self.supervisor.halt(Error::Interrupted);
        let Some(Server { commands, join, .. }) = self.server.take() else { return Vec::new() };
        drop(commands);
        join(if self.watchdog.has_given_up() { Duration::ZERO } else { TIME_TO_END })
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        self.shut_down();
    }
}
