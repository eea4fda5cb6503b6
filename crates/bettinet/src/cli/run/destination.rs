//! The folder that a run is recorded in.

use crate::cli::{Failure, inputs::InputFiles};
use bettinet_input::stream::READINGS_FILE;
use bettinet_record::{NETWORK_FILE, RUN_FILE, RecordError, Recorder, TICKS_FILE, replace_file};
use bettinet_report::{EXPORT_FILES, EXPORT_FOLDER, FIELD_FILE, REPORT_FILE};
use bettinet_scenario::Scenario;
use std::{fs, io::Write, path::PathBuf};

/// The scenario as it ran, which `run` replays.
const SCENARIO_FILE: &str = "scenario.toml";

pub struct Destination {
    pub folder: PathBuf,
    pub replace: bool,
    /// The file that the scenario was read from.
    pub source: Option<PathBuf>,
}

/// The files beside a record's own that belong to its run, and go when it is replaced.
fn companions() -> Vec<String> {
    let mut names = Vec::from([SCENARIO_FILE, FIELD_FILE, READINGS_FILE, REPORT_FILE].map(String::from));
    names.extend(EXPORT_FILES.map(|name| format!("{EXPORT_FOLDER}/{name}")));
    names
}

impl Destination {
    /// Makes the folder ready. It removes only files of an earlier run, and none that this run reads.
    /// `may_change` says that clicks in the live view may add to the scenario.
    pub fn prepare(&self, scenario: &Scenario, may_change: bool) -> Result<(), Failure> {
        let mut inputs = InputFiles::of(&serde_json::json!(scenario));
        if let Some(source) = &self.source {
            // A record may be run again in its own folder, since its scenario is written back as it was.
            let is_unchanged = fs::read_to_string(source).ok() == Some(scenario.to_toml()?);
            if may_change || !is_unchanged || !source.ends_with(SCENARIO_FILE) {
                inputs.add(source);
            }
        }
        let companions = companions();
        let companions: Vec<&str> = companions.iter().map(String::as_str).collect();
        let holds_a_run =
            [RUN_FILE, NETWORK_FILE, TICKS_FILE].iter().any(|name| self.folder.join(name).exists());
        for path in Recorder::existing_files(&self.folder, &companions) {
            inputs.protect(&path)?;
            if !holds_a_run {
                let problem = "is no part of a recorded run, and would be replaced; choose another `--out`";
                return Err(RecordError::new(&path, problem).into());
            }
        }
        Ok(Recorder::prepare(&self.folder, self.replace, &companions)?)
    }

    pub fn write_scenario(&self, scenario: &Scenario) -> Result<(), Failure> {
        // The record's own readings move with its folder.
        let own_readings = std::env::current_dir().unwrap_or_default().join(&self.folder).join(READINGS_FILE);
        let mut scenario = scenario.clone();
        for path in scenario.data_paths().filter(|path| **path == own_readings) {
            *path = READINGS_FILE.into();
        }
        let text = scenario.to_toml()?;
        Ok(replace_file(&self.folder.join(SCENARIO_FILE), |out| out.write_all(text.as_bytes()))?)
    }
}
