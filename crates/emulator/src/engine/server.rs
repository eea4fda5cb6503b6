//! What the driver and an engine say to each other.

use super::watchdog::Progress;
use crate::{
    broadcaster::Broadcaster,
    collector::{Collector, observation::Observation},
    engine::executor::Executor,
    error::Error,
    monitor::Inspection,
    sample::Sample,
};
use bettinet_record::{Load, TickRecord};
use bettinet_topology::SensorId;
use std::{
    sync::{Arc, mpsc::Receiver},
    time::Duration,
};
use tokio::sync::mpsc::Sender;

pub enum Command {
    Step(Sample),
    Inspect(SensorId),
}

pub enum Reply {
    /// With the seconds that the collector has worked so far.
    Tick(Box<TickRecord>, f64),
    Inspection(Inspection),
}

impl Reply {
    pub fn checked(observation: Observation, collector: &mut Collector) -> Self {
        let record = collector.check(observation);
        Self::Tick(Box::new(record), collector.seconds())
    }
}

/// An engine whose sensors exist, and wait for a broadcaster.
pub struct StartedEngine {
    pub executor: Box<dyn Executor>,
    /// Of each thread that runs sensors.
    pub progress: Vec<Arc<Progress>>,
    /// Runs the broadcaster and the collector beside the sensors.
    pub serve: Box<dyn FnOnce(Broadcaster, Collector) -> Result<Server, Error>>,
}

/// An engine that serves commands until their channel closes.
pub struct Server {
    pub commands: Sender<Command>,
    pub replies: Receiver<Result<Reply, Error>>,
    /// Waits at most this long until the engine's threads have gone, and returns the sensors' loads.
    pub join: Box<dyn FnOnce(Duration) -> Vec<Load> + Send>,
}
