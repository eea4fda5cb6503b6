//! The physical world round the sensors: the field, power, time and the air.
//!
//! A sensor's host reads only that sensor's own reading and power from it. The ground truth is not here.

use crate::{Error, Options, radio::RadioModel, settings::Settings};
use bettinet_protocol::{Claims, Moment};
use bettinet_record::trace::Tracer;
use bettinet_topology::{Network, SensorId};
use std::sync::{
    Arc, OnceLock,
    atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
};
use tokio_util::sync::CancellationToken;

// Relaxed is enough throughout: the broadcaster writes only while the network is quiet, and the
// channel that then wakes a sensor orders those writes before its reads.
pub struct Surroundings {
    pub network: Arc<Network>,
    /// `None` on perfect links, which need no time.
    pub radio: Option<RadioModel>,
    pub tracer: Option<Arc<Tracer>>,
    /// A trace or a log wants to see each call.
    pub is_observed: bool,
    pub keeps_recent: bool,
    /// Cancelled by the user, or by [`Self::halt`].
    pub stop: CancellationToken,
    budget: Option<u64>,
    readings: Box<[AtomicBool]>,
    powered: Box<[AtomicBool]>,
    moment: AtomicU64,
    time_ms: AtomicU64,
    step: AtomicU64,
    inspecting: AtomicBool,
    spent: AtomicU64,
    writers: AtomicU64,
    halted: OnceLock<Error>,
}

impl Surroundings {
    pub fn new(
        network: Arc<Network>,
        settings: &Settings,
        claims: &Claims,
        options: &Options,
    ) -> Result<Self, Error> {
        let sensors = network.mesh.len();
        let flags = |value| (0..sensors).map(|_| AtomicBool::new(value)).collect();
        let is_logged = tracing::level_filters::LevelFilter::current() >= tracing::Level::DEBUG;
        Ok(Self {
            radio: RadioModel::new(settings, &network, claims.slots)?,
            network,
            tracer: options.tracer.clone(),
            is_observed: options.tracer.is_some() || is_logged,
            keeps_recent: options.keep_recent_messages,
            stop: options.interrupt.child_token(),
            budget: settings.engine.budget,
            readings: flags(false),
            powered: flags(true),
            moment: AtomicU64::new(0),
            time_ms: AtomicU64::new(0),
            step: AtomicU64::new(0),
            inspecting: AtomicBool::new(false),
            spent: AtomicU64::new(0),
            writers: AtomicU64::new(0),
            halted: OnceLock::new(),
        })
    }

    pub fn reading(&self, sensor: SensorId) -> bool {
        self.readings[sensor as usize].load(Relaxed)
    }

    pub fn flip(&self, sensor: SensorId) {
        self.readings[sensor as usize].store(!self.reading(sensor), Relaxed);
    }

    pub fn is_powered(&self, sensor: SensorId) -> bool {
        self.powered[sensor as usize].load(Relaxed)
    }

    pub fn set_power(&self, sensor: SensorId, on: bool) {
        self.powered[sensor as usize].store(on, Relaxed);
    }

    /// The broadcaster's tick and slot.
    #[inline]
    pub fn moment(&self) -> Moment {
        let packed = self.moment.load(Relaxed);
        Moment { tick: (packed >> 32) as u32, slot: packed as u32 }
    }

    pub fn set_moment(&self, moment: Moment) {
        self.moment.store(u64::from(moment.tick) << 32 | u64::from(moment.slot), Relaxed);
        if moment.slot == 0 {
            self.spent.store(0, Relaxed);
        }
    }

    /// Virtual time; it stands still on perfect links.
    pub fn time_ms(&self) -> u64 {
        self.time_ms.load(Relaxed)
    }

    pub fn set_time_ms(&self, time: u64) {
        self.time_ms.store(time, Relaxed);
    }

    /// Counts the times that the broadcaster has set the network going.
    #[inline]
    pub fn step(&self) -> u64 {
        self.step.load(Relaxed)
    }

    pub fn begin_step(&self, inspecting: bool) {
        self.step.fetch_add(1, Relaxed);
        self.inspecting.store(inspecting, Relaxed);
    }

    pub fn is_inspecting(&self) -> bool {
        self.inspecting.load(Relaxed)
    }

    /// Writes to the log or the trace. That may wait for a pager or a disk, which is no fault of the sensor.
    pub fn write(&self, write: impl FnOnce()) {
        self.writers.fetch_add(1, Relaxed);
        write();
        self.writers.fetch_sub(1, Relaxed);
    }

    pub fn is_writing(&self) -> bool {
        self.writers.load(Relaxed) > 0
    }

    /// Takes frames out of the tick's budget.
    pub fn spend(&self, frames: u64) {
        let (tick, usual) = (self.moment().tick, 50_000_000 + 100 * self.readings.len() as u64);
        // A budget that suits the ticks may be too small for Init, in which every sensor speaks.
        let budget = self.budget.map_or(usual, |budget| if tick == 0 { budget.max(usual) } else { budget });
        if self.spent.fetch_add(frames, Relaxed) + frames > budget {
            self.halt(Error::Budget { tick, budget });
        }
    }

    /// Stops every sensor; the first reason counts.
    pub fn halt(&self, reason: Error) {
        self.halted.get_or_init(|| reason);
        self.stop.cancel();
    }

    pub fn halt_on_panic(&self, sensor: SensorId, panic: &(dyn std::any::Any + Send)) {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        self.halt(Error::Panicked {
            tick: self.moment().tick,
            sensor: self.network.name(sensor).into(),
            message: message.unwrap_or("no message").into(),
        });
    }

    pub fn stuck(&self, sensor: SensorId, symptom: String) -> Error {
        Error::Stuck { tick: self.moment().tick, sensor: self.network.name(sensor).into(), symptom }
    }

    #[inline]
    pub fn is_halted(&self) -> bool {
        self.halted.get().is_some()
    }

    /// Fails once the emulation has been halted or interrupted.
    pub fn check(&self) -> Result<(), Error> {
        if self.stop.is_cancelled() {
            Err(self.halted.get_or_init(|| Error::Interrupted).clone())
        } else {
            Ok(())
        }
    }
}
