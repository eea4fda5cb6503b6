//! The channels between sensor tasks, and what travels in them.

use super::channel::Channel;
use crate::{
    inspection::Inspection,
    mac_service::{MacCommand, MacReport},
    sensor::TxBatch,
};
use bettinet_radio::Micros;
use bettinet_topology::SensorId;
use std::sync::Arc;
use tokio::sync::mpsc;

/// `None` is the broadcaster's wake. One pointer wide, which keeps an inbox small.
pub type Item = Option<Arc<Delivery>>;

pub enum Delivery {
    Frames(TxBatch),
    /// Asks for a look inside the sensor.
    Inspect(mpsc::Sender<Inspection>),
    /// From the shared radio to a sensor.
    MacReport(MacReport),
    /// From a sensor to the shared radio.
    MacCommands(SensorId, Vec<MacCommand>),
    /// From the broadcaster to the shared radio: run, at most until then.
    RunMedium(Option<Micros>),
}

/// One for each sensor, and last that of a shared radio.
pub struct Inboxes(Box<[Channel<Item>]>);

impl Inboxes {
    pub fn new(sensors: usize, capacity: usize) -> Self {
        Self((0..=sensors).map(|_| Channel::new(capacity as u32)).collect())
    }

    pub fn medium_address(&self) -> SensorId {
        self.0.len() as SensorId - 1
    }

    /// A sensor's task takes only from its own, and sends only to its neighbours' and the medium's.
    #[inline]
    pub fn of(&self, sensor: SensorId) -> &Channel<Item> {
        &self.0[sensor as usize]
    }

    /// Waits for room. An item that is handled without an answer must be counted as in flight already.
    pub async fn send(&self, sensor: SensorId, item: Item) {
        if let Some(admission) = self.of(sensor).send(item) {
            // It fails only if the inbox is dropped, and this call borrows it.
            _ = admission.await;
        }
    }
}
