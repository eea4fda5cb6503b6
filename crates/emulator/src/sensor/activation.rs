//! All that a node may read and write while it runs.

use super::batch::TxBatch;
use crate::{
    monitor::{Observer, WorkerStats},
    world::{Environment, SensorInputs, VirtualTime},
};
use bettinet_topology::{Embedding, Mesh, Network, SensorId};
use std::sync::{Arc, OnceLock};

/// One node's turn to run. It shows nothing of any other sensor but the neighbours' ids.
pub struct Activation<'a> {
    pub neighbours: &'a [SensorId],
    /// Private, so that a node gets only its own part of it.
    platform: &'a Platform,
    pub sensor: SensorId,
    pub stats: &'a mut WorkerStats,
    /// What the node sends is added to this.
    pub out: &'a mut TxBatch,
}

impl<'a> Activation<'a> {
    #[inline]
    pub fn inputs(&self) -> &'a SensorInputs {
        self.platform.environment.inputs(self.sensor)
    }

    pub fn value(&self) -> Option<f64> {
        self.platform.environment.value(self.sensor)
    }

    pub fn position(&self) -> [f64; 2] {
        self.platform.network.positions[self.sensor as usize]
    }

    pub fn cyclic_order(&self) -> Option<&'a [u32]> {
        let Platform { network, embedding, observer, .. } = self.platform;
        let embedding = embedding.get_or_init(|| observer.off_the_clock(|| Embedding::of(&network.mesh)));
        Some(embedding.as_ref()?.cyclic_order(self.sensor))
    }

    pub fn seed(&self) -> u64 {
        self.platform.seed.rotate_left(32) ^ u64::from(self.sensor)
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
    seed: u64,
    /// Worked out when a sensor first asks, since few protocols do.
    embedding: OnceLock<Option<Embedding>>,
}

impl Platform {
    pub fn new(
        network: Arc<Network>,
        environment: Arc<Environment>,
        time: Arc<VirtualTime>,
        observer: Arc<Observer>,
        seed: u64,
    ) -> Self {
        Self { network, environment, time, observer, seed, embedding: OnceLock::new() }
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
