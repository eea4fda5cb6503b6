use crate::{
    deployment::Deployment,
    engine::Driver,
    error::Error,
    firmware::Firmware,
    monitor::Inspection,
    options::Options,
    sample::Sample,
    settings::{RadioSettings, Settings},
    shared_radio::FinalRadioLoads,
};
use bettinet_node::Claims;
use bettinet_record::{Capture, ChangeFilter, ChangeFinder, Summary, TickRecord, Totals, trace::Tracer};
use bettinet_topology::{Network, SensorId};
use std::{sync::Arc, time::Instant};

/// A network of sensors that is fed one sample at a time, and checked after each.
///
/// Its calls block, so use it from an ordinary thread and not from inside an async task.
pub struct Emulation {
    driver: Driver,
    network: Arc<Network>,
    radio: RadioSettings,
    radio_loads: FinalRadioLoads,
    tracer: Option<Arc<Tracer>>,
    capture: Option<Arc<Capture>>,
    claims: Claims,
    changes: ChangeFinder,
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
        let began = Instant::now();
        let mut totals = Totals::default();
        totals.summary.protocol = firmware.name().into();
        totals.summary.checked = firmware.describe_checks(settings);
        totals.summary.deployed = settings.clocks.deployed;
        totals.summary.sensors = network.mesh.len();
        totals.summary.links = network.mesh.links().count();
        let filter = ChangeFilter { min_size: options.min_size, min_ticks: options.min_ticks };
        let changes = ChangeFinder::new(&network, firmware.region_source(), filter, settings.metres_per_unit);
        totals.summary.changes_note = changes.note();
        totals.summary.metres_per_unit = settings.metres_per_unit;
        let Deployment { driver, radio_summary, radio_loads } =
            firmware.deploy(Arc::clone(&network), settings, &options)?;
        totals.summary.radio = radio_summary;
        let radio = settings.radio.clone();
        let mut emulation = Self {
            driver,
            network,
            radio,
            radio_loads,
            tracer: options.tracer,
            capture: options.capture,
            claims: firmware.claims().clone(),
            changes,
            totals,
            failure: None,
            began,
        };
        emulation.step(Sample::default())?;
        Ok(emulation)
    }

    /// Runs one tick to its end and checks it. After an error, only [`Self::finish`] is of use.
    pub fn step(&mut self, sample: Sample) -> Result<TickRecord, Error> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        let outcome = self.run_tick(sample);
        match &outcome {
            Ok(record) => self.totals.add(record),
            Err(error) => self.failure = Some(error.clone()),
        }
        outcome
    }

    fn run_tick(&mut self, sample: Sample) -> Result<TickRecord, Error> {
        let bounds = sample.flips.iter().skip(1).copied().chain([self.network.mesh.len() as SensorId]);
        if let Some((&sensor, _)) = sample.flips.iter().zip(bounds).find(|&(&sensor, next)| sensor >= next) {
            return Err(Error::Sample { tick: self.totals.summary.ticks + 1, sensor });
        }
        let mut record = self.driver.step(sample)?;
        if !self.claims.regions {
            record.take_betti_from_base_station();
        }
        record.changes = self.changes.advance(&self.network, &record);
        if let Some(tracer) = &self.tracer {
            tracer.end_tick(record.tick).map_err(|error| Error::System(error.to_string()))?;
        }
        if let Some(capture) = &self.capture {
            capture.flush().map_err(|error| Error::System(error.to_string()))?;
        }
        Ok(record)
    }

    /// Whose regions the changes are of and what is left out of them, if either needs saying.
    #[doc(hidden)]
    pub fn changes_note(&self) -> Option<&str> {
        self.totals.summary.changes_note.as_deref()
    }

    /// Whether samples should come [with values](Sample::with_values).
    #[doc(hidden)]
    pub fn reads_values(&self) -> bool {
        self.claims.reads_values
    }

    /// Looks inside one sensor without disturbing it; `None` if there is no such sensor or the run has failed.
    #[doc(hidden)]
    pub fn inspect(&mut self, sensor: SensorId) -> Option<Inspection> {
        let can_ask = self.failure.is_none() && self.network.mesh.sensors().contains(&sensor);
        if can_ask { self.driver.inspect(sensor).ok() } else { None }
    }

    /// Stops every sensor, waits until each has gone, and sums up.
    pub fn finish(self) -> Summary {
        let (loads, collector_seconds) = self.driver.finish();
        let radio_loads = self.radio_loads.get().cloned().unwrap_or_default();
        let mut summary = self.totals.finish(&self.network, loads, radio_loads, &self.radio);
        summary.trace = self.tracer.map(|tracer| tracer.finish());
        summary.stopped = self.failure.map(|failure| failure.to_string());
        summary.seconds = self.began.elapsed().as_secs_f64();
        summary.collector_seconds = collector_seconds;
        summary
    }
}
