//! The bounded channels between the tasks, and what travels in them.

use crate::{
    monitor::Inspection,
    sensor::TxBatch,
    shared_radio::mac_service::{MacCommand, MacReport},
};
use bettinet_radio::Micros;
use bettinet_topology::SensorId;
use std::sync::Arc;
use tokio::sync::mpsc::Sender;

/// What a sensor's task receives. It is one pointer wide, since tokio gives every channel room for 32 at once.
#[derive(Clone)]
pub enum SensorInput {
    /// The broadcaster asks it to look at its clock, its power and its reading.
    Wake,
    Deliver(Arc<Delivery>),
}

pub enum Delivery {
    /// All that a neighbour sent in one go. Its recipients share it.
    Frames(TxBatch),
    MacReport(MacReport),
    /// Asks for a look inside the sensor.
    Inspect(Sender<Inspection>),
}

/// What the shared radio's task receives.
pub enum MediumInput {
    Commands(SensorId, Vec<MacCommand>),
    /// Run until there are reports for sensors, and at most until then.
    Run(Option<Micros>),
    /// Hand those reports to the sensors.
    DeliverReports,
}

/// The sending ends. A sensor's task sends only to its neighbours and to the medium.
pub struct Inboxes {
    pub sensors: Box<[Sender<SensorInput>]>,
    /// Closed unless there is a shared radio.
    pub medium: Sender<MediumInput>,
}

impl Inboxes {
    #[inline]
    pub fn of(&self, sensor: SensorId) -> &Sender<SensorInput> {
        &self.sensors[sensor as usize]
    }
}
