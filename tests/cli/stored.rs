//! What users have stored must open in every later release. Never change the files in `tests/fixtures`.

use crate::support::{bettinet, copy_fixture, read_json, read_ticks};
use bettinet_record::Recording;
use serde_json::Value;
use std::fs;
use tempfile::{TempDir, tempdir};

/// A folder that holds a copy of the stored run as `old`.
fn with_stored_run() -> TempDir {
    let folder = tempdir().unwrap();
    copy_fixture("format-1", &folder.path().join("old"));
    folder
}

/// Later releases may add fields, but must keep every stored one.
fn keeps(read: &Value, stored: &Value) -> bool {
    match stored {
        Value::Object(fields) => fields.iter().all(|(key, value)| keeps(&read[key], value)),
        Value::Array(items) => {
            read.as_array().is_some_and(|read| read.len() == items.len())
                && items.iter().enumerate().all(|(index, item)| keeps(&read[index], item))
        }
        _ => read == stored,
    }
}

#[test]
fn a_format_1_record_opens_whole() {
    let folder = with_stored_run();
    let old = folder.path().join("old");
    let recording = Recording::open(&old).unwrap();
    let ticks: Vec<_> = recording.ticks().unwrap().map(Result::unwrap).collect();
    assert!(keeps(&serde_json::json!(ticks), &read_ticks(&old).into()));
    assert!(keeps(&serde_json::json!(recording.run), &read_json(old.join("run.json"))));
    assert_eq!(recording.loads().unwrap().unwrap().len(), 12);

    let entries = bettinet(folder.path(), "trace old --format jsonl").expect_status(0).out;
    assert_eq!(entries.lines().count() as u64, recording.run.summary.trace.unwrap().entries);
}

#[test]
fn a_format_1_record_opens_in_every_command() {
    let folder = with_stored_run();
    let old = folder.path().join("old");
    let output = |arguments| bettinet(folder.path(), arguments).expect_status(0);

    assert!(output("trace old --format text").out.contains("tick 3"));
    assert!(output("trace old --format mermaid").out.contains("->>"));
    assert!(output("trace old --format perfetto").json()["traceEvents"].as_array().unwrap().len() > 100);
    assert!(output("trace old --why --sensor 0 --tick 2").out.contains("sensor 0 holds region"));

    assert_eq!(output("report old").err, "");
    assert!(fs::read_to_string(old.join("report.html")).unwrap().ends_with("</html>\n"));
    output("export old");
    assert_eq!(fs::read_to_string(old.join("export/ticks.csv")).unwrap().lines().count(), 1 + 12);

    let comparison = output("compare old/scenario.toml --protocols census --json").json();
    assert_eq!(comparison["rows"][0]["ticks"], 12);
}

#[test]
fn a_format_1_scenario_keeps_its_keys_and_its_field() {
    let folder = with_stored_run();
    bettinet(folder.path(), "run old/scenario.toml --out new").expect_status(0);
    let [old, new] = ["old", "new"].map(|name| folder.path().join(name));
    assert!(keeps(
        &read_json(new.join("run.json"))["scenario"],
        &read_json(old.join("run.json"))["scenario"]
    ));
    let flips = |record| {
        read_ticks(record)
            .iter()
            .map(|tick| [tick["turned_on"].clone(), tick["turned_off"].clone()])
            .collect::<Vec<_>>()
    };
    assert_eq!(flips(&new), flips(&old));
}

#[test]
fn a_record_from_a_later_release_or_with_broken_lines_is_refused_by_name() {
    let folder = with_stored_run();
    let rewrite = |name: &str, from: &str, to: &str| {
        let path = folder.path().join("old").join(name);
        fs::write(&path, fs::read_to_string(&path).unwrap().replace(from, to)).unwrap();
        bettinet(folder.path(), "report old").expect_status(2).err
    };
    assert!(rewrite("ticks.jsonl", "\n", "\r").contains("ticks.jsonl: is damaged: line 1"));
    assert!(rewrite("run.json", "\"format\": 1", "\"format\": 99").contains("upgrade bettinet"));
}
