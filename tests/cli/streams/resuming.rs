//! `--resume` on standard input. `tests/streams/check_sessions.py` has it with a broker.

use super::{GRID, files_in, json_line, pipe, running::Running};
use crate::support::{bettinet, read_json, read_ticks};
use serde_json::{Value, json};
use std::{fs, io::Write, ops::Range, path::Path};
use tempfile::tempdir;

/// Some of the lines of a stream in which three sensors report at each time.
fn lines(numbers: Range<u32>) -> String {
    numbers.map(|line| json_line(line / 3, line * 5 % 16, if line % 4 == 3 { 1 } else { 9 })).collect()
}

const ALL: u32 = 30;

/// Resumes the record `r`, and gives its summary.
#[track_caller]
fn resume(folder: &Path, flags: &str, input: &str) -> Value {
    pipe(folder, &format!("{GRID} --step 1 --out r --resume --json {flags}"), input).expect_status(0).json()
}

#[track_caller]
fn assert_is_as_if_unbroken(folder: &Path, flags: &str) {
    pipe(folder, &format!("{GRID} --step 1 --out whole {flags}"), &lines(0..ALL)).expect_status(0);
    for name in ["ticks.jsonl", "stream-readings.csv", "field.bin.gz", "load.jsonl"] {
        assert_eq!(
            fs::read(folder.join("r").join(name)).unwrap(),
            fs::read(folder.join("whole").join(name)).unwrap()
        );
    }
}

/// Leaves a record of four ticks, and one reading of the fifth.
#[cfg(unix)]
fn break_off(folder: &Path, signal: &str, flags: &str) {
    let mut run = Running::start(folder, flags, usize::MAX);
    run.send(&format!("{}no reading\n{}", lines(0..3), lines(3..13)));
    for _ in 0..4 {
        run.next_turned_on();
    }
    crate::support::send_signal(signal, &run.child);
    run.exit_status();
}

#[cfg(unix)]
#[test]
fn a_run_goes_on_after_any_signal_and_says_that_its_pipe_may_have_held_more() {
    for signal in ["TERM", "KILL"] {
        let folder = tempdir().unwrap();
        let flags = "--max-gap 3 --trace";
        break_off(folder.path(), signal, flags);
        let summary = resume(folder.path(), flags, &lines(13..ALL));
        assert_is_as_if_unbroken(folder.path(), flags);
        assert_eq!((&summary["stream"]["used"], &summary["stream"]["malformed"]), (&json!(ALL), &json!(1)));
        let result = summary["result"].as_str().unwrap();
        assert!(result.starts_with("10 of 10 ticks") && result.contains("may be missing"), "{result}");
        assert!(bettinet(folder.path(), "trace r --tick 1").expect_status(0).out.contains("announce"));
    }
}

#[cfg(unix)]
#[test]
fn a_source_that_starts_again_from_the_top_loses_and_doubles_nothing() {
    let folder = tempdir().unwrap();
    break_off(folder.path(), "KILL", "--combine sum");
    for (name, cut) in
        [("ticks.jsonl", r#"{"tick":5"#), ("stream-readings.csv", "4,1"), ("stream-journal.jsonl", "{")]
    {
        let mut file = fs::File::options().append(true).open(folder.path().join("r").join(name)).unwrap();
        file.write_all(cut.as_bytes()).unwrap();
    }
    let counts = &resume(folder.path(), "--combine sum", &lines(0..ALL))["stream"];
    assert_is_as_if_unbroken(folder.path(), "--combine sum");
    assert_eq!([&counts["repeated"], &counts["late"], &counts["sessions_lost"]], [13, 0, 0]);
}

#[test]
fn only_new_ticks_are_handed_on_and_an_empty_folder_starts_a_run() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    fs::create_dir(folder.join("r")).unwrap();
    resume(folder, "", &lines(0..9));
    let printed = pipe(folder, &format!("{GRID} --step 1 --out r --resume --jsonl"), &lines(9..15))
        .expect_status(0)
        .out;
    let recorded = fs::read_to_string(folder.join("r/ticks.jsonl")).unwrap();
    assert_eq!(Vec::from_iter(printed.lines()), Vec::from_iter(recorded.lines().skip(3)));
    pipe(folder, &format!("{GRID} --step 1 --out r --resume"), &lines(15..ALL)).expect_status(0);
    assert_is_as_if_unbroken(folder, "");
    let summary = &read_json(folder.join("r/run.json"))["summary"];
    assert_eq!(summary["result"], "10 of 10 ticks verified, no mismatch");
    assert_eq!(summary["stream"]["resumptions"], 2);
}

#[test]
fn a_record_without_a_journal_goes_on_from_its_last_tick() {
    let folder = tempdir().unwrap();
    pipe(folder.path(), &format!("{GRID} --step 1 --out r"), &lines(0..9)).expect_status(0);
    fs::remove_file(folder.path().join("r/stream-journal.jsonl")).unwrap();
    resume(folder.path(), "", &lines(9..ALL));
    assert_is_as_if_unbroken(folder.path(), "");
}

#[test]
fn a_long_journal_is_shortened_and_keeps_what_waits() {
    let folder = tempdir().unwrap();
    let input: String = (0..12_000).map(|line| json_line(line / 4000, line % 16, line)).collect();
    let mut run = Running::start(folder.path(), "", usize::MAX);
    run.send(&(input + &json_line(3, 0, 1) + &json_line(4, 1, 1)));
    for _ in 0..4 {
        run.next_turned_on();
    }
    run.child.kill().unwrap();
    run.exit_status();
    assert!(fs::read_to_string(folder.path().join("r/stream-journal.jsonl")).unwrap().lines().count() < 10);
    resume(folder.path(), "", "");
    assert_eq!(read_ticks(folder.path().join("r"))[4]["turned_off"], json!([1]));
}

#[test]
fn what_is_not_the_same_run_is_refused_and_leaves_the_record() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    pipe(folder, &format!("{GRID} --step 1 --out r"), &lines(0..9)).expect_status(0);
    bettinet(folder, "run nine-events --out other").expect_status(0);
    let ticks = fs::read_to_string(folder.join("r/ticks.jsonl")).unwrap();
    fs::write(
        folder.join("r/ticks.jsonl"),
        ticks.replacen(r#""ok""#, r#""mismatch""#, 2).replacen("mismatch", "ok", 1),
    )
    .unwrap();
    let record = files_in(&folder.join("r"));
    for (flags, cause) in [
        ("--step 2 --out r", "`field.step`"),
        ("--step 1 --out r --protocol paper", "`protocol.name`"),
        ("--step 1 --out r --snapshots", "`output.snapshots`"),
        ("--step 1 --out r --ticks 1", "`--ticks` counts from its first"),
        ("--step 1 --out r", "tick 2 comes out otherwise"),
        ("--step 1 --out other", "followed no stream"),
        ("--step 1 --out typo", "does not exist"),
    ] {
        let error = pipe(folder, &format!("{GRID} --resume {flags}"), &lines(9..ALL)).expect_status(2).err;
        assert!(error.contains(cause), "{flags}: {error}");
        assert_eq!(files_in(&folder.join("r")), record);
    }
    assert!(bettinet(folder, "run --out r --resume").expect_status(2).err.contains("is for streams"));
}
