//! The channels between sensor tasks, and exact detection of a quiet network.

use crate::{
    inspection::Inspection,
    mac_service::{MacCommand, MacReport},
    sensor::TxBatch,
};
use bettinet_radio::Micros;
use bettinet_topology::SensorId;
use std::sync::{
    Arc,
    atomic::{AtomicI64, Ordering},
};
use tokio::sync::{Notify, mpsc};

/// `None` is the broadcaster's wake. One pointer wide, since a channel's memory is 32 items at the least.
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

pub struct Inboxes {
    senders: Box<[mpsc::Sender<Item>]>,
    pub in_flight: InFlight,
}

impl Inboxes {
    /// Also returns each sensor's receiving end, and last that of a shared radio.
    pub fn new(sensors: usize, capacity: usize) -> (Self, Vec<mpsc::Receiver<Item>>) {
        let (senders, receivers): (Vec<_>, Vec<_>) = (0..=sensors).map(|_| mpsc::channel(capacity)).unzip();
        (Self { senders: senders.into(), in_flight: InFlight::default() }, receivers)
    }

    pub fn medium_address(&self) -> SensorId {
        self.senders.len() as SensorId - 1
    }

    /// A sensor's task uses only its neighbours' and the medium's.
    #[inline]
    pub fn of(&self, sensor: SensorId) -> &mpsc::Sender<Item> {
        &self.senders[sensor as usize]
    }

    /// Waits for room. An item that is handled without an answer must be counted in [`Self::in_flight`] already.
    pub async fn send(&self, sensor: SensorId, item: Item) {
        // An inbox closes only as the runtime shuts down.
        _ = self.of(sensor).send(item).await;
    }
}

/// Items that have been sent and not yet fully handled. Zero is a quiet network.
#[derive(Default)]
#[repr(align(128))]
pub struct InFlight {
    count: AtomicI64,
    quiet: Notify,
}

impl InFlight {
    #[inline]
    pub fn add(&self, items: i64) {
        if items != 0 && self.count.fetch_add(items, Ordering::AcqRel) == -items {
            self.quiet.notify_one();
        }
    }

    pub fn count(&self) -> i64 {
        self.count.load(Ordering::Relaxed)
    }

    pub async fn until_quiet(&self) {
        self.quiet.notified().await;
    }
}
