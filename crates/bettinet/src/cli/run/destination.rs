//! The folder that a run is recorded in.

use super::{record::SCENARIO_FILE, stream::JOURNAL_FILE};
use crate::cli::{Failure, inputs::InputFiles};
use bettinet_input::stream::READINGS_FILE;
use bettinet_mqtt::SPOOL_FILES;
use bettinet_record::{RecordError, RecordFolder};
use bettinet_report::{EXPORT_FILES, EXPORT_FOLDER, FIELD_FILE, REPORT_FILE};
use bettinet_scenario::Scenario;
use std::{fs, path::PathBuf};

pub struct Destination {
    pub folder: PathBuf,
    pub replace: bool,
    pub resume: bool,
    /// The file that the scenario was read from.
    pub source: Option<PathBuf>,
}

/// The files beside a record's own that belong to its run, and go when it is replaced.
fn companions() -> Vec<String> {
    let mut names =
        Vec::from([SCENARIO_FILE, FIELD_FILE, READINGS_FILE, JOURNAL_FILE, REPORT_FILE].map(String::from));
    names.extend(SPOOL_FILES.map(String::from));
    names.extend(EXPORT_FILES.map(|name| format!("{EXPORT_FOLDER}/{name}")));
    names
}

impl Destination {
    /// Locks the folder. Fails if the new record would replace a file that it may not, or one that this run reads.
    /// `may_change` says that clicks in the live view may add to the scenario.
    pub fn claim(&self, scenario: &Scenario, may_change: bool) -> Result<RecordFolder, Failure> {
        let mut inputs = InputFiles::of(&serde_json::json!(scenario));
        if let Some(source) = &self.source {
            // A record may be run again in its own folder, or resumed, since its scenario is written back as it was.
            let is_unchanged = fs::read_to_string(source).ok() == Some(scenario.to_toml()?);
            if (may_change || !is_unchanged) && !self.resume || !source.ends_with(SCENARIO_FILE) {
                inputs.add(source);
            }
        }
        if self.resume && !self.folder.exists() {
            let problem =
                "does not exist, so there is no run to resume; check `--out`, or leave out `--resume`";
            return Err(RecordError::new(&self.folder, problem).into());
        }
        let folder = RecordFolder::lock(&self.folder, companions())?;
        for path in folder.existing_files() {
            inputs.protect(&path)?;
            if !folder.holds_a_run() {
                let problem = "is no part of a recorded run, and would be replaced; choose another `--out`";
                return Err(RecordError::new(&path, problem).into());
            }
        }
        if let Some(path) = folder.existing_files().first().filter(|_| !self.replace && !self.resume) {
            let to_go_on =
                if scenario.field.is_stream() { "`--resume` to go on with that run, or " } else { "" };
            let problem = format!(
                "exists already; choose another `--out`, or add {to_go_on}`--force` to replace that run"
            );
            return Err(RecordError::new(path, problem).into());
        }
        Ok(folder)
    }
}
