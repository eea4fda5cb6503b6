//! One run: its field, its emulation and its record, a tick at a time.

use crate::cli::{Failure, interrupt};
use bettinet_emulator::{Emulation, Firmware, Options};
use bettinet_record::{RecordError, Recorder, Summary, TickRecord, trace::Tracer};
use bettinet_report::{EXPORT_FILES, EXPORT_FOLDER, FIELD_FILE, FieldWriter, REPORT_FILE};
use bettinet_scenario::{Field, Scenario, World};
use bettinet_topology::Network;
use std::{path::PathBuf, sync::Arc};
use tokio_util::sync::CancellationToken;

/// The scenario as it ran, which `run` replays.
const SCENARIO_FILE: &str = "scenario.toml";

/// Files beside a record's own that belong to its run, and go when it is replaced.
const COMPANIONS: &[&str] = &[SCENARIO_FILE, FIELD_FILE, REPORT_FILE];

pub struct Destination {
    pub folder: PathBuf,
    pub replace: bool,
}

pub struct Session {
    pub scenario: Scenario,
    pub network: Arc<Network>,
    pub field: Box<dyn Field>,
    pub emulation: Emulation,
    pub protocol: String,
    pub notes: Vec<String>,
    /// Cancelling it abandons the running tick.
    pub interrupt: CancellationToken,
    record: Option<(PathBuf, Recorder, FieldWriter)>,
    /// Why the run ended before its field did, if the emulation does not know.
    stopped: Option<String>,
}

impl Session {
    pub fn start(
        scenario: Scenario,
        firmware: &Firmware,
        destination: Option<Destination>,
        is_watched: bool,
    ) -> Result<Self, Failure> {
        let World { network, field, mut notes, .. } = scenario.build()?;
        let network = Arc::new(network);
        let settings = scenario.settings();
        let output = &scenario.output;
        // Before the folder is touched, so that a typing error cannot cost the run that is there.
        settings.validate_on(&network)?;
        let trace_scope = output.trace_scope(&network)?;
        let interrupt = interrupt::on_ctrl_c();
        let mut options = Options { interrupt: interrupt.clone(), ..Options::default() };
        options.keep_recent_messages = is_watched;
        options.snapshots = is_watched;
        let mut record = None;
        if let Some(Destination { folder, replace }) = destination {
            let exports = EXPORT_FILES.map(|name| format!("{EXPORT_FOLDER}/{name}"));
            let companions = [COMPANIONS, &exports.each_ref().map(String::as_str)].concat();
            Recorder::prepare(&folder, replace, &companions)?;
            let name = firmware.name().split('+').next().unwrap_or_default();
            let recorder = Recorder::start(&folder, name, serde_json::json!(portable(&scenario)?), &network)?;
            options.snapshots |= output.snapshots;
            options.tracer = output
                .trace
                .then(|| Tracer::create(&folder, trace_scope, (output.trace_cap_mb * 1e6) as u64))
                .transpose()?
                .map(Arc::new);
            let values = FieldWriter::create(
                &folder,
                network.mesh.len(),
                field.threshold(),
                field.value_range_hint(),
            )?;
            record = Some((folder, recorder, values));
        } else if output.trace || output.snapshots {
            notes.push(
                "The scenario asks for a trace or snapshots, which need `--out DIR`; none is kept.".into(),
            );
        }
        let emulation = Emulation::start_with(Arc::clone(&network), firmware, &settings, options)?;
        let protocol = firmware.name().into();
        Ok(Self { scenario, network, field, emulation, protocol, notes, interrupt, record, stopped: None })
    }

    pub fn is_recorded(&self) -> bool {
        self.record.is_some()
    }

    /// Runs, checks and records the next tick; `None` after the last.
    pub fn step(&mut self) -> Result<Option<TickRecord>, Failure> {
        let sample = self.field.next_sample().inspect_err(|error| self.stopped = Some(error.to_string()))?;
        let Some(sample) = sample else { return Ok(None) };
        let mut tick = self.emulation.step(sample)?;
        // A snapshot that only the live view wants stays out of the record.
        let for_view = tick.sensors.take_if(|_| !self.scenario.output.snapshots);
        if let Some((_, recorder, values)) = &mut self.record {
            let written =
                values.write(|sensor| self.field.value(sensor)).and_then(|()| recorder.write(&tick));
            if let Err(error) = written {
                self.stopped = Some(error.to_string());
                return Err(error.into());
            }
        }
        tick.sensors = tick.sensors.or(for_view);
        Ok(Some(tick))
    }

    /// Ends the sensors and completes the record, however the run ended.
    pub fn finish(self) -> Result<Summary, Failure> {
        let mut summary = self.emulation.finish();
        summary.notes = self.notes;
        summary.stopped = summary.stopped.or(self.stopped);
        if let Some((folder, recorder, _)) = self.record {
            let scenario = portable(&self.scenario)?;
            recorder.finish(serde_json::json!(scenario), &summary)?;
            let path = folder.join(SCENARIO_FILE);
            std::fs::write(&path, scenario.to_toml()?)
                .map_err(|error| RecordError::unwritable(&path, error))?;
        }
        Ok(summary)
    }
}

/// The scenario with paths that hold from any folder. Fails if it cannot be written down.
fn portable(scenario: &Scenario) -> Result<Scenario, Failure> {
    let mut scenario = scenario.clone();
    scenario.anchor_paths(&std::env::current_dir().unwrap_or_default());
    scenario.to_toml()?;
    Ok(scenario)
}
