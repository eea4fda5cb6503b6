//! `--resume`: runs a record's ticks again, so that the sensors hold what they held when it ended.

use super::{record, session::Session};
use crate::cli::Failure;
use bettinet_input::stream::{READINGS_FILE, ReadingsReader};
use bettinet_record::{RecordError, Recording, TickRecord};
use bettinet_scenario::Scenario;
use bettinet_topology::Network;
use serde_json::Value;
use std::path::{Path, PathBuf};

pub const NO_STREAM: &str =
    "`--resume` is for streams; give the flags of the run again, with its `--mqtt` or `--readings -`";
const SAME_FLAGS: &str = "give the flags that it had, or start anew with another `--out` or with `--force`";

/// Writes the ticks of the record in `folder` into the session's draft, and hands none of them on.
pub fn catch_up(session: &mut Session, folder: &Path) -> Result<(), Failure> {
    let recording = Recording::open(folder)?;
    let refusal = |problem: String| Failure::from(RecordError::new(folder, problem));
    if !folder.join(READINGS_FILE).exists() {
        return Err(refusal("holds a run that followed no stream; choose another `--out`".into()));
    }
    if let Some(what) = difference(session, &recording)? {
        return Err(refusal(format!("its run differs from this one in {what}; {SAME_FLAGS}")));
    }
    session
        .printer
        .note(&format!("{}: its ticks are run again, to bring the sensors up to date", folder.display()));
    let mut readings = ReadingsReader::open(&folder.join(READINGS_FILE))?;
    for recorded in recording.ticks()? {
        let recorded = recorded?;
        let number = recorded.tick;
        if !session.stream()?.field.readings.resume_tick(&mut readings)? {
            return Err(refusal(format!("{READINGS_FILE} lacks tick {number}; choose another `--out`")));
        }
        let Some(tick) = session.step()? else {
            return Err(refusal(format!(
                "has a tick {number} already, and `--ticks` counts from its first; raise that"
            )));
        };
        if !agree(&tick, &recorded) {
            let advice = "with faults, only `--engine sim` repeats itself; choose another `--out`";
            return Err(refusal(format!(
                "its tick {number} comes out otherwise when it is run again; {advice}"
            )));
        }
        session.resumed =
            Resumed { ticks: number, on: session.resumed.on + tick.turned_on.len() - tick.turned_off.len() };
    }
    session.stream()?.resume(folder, &recording.run.summary)?;
    session.notes.push(format!("{}: resumed after tick {}", folder.display(), session.resumed.ticks));
    Ok(())
}

/// Where the record stood when the run took it up.
#[derive(Clone, Copy, Default)]
pub struct Resumed {
    pub ticks: u32,
    /// How many sensors were on.
    pub on: usize,
}

/// On actors, the messages of a tick may differ from run to run. Its result may not.
fn agree(one: &TickRecord, other: &TickRecord) -> bool {
    (&one.time, &one.turned_on, &one.turned_off) == (&other.time, &other.turned_on, &other.turned_off)
        && (one.betti, one.verdict) == (other.betti, other.verdict)
}

/// What keeps the session from going on with the record, if anything does.
fn difference(session: &Session, recording: &Recording) -> Result<Option<String>, Failure> {
    let stored = serde_json::from_value(recording.run.scenario.clone());
    let stored = comparable(stored.map_err(|error| RecordError::damaged(&recording.folder, error))?);
    let own = comparable(record::replay(&session.scenario, &session.field, &recording.folder)?);
    Ok(if let Some(key) = differing_key(&stored, &own) {
        Some(format!("`{}`", key.trim_end_matches('.')))
    } else if session.protocol.split('+').next() != Some(&recording.run.protocol) {
        Some("its protocol".into())
    } else {
        (!is_same_network(&session.network, &recording.network)).then(|| "its sensors".into())
    })
}

/// Without what may change from one machine or folder to the next.
fn comparable(mut scenario: Scenario) -> Value {
    scenario.description = None;
    scenario.engine.threads = None;
    for path in scenario.data_paths() {
        *path = PathBuf::new();
    }
    serde_json::json!(scenario)
}

fn differing_key(one: &Value, other: &Value) -> Option<String> {
    let mut keys = [one, other].into_iter().filter_map(Value::as_object).flat_map(|section| section.keys());
    let inner = keys.find_map(|key| Some(format!("{key}.{}", differing_key(&one[key], &other[key])?)));
    inner.or((one != other).then(String::new))
}

fn is_same_network(one: &Network, other: &Network) -> bool {
    one.positions == other.positions
        && one.mesh.links().eq(other.mesh.links())
        && one.mesh.sensors().all(|sensor| one.name(sensor) == other.name(sensor))
}
