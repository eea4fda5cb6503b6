//! All that a node may read and write while it runs.

use super::batch::TxBatch;
use crate::{
    environment::{Environment, SensorInputs},
    observer::Observer,
    stats::WorkerStats,
    time::VirtualTime,
};
use bettinet_topology::{Mesh, Network, SensorId};
use std::sync::Arc;

/// One node's turn to run. It shows nothing of any other sensor but the neighbours' ids.
pub struct Activation<'a> {
    pub neighbours: &'a [SensorId],
    /// Private, so that a node gets only its own part of it.
    platform: &'a Platform,
    sensor: SensorId,
    pub stats: &'a mut WorkerStats,
    /// What the node sends is added to this.
    pub out: &'a mut TxBatch,
}

impl<'a> Activation<'a> {
    pub fn inputs(&self) -> &'a SensorInputs {
        self.platform.environment.inputs(self.sensor)
    }

    #[inline]
    pub fn time(&self) -> &'a VirtualTime {
        &self.platform.time
    }

    #[inline]
    pub fn observer(&self) -> &'a Observer {
        &self.platform.observer
    }
}

/// What an executor makes activations from.
pub struct Platform {
    network: Arc<Network>,
    environment: Arc<Environment>,
    time: Arc<VirtualTime>,
    observer: Arc<Observer>,
}

impl Platform {
    pub fn new(
        network: Arc<Network>,
        environment: Arc<Environment>,
        time: Arc<VirtualTime>,
        observer: Arc<Observer>,
    ) -> Self {
        Self { network, environment, time, observer }
    }

    #[inline]
    pub fn mesh(&self) -> &Mesh {
        &self.network.mesh
    }

    pub fn tick(&self) -> u32 {
        self.time.tick()
    }

    #[inline]
    pub fn activate<'a>(
        &'a self,
        sensor: SensorId,
        stats: &'a mut WorkerStats,
        out: &'a mut TxBatch,
    ) -> Activation<'a> {
        Activation { neighbours: self.network.mesh.neighbours(sensor), platform: self, sensor, stats, out }
    }
}
