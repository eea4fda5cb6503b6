//! The files of a recorded run.

use crate::Summary;
use bettinet_topology::SensorId;
use serde::{Deserialize, Serialize};
use std::{
    fmt::Display,
    path::{Path, PathBuf},
};

/// The version of the record's format that this release writes, and the latest that it reads.
pub const FORMAT: u32 = 1;
pub const RUN_FILE: &str = "run.json";
pub const NETWORK_FILE: &str = "network.json";
pub const TICKS_FILE: &str = "ticks.jsonl";
pub const TRACE_FILE: &str = "trace.jsonl.gz";
pub(crate) const CAPTURE_FILE: &str = "radio.pcapng";
pub(crate) const RADIO_FILE: &str = "radio.jsonl";
pub(crate) const LOAD_FILE: &str = "load.jsonl";

/// `run.json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub format: u32,
    /// The protocol's bare name.
    pub protocol: String,
    /// The scenario, with flags and defaults filled in.
    pub scenario: serde_json::Value,
    #[serde(serialize_with = "with_verdict")]
    pub summary: Summary,
}

fn with_verdict<S: serde::Serializer>(summary: &Summary, serializer: S) -> Result<S::Ok, S::Error> {
    summary.with_verdict().serialize(serializer)
}

#[derive(Serialize, Deserialize)]
pub(crate) struct StoredSensor {
    pub id: SensorId,
    pub name: String,
    pub x: f64,
    pub y: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub longitude: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub latitude: Option<f64>,
}

/// A file of a record that cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{}: {problem}", path.display())]
pub struct RecordError {
    pub path: PathBuf,
    pub problem: String,
}

impl RecordError {
    pub fn new(path: &Path, problem: impl Display) -> Self {
        Self { path: path.to_owned(), problem: problem.to_string() }
    }

    pub fn unwritable(path: &Path, error: impl Display) -> Self {
        Self::new(path, format_args!("cannot be written: {error}; check the folder's rights and free space"))
    }

    pub fn damaged(path: &Path, error: impl Display) -> Self {
        Self::new(path, format_args!("is damaged: {error}; record the run again with `bettinet run --out`"))
    }
}
