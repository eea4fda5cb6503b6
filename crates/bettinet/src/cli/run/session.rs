//! One run: its field, its emulation and its record, a tick at a time.

use super::{destination::Destination, input::Input, printer::Printer, stream::POLL};
use crate::cli::{Failure, interrupt};
use bettinet_emulator::{Emulation, Firmware, Options};
use bettinet_input::stream::READINGS_FILE;
use bettinet_record::{
    Capture, Recorder, Summary, TickRecord,
    trace::{LinkLog, Tracer},
};
use bettinet_report::FieldWriter;
use bettinet_scenario::Scenario;
use bettinet_topology::Network;
use std::{rc::Rc, sync::Arc};
use tokio_util::sync::CancellationToken;

/// Ticks in which nothing was sensed are no result.
pub const NO_READING: &str =
    "no reading of the stream could be used; check the notes, the sensors' names and `--value-column`";

pub struct Session {
    pub scenario: Scenario,
    pub network: Arc<Network>,
    pub field: Input,
    pub emulation: Emulation,
    pub protocol: String,
    pub notes: Vec<String>,
    /// Cancelling it abandons the running tick.
    pub interrupt: CancellationToken,
    pub printer: Rc<Printer>,
    /// The running tick's messages. It stays empty unless the run is watched.
    pub link_log: Arc<LinkLog>,
    record: Option<(Destination, Recorder, FieldWriter)>,
}

impl Session {
    pub fn start(
        scenario: Scenario,
        firmware: &Firmware,
        destination: Option<Destination>,
        is_watched: bool,
    ) -> Result<Self, Failure> {
        // All checks come before the folder is touched, so that a typing error cannot cost the run that is there.
        let mut notes = Vec::new();
        let (mut field, network, settings) = Input::open(&scenario, is_watched, &mut notes)?;
        let network = Arc::new(network);
        let output = &scenario.output;
        let trace_scope = output.trace_scope(&network)?;
        let interrupt = interrupt::on_signal();
        let printer = Rc::new(Printer::start(&interrupt)?);
        let mut options = Options { interrupt: interrupt.clone(), ..Options::default() };
        options.keep_recent_messages = is_watched;
        options.snapshots = is_watched;
        options.min_size = output.min_size;
        options.min_ticks = output.min_ticks;
        let link_log = Arc::new(LinkLog::new(bettinet_live::MOST_LINK_EVENTS));
        options.link_log = is_watched.then(|| link_log.clone());
        let mut record = None;
        if let Some(destination) = destination {
            let folder = destination.folder.clone();
            let stored = replay(&scenario, &field, &destination)?;
            destination.prepare(&portable(&scenario)?, is_watched)?;
            let name = firmware.name().split('+').next().unwrap_or_default();
            let recorder = Recorder::start(&folder, name, serde_json::json!(stored), &network)?;
            destination.write_scenario(&stored)?;
            if let Some(stream) = field.stream() {
                stream.record_readings_in(&folder)?;
            }
            options.snapshots |= output.snapshots;
            options.tracer = output
                .trace
                .then(|| Tracer::create(&folder, trace_scope, (output.trace_cap_mb * 1e6) as u64))
                .transpose()?
                .map(Arc::new);
            if output.pcap {
                options.capture = Some(Arc::new(Capture::create(&folder)?));
            }
            let values = FieldWriter::create(
                &folder,
                network.mesh.len(),
                field.threshold(),
                field.value_range_hint(),
            )?;
            record = Some((destination, recorder, values));
        } else if output.trace || output.snapshots || output.pcap {
            notes.push(
                "The scenario asks for a trace, snapshots or a capture, which need `--out DIR`; none is kept.".into(),
            );
        }
        let emulation = Emulation::start_with(Arc::clone(&network), firmware, &settings, options)?;
        let protocol = firmware.name().into();
        Ok(Self {
            scenario,
            network,
            field,
            emulation,
            protocol,
            notes,
            interrupt,
            printer,
            link_log,
            record,
        })
    }

    pub fn is_recorded(&self) -> bool {
        self.record.is_some()
    }

    /// Whether [`Self::step`] can start at once. On a stream it waits a moment for that.
    pub fn is_ready(&mut self) -> Result<bool, Failure> {
        let Some(stream) = self.field.stream() else { return Ok(true) };
        if self.interrupt.is_cancelled() {
            return Err(Failure::Interrupted);
        }
        stream.wait(POLL, &self.printer)
    }

    /// Runs, checks and records the next tick; `None` after the last.
    pub fn step(&mut self) -> Result<Option<TickRecord>, Failure> {
        while !self.is_ready()? {}
        let Some(sample) = self.field.next_sample()? else { return Ok(None) };
        let mut tick = self.emulation.step(sample)?;
        // A snapshot that only the live view wants stays out of the record.
        let for_view = tick.sensors.take_if(|_| !self.scenario.output.snapshots);
        if let Some((_, recorder, values)) = &mut self.record {
            values.write(|sensor| self.field.value(sensor))?;
            recorder.write(&tick)?;
        }
        if let Some(stream) = self.field.stream() {
            stream.record_readings(&self.network)?;
            stream.publish(&tick, &self.interrupt)?;
        }
        tick.sensors = tick.sensors.or(for_view);
        Ok(Some(tick))
    }

    /// Ends the sensors and completes the record, however the run ended. `failure` is what ended it early.
    pub fn finish(self, failure: Option<&Failure>) -> Result<Summary, Failure> {
        let mut summary = self.emulation.finish();
        summary.notes = self.notes;
        summary.stopped = summary.stopped.or(failure.map(Failure::to_string));
        let stored =
            self.record.as_ref().map(|(destination, ..)| replay(&self.scenario, &self.field, destination));
        if let Input::Stream(stream) = self.field {
            let stream = stream.finish(&self.network, &mut summary.notes, &self.printer);
            summary.stopped = summary.stopped.or((stream.used == 0).then(|| NO_READING.into()));
            summary.stream = Some(stream);
        }
        if let Some(((destination, recorder, _), scenario)) = self.record.zip(stored.transpose()?) {
            destination.write_scenario(&scenario)?;
            recorder.finish(serde_json::json!(scenario), &summary)?;
        }
        Ok(summary)
    }
}

/// The scenario that repeats the run. For a stream it reads the readings that the record keeps.
fn replay(scenario: &Scenario, input: &Input, destination: &Destination) -> Result<Scenario, Failure> {
    match input {
        Input::Known(_) => portable(scenario),
        Input::Stream(stream) => {
            portable(&scenario.on_recorded_readings(&stream.field, destination.folder.join(READINGS_FILE)))
        }
    }
}

/// The scenario with paths that hold from any folder. Fails if it cannot be written down.
fn portable(scenario: &Scenario) -> Result<Scenario, Failure> {
    let mut scenario = scenario.clone();
    scenario.anchor_paths(&std::env::current_dir().unwrap_or_default());
    scenario.to_toml()?;
    Ok(scenario)
}
