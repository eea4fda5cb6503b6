//! The record that a run writes. It starts as a draft, so that a run that fails costs no earlier record.

use super::{destination::Destination, input::Input};
use crate::cli::Failure;
use bettinet_emulator::Options;
use bettinet_input::stream::READINGS_FILE;
use bettinet_record::{
    Capture, RecordFolder, Recorder, Summary, TickRecord, replace_file,
    trace::{TraceScope, Tracer},
};
use bettinet_report::FieldWriter;
use bettinet_scenario::Scenario;
use bettinet_topology::Network;
use std::{
    io::Write,
    path::{Path, PathBuf},
    sync::Arc,
};

/// The scenario as it ran, which `run` replays.
pub const SCENARIO_FILE: &str = "scenario.toml";

pub struct Record {
    recorder: Recorder,
    values: FieldWriter,
    /// Where the files are until they are put in place.
    draft: Option<PathBuf>,
    pub folder: RecordFolder,
}

impl Record {
    /// `may_change` says that clicks in the live view may add to the scenario.
    pub fn start(
        destination: &Destination,
        scenario: &Scenario,
        protocol: &str,
        network: &Network,
        field: &mut Input,
        may_change: bool,
    ) -> Result<Self, Failure> {
        let stored = replay(scenario, field, &destination.folder)?;
        let folder = destination.claim(&portable(scenario)?, may_change)?;
        let draft = folder.start_draft()?;
        let name = protocol.split('+').next().unwrap_or_default();
        let recorder = Recorder::start(&draft, name, serde_json::json!(stored), network)?;
        let values =
            FieldWriter::create(&draft, network.mesh.len(), field.threshold(), field.value_range_hint())?;
        if let Some(stream) = field.stream() {
            stream.record_in(&draft)?;
        }
        let record = Self { recorder, values, draft: Some(draft), folder };
        record.write_scenario(&stored)?;
        Ok(record)
    }

    pub fn location(&self) -> &Path {
        self.draft.as_deref().unwrap_or(self.folder.path())
    }

    /// Has the emulation write the parts of the record that the scenario asks for.
    pub fn attach(
        &self,
        options: &mut Options,
        scenario: &Scenario,
        scope: TraceScope,
    ) -> Result<(), Failure> {
        let output = &scenario.output;
        options.snapshots |= output.snapshots;
        if output.trace {
            let cap_bytes = (output.trace_cap_mb * 1e6) as u64;
            options.tracer = Some(Arc::new(Tracer::create(self.location(), scope, cap_bytes)?));
        }
        if output.pcap {
            options.capture = Some(Arc::new(Capture::create(self.location())?));
        }
        Ok(())
    }

    pub fn write(&mut self, tick: &TickRecord, field: &Input) -> Result<(), Failure> {
        self.values.write(|sensor| field.value(sensor), |sensor| field.is_held(sensor))?;
        Ok(self.recorder.write(tick)?)
    }

    pub fn is_in_place(&self) -> bool {
        self.draft.is_none()
    }

    /// Replaces the record that the folder held, unless that is done.
    pub fn put_in_place(&mut self) -> Result<(), Failure> {
        if self.draft.take().is_some() {
            self.folder.put_draft_in_place()?;
            self.recorder.follow_move(self.folder.path());
        }
        Ok(())
    }

    /// `stored` is what [`replay`] gives for the run as it ended.
    pub fn finish(self, stored: &Scenario, summary: &Summary) -> Result<(), Failure> {
        self.write_scenario(stored)?;
        Ok(self.recorder.finish(serde_json::json!(stored), summary)?)
    }

    fn write_scenario(&self, scenario: &Scenario) -> Result<(), Failure> {
        // The record's own readings move with its folder.
        let own_readings =
            std::env::current_dir().unwrap_or_default().join(self.folder.path()).join(READINGS_FILE);
        let mut scenario = scenario.clone();
        for path in scenario.data_paths().filter(|path| **path == own_readings) {
            *path = READINGS_FILE.into();
        }
        let text = scenario.to_toml()?;
        Ok(replace_file(&self.location().join(SCENARIO_FILE), |out| out.write_all(text.as_bytes()))?)
    }
}

/// The scenario that repeats the run. For a stream it reads the readings that the record in `folder` keeps.
pub fn replay(scenario: &Scenario, input: &Input, folder: &Path) -> Result<Scenario, Failure> {
    match input {
        Input::Known(_) => portable(scenario),
        Input::Stream(stream) => {
            portable(&scenario.on_recorded_readings(&stream.field, folder.join(READINGS_FILE)))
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
