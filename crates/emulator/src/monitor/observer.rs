//! Writes what sensors do to the trace file and the log.

use crate::options::Options;
use bettinet_record::trace::{Action, Entry, LinkEvent, LinkLog, Tracer};
use bettinet_topology::{Network, SensorId};
use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering::Relaxed},
};
use tracing::{Level, level_filters::LevelFilter, span::EnteredSpan};

pub struct Observer {
    /// A trace or a log wants to see each call.
    pub is_active: bool,
    /// Each sensor remembers its last messages.
    pub keeps_recent: bool,
    /// One of the two or a link log, as a single flag since every message tests it.
    pub sees_messages: bool,
    tracer: Option<Arc<Tracer>>,
    link_log: Option<Arc<LinkLog>>,
    /// For the sensors' names.
    network: Arc<Network>,
    at_work: AtomicU64,
}

impl Observer {
    pub fn new(network: Arc<Network>, options: &Options) -> Self {
        let is_active = options.tracer.is_some() || LevelFilter::current() >= Level::DEBUG;
        Self {
            is_active,
            sees_messages: is_active || options.keep_recent_messages || options.link_log.is_some(),
            keeps_recent: options.keep_recent_messages,
            tracer: options.tracer.clone(),
            link_log: options.link_log.clone(),
            network,
            at_work: AtomicU64::new(0),
        }
    }

    /// A span for the log, so that a filter can follow one sensor or tick.
    pub fn span(&self, id: SensorId, tick: u32) -> Option<EnteredSpan> {
        if !self.is_active {
            return None;
        }
        let name = self.network.names.get(id as usize).map(tracing::field::display);
        Some(tracing::debug_span!(target: "bettinet", "sensor", id, name, tick).entered())
    }

    /// `None` also once it is full.
    #[inline]
    pub fn link_log(&self) -> Option<&LinkLog> {
        self.link_log.as_deref().filter(|log| log.has_room())
    }

    /// Whether [`Self::write`] has a use for entries of this action. The link log takes its losses from there.
    #[inline]
    pub fn wants(&self, action: Action) -> bool {
        self.is_active || (action == Action::Fault && self.link_log().is_some())
    }

    /// `entry` runs only if somebody wants it.
    pub fn write(
        &self,
        sensor: SensorId,
        tick: u32,
        action: Action,
        kind: &str,
        entry: impl FnOnce() -> Entry,
    ) {
        let tracer = self.tracer.as_ref().filter(|tracer| tracer.wants(sensor, tick, action, kind));
        let link_log = self.link_log().filter(|_| action == Action::Fault);
        if tracer.is_none() && link_log.is_none() && !tracing::enabled!(target: "bettinet", Level::DEBUG) {
            return;
        }
        let entry = entry();
        if let Some(link_log) = link_log {
            link_log.extend(LinkEvent::of_fault(&entry));
        }
        self.off_the_clock(|| {
            tracing::debug!(target: "bettinet", "{entry}");
            if let Some(tracer) = tracer {
                tracer.write(&entry);
            }
        });
    }

    /// Runs work of the emulator that a sensor's call waits for, and that is not to count as the sensor's time.
    pub fn off_the_clock<T>(&self, work: impl FnOnce() -> T) -> T {
        self.at_work.fetch_add(1, Relaxed);
        let result = work();
        self.at_work.fetch_sub(1, Relaxed);
        result
    }

    /// Writing may wait for a pager or a disk, which is no fault of the sensor.
    pub fn is_at_work(&self) -> bool {
        self.at_work.load(Relaxed) > 0
    }
}
