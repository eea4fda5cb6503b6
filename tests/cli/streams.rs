//! Readings on standard input. `tests/streams` has the checks that need a broker.

mod as_files;
mod bad_readings;
mod payloads;
mod records;
mod refusals;
mod resuming;
mod running;

use crate::support::{Outcome, command};
use serde_json::{Value, json};
use std::{
    collections::BTreeMap,
    fs,
    io::Write,
    path::{Path, PathBuf},
    process::Stdio,
};
use tempfile::tempdir;

const GRID: &str = "--hex 4x4 --threshold 5 --engine sim";

/// Runs `run --readings -` in `folder`, with `input` on its standard input.
fn pipe(folder: &Path, flags: &str, input: &str) -> Outcome {
    let mut run = command(folder, &format!("run --readings - {flags}"));
    let mut child = run.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // A run may end before its input does.
        scope.spawn(move || _ = stdin.write_all(input.as_bytes()));
        Outcome::from(child.wait_with_output().unwrap())
    })
}

/// What a stream on [`GRID`] gave.
struct Followed {
    /// For each tick, the sensors that turned on.
    turned_on: Value,
    /// The summary's counts of the stream that are not zero.
    counts: Value,
    notes: String,
}

#[track_caller]
fn follow(flags: &str, input: &str) -> Followed {
    follow_in(tempdir().unwrap().path(), &format!("{GRID} {flags}"), input)
}

#[track_caller]
fn follow_in(folder: &Path, flags: &str, input: &str) -> Followed {
    let outcome = pipe(folder, &format!("{flags} --json --out r --force"), input).expect_status(0);
    let ticks = crate::support::read_ticks(folder.join("r"));
    let mut counts = outcome.json()["stream"].take();
    counts.as_object_mut().unwrap().retain(|_, count| count.as_u64().is_some_and(|count| count > 0));
    let turned_on = ticks.iter().map(|tick| tick["turned_on"].clone()).collect();
    Followed { turned_on, counts, notes: outcome.err }
}

/// A table in which each of these sensors reads 9 at its time.
fn table(readings: &[(&str, u32)]) -> String {
    let rows: String = readings.iter().map(|(time, sensor)| format!("{time},{sensor},9\n")).collect();
    format!("time,sensor,value\n{rows}")
}

fn json_line(time: impl Into<Value>, sensor: impl Into<Value>, value: impl Into<Value>) -> String {
    format!("{}\n", json!({"time": time.into(), "sensor": sensor.into(), "value": value.into()}))
}

/// The contents of a folder that holds only files.
fn files_in(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| (path.clone(), fs::read(path).unwrap())).collect()
}
