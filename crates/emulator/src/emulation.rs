use crate::{
    Error, Firmware, Inspection, Sample,
    engine::Driver,
    settings::{RadioSettings, Settings},
};
use bettinet_record::{Summary, TickRecord, Totals, trace::Tracer};
use bettinet_topology::{Network, SensorId};
use std::{
    sync::Arc,
    time::{Duration, Instant},
};
use tokio_util::sync::CancellationToken;

/// How an emulation is watched. None of it changes what the sensors do.
#[derive(Clone)]
pub struct Options {
    /// Add every sensor's data to each tick.
    pub snapshots: bool,
    pub tracer: Option<Arc<Tracer>>,
    /// Let each sensor remember its last messages, for [`Emulation::inspect`].
    pub keep_recent_messages: bool,
    /// Cancelling it ends the running tick with [`Error::Interrupted`].
    pub interrupt: CancellationToken,
    /// How long one call of a sensor may take before the sensor counts as stuck.
    pub patience: Duration,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            snapshots: false,
            tracer: None,
            keep_recent_messages: false,
            interrupt: CancellationToken::new(),
            patience: Duration::from_secs(20),
        }
    }
}

/// A network of sensors that is fed one sample at a time, and checked after each.
///
/// Its calls block, so use it from an ordinary thread and not from inside an async task.
pub struct Emulation {
    driver: Driver,
    network: Arc<Network>,
    radio: RadioSettings,
    tracer: Option<Arc<Tracer>>,
    totals: Totals,
    failure: Option<Error>,
    began: Instant,
}

impl Emulation {
    /// Starts the sensors and runs Init. `firmware` takes the place of `settings.protocol`.
    pub fn start(
        network: impl Into<Arc<Network>>,
        firmware: &Firmware,
        settings: &Settings,
    ) -> Result<Self, Error> {
        Self::start_with(network.into(), firmware, settings, Options::default())
    }

    #[doc(hidden)]
    pub fn start_with(
        network: Arc<Network>,
        firmware: &Firmware,
        settings: &Settings,
        options: Options,
    ) -> Result<Self, Error> {
        settings.validate()?;
        let (began, mut totals) = (Instant::now(), Totals::default());
        totals.summary.protocol = firmware.name().into();
        totals.summary.checked = firmware.describe_checks();
        (totals.summary.sensors, totals.summary.links) = (network.mesh.len(), network.mesh.links().count());
        let driver = (firmware.launch)(Arc::clone(&network), settings, &options)?;
        let radio = settings.radio.clone();
        let mut emulation =
            Self { driver, network, radio, tracer: options.tracer, totals, failure: None, began };
        emulation.step(Sample::default())?;
        Ok(emulation)
    }

    /// Runs one tick to its end and checks it. After an error, only [`Self::finish`] is of use.
    pub fn step(&mut self, sample: Sample) -> Result<TickRecord, Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let record = self.run_tick(sample).inspect_err(|error| self.failure = Some(error.clone()))?;
        self.totals.add(&record);
        Ok(record)
    }

    fn run_tick(&mut self, sample: Sample) -> Result<TickRecord, Error> {
        let bounds = sample.flips.iter().skip(1).copied().chain([self.network.mesh.len() as SensorId]);
        if let Some((&sensor, _)) = sample.flips.iter().zip(bounds).find(|&(&sensor, next)| sensor >= next) {
            return Err(Error::Sample { tick: self.totals.summary.ticks + 1, sensor });
        }
        let record = self.driver.step(sample)?;
        if let Some(tracer) = &self.tracer {
            tracer.end_tick(record.tick).map_err(|error| Error::System(error.to_string()))?;
        }
        Ok(record)
    }

    /// Looks inside one sensor without disturbing it; `None` if there is no such sensor or the run has failed.
    #[doc(hidden)]
    pub fn inspect(&mut self, sensor: SensorId) -> Option<Inspection> {
        let can_ask = self.failure.is_none() && self.network.mesh.sensors().contains(&sensor);
        can_ask.then(|| self.driver.inspect(sensor).ok())?
    }

    /// Stops every sensor, waits until each has gone, and sums up.
    pub fn finish(self) -> Summary {
        let (loads, collector_seconds) = self.driver.finish();
        let mut summary = self.totals.finish(&self.network, loads, &self.radio);
        summary.trace = self.tracer.map(|tracer| tracer.finish());
        summary.stopped = self.failure.map(|failure| failure.to_string());
        summary.seconds = self.began.elapsed().as_secs_f64();
        summary.collector_seconds = collector_seconds;
        summary
    }
}
