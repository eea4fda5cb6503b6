//! A stream's record serves every other command.

use super::{GRID, files_in, pipe, table};
use crate::support::{bettinet, read_ticks};
use std::fs;
use tempfile::tempdir;

#[test]
fn a_record_can_be_moved_run_again_compared_reported_and_exported() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let input = table(&[("1", 0), ("1", 2), ("2", 1), ("1", 9), ("4", 5), ("5", 6)]);
    pipe(folder, &format!("{GRID} --step 1 --ticks 4 --trace --out first"), &input).expect_status(0);
    fs::rename(folder.join("first"), folder.join("r")).unwrap();
    let used = fs::read_to_string(folder.join("r/stream-readings.csv")).unwrap();
    assert_eq!(used, "time,sensor,value\n1,0,9\n1,2,9\n2,1,9\n3,0,\n4,5,9\n");

    bettinet(folder, "run r/scenario.toml --out again").expect_status(0);
    assert_eq!(read_ticks(folder.join("again")), read_ticks(folder.join("r")));
    let compared = bettinet(folder, "compare r/scenario.toml --protocol paper,contour").expect_status(0).out;
    assert!(compared.contains("paper") && compared.contains("contour"), "{compared}");
    bettinet(folder, "report r").expect_status(0);
    bettinet(folder, "export r").expect_status(0);
    assert!(fs::read_to_string(folder.join("r/export/events.csv")).unwrap().contains("merge"));
    assert!(bettinet(folder, "trace r --sensor 1 --tick 2").expect_status(0).out.contains("announce"));
}

#[test]
fn a_replay_never_replaces_the_readings_that_it_reads() {
    let folder = tempdir().unwrap();
    pipe(folder.path(), &format!("{GRID} --step 1 --out r"), &table(&[("1", 0), ("2", 1)])).expect_status(0);
    let refusal = bettinet(folder.path(), "run r/scenario.toml --out r --force").expect_status(2).err;
    assert!(refusal.contains("another `--out`"), "{refusal}");
    assert_eq!(bettinet(folder.path(), "run r/scenario.toml --json").expect_status(0).json()["ticks"], 2);
}

#[test]
fn a_run_that_fails_before_its_first_reading_leaves_the_record_that_it_would_replace() {
    let folder = tempdir().unwrap();
    let flags = format!("{GRID} --step 1 --out r --force");
    pipe(folder.path(), &format!("{flags} --trace"), &table(&[("1", 0), ("2", 1)])).expect_status(0);
    let record = files_in(&folder.path().join("r"));
    for input in ["", "[{}]", "time,sensor,value\n1,0,\n2,0,\n"] {
        pipe(folder.path(), &flags, input).expect_status(2);
        assert_eq!(files_in(&folder.path().join("r")), record, "{input}");
    }
    pipe(folder.path(), &flags, &table(&[("1", 3)])).expect_status(0);
    assert_eq!(read_ticks(folder.path().join("r")).len(), 1);
    assert!(!folder.path().join("r/trace.jsonl.gz").exists());
}
