use crate::support::{bettinet, command, read_json, read_ticks};
use serde_json::json;
use std::{fs, io::Read, process::Stdio};
use tempfile::tempdir;

#[test]
fn with_no_arguments_a_wildfire_runs_with_every_type_of_event() {
    let folder = tempdir().unwrap();
    let text = bettinet(folder.path(), "run").expect_status(0).out;
    assert!(text.contains("60 of 60 ticks verified, no mismatch"), "{text}");
    assert_eq!(text.lines().filter(|line| line.contains("  ok")).count(), 60);
    assert!(!text.contains('\u{1b}'));
    let summary = bettinet(folder.path(), "run --json").expect_status(0).json();
    assert_eq!(summary["events"].as_object().unwrap().len(), 9);
}

#[test]
fn every_built_in_scenario_can_be_written_out_and_passes() {
    let folder = tempdir().unwrap();
    let list = bettinet(folder.path(), "scenarios").expect_status(0).out;
    let names: Vec<_> = list.lines().map_while(|line| line.split_whitespace().next()).collect();
    assert_eq!(names.len(), fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/config")).unwrap().count());
    for name in names {
        bettinet(folder.path(), &format!("scenarios {name} --out {name}.toml")).expect_status(0);
        bettinet(folder.path(), &format!("scenarios {name} --out {name}.toml")).expect_status(2);
        bettinet(folder.path(), &format!("run {name}.toml --engine sim")).expect_status(0);
    }
}

#[test]
fn a_record_has_the_documented_fields_and_its_scenario_replays() {
    let folder = tempdir().unwrap();
    let summary = bettinet(folder.path(), "run nine-events --engine sim --snapshots --out a --json")
        .expect_status(0)
        .json();
    let run = read_json(folder.path().join("a/run.json"));
    assert_eq!((&run["format"], &run["protocol"], &run["summary"]), (&json!(1), &json!("census"), &summary));
    let network = read_json(folder.path().join("a/network.json"));
    assert_eq!((&network["sensors"][7]["name"], &network["links"][0]), (&json!("7"), &json!([0, 1])));
    let merge = &read_ticks(folder.path().join("a"))[1];
    assert_eq!(
        merge["events"],
        json!([{"sensor": 5, "round": 1, "type": 5, "name": "merge", "d_betti": [-1, 0]}])
    );
    assert_eq!(
        merge["regions"],
        json!([{"id": "1@1", "n": 5, "m": 4, "f": 0, "parents": ["1@1", "11@1"], "sensor": 1}])
    );
    assert_eq!((&merge["sensors"][0], &merge["floor"]), (&json!([1, "1@1", 5, 4, 0]), &json!(5)));

    bettinet(folder.path(), "run a/scenario.toml --out b").expect_status(0);
    assert_eq!(read_ticks(folder.path().join("a")), read_ticks(folder.path().join("b")));
}

#[test]
fn a_run_is_replaced_only_when_told_to_and_never_by_one_that_cannot_start() {
    let folder = tempdir().unwrap();
    bettinet(folder.path(), "run nine-events --trace --out a").expect_status(0);
    fs::write(folder.path().join("a/notes.txt"), "mine").unwrap();
    assert!(bettinet(folder.path(), "run --ticks 2 --out a").expect_status(2).err.contains("--force"));
    bettinet(folder.path(), "run --ticks 2 --out a --force --trace-sensors nobody").expect_status(2);
    assert_eq!(read_ticks(folder.path().join("a")).len(), 8);
    bettinet(folder.path(), "run --ticks 2 --out a --force").expect_status(0);
    assert_eq!(read_ticks(folder.path().join("a")).len(), 2);
    assert!(folder.path().join("a/notes.txt").exists() && !folder.path().join("a/trace.jsonl.gz").exists());
}

#[test]
fn a_mismatch_exits_1_and_names_the_tick_the_sensor_and_both_values() {
    let folder = tempdir().unwrap();
    let text = bettinet(folder.path(), "run nine-events --protocol paper --event-regions ignore")
        .expect_status(1)
        .out;
    assert!(
        text.contains("tick 1: sensor 1: holds region 1@1 (1, 0, 0), but its region is (2, 1, 0)"),
        "{text}"
    );
}

#[test]
fn a_runaway_stops_at_its_budget_with_advice_and_a_record() {
    let folder = tempdir().unwrap();
    let stopped =
        bettinet(folder.path(), "run --protocol paper --hex 20x20 --budget 20000 --out a").expect_status(1);
    assert!(stopped.err.contains("--budget"), "{}", stopped.err);
    let summary = &read_json(folder.path().join("a/run.json"))["summary"];
    assert_eq!(summary["ticks"], read_ticks(folder.path().join("a")).len());
    assert!(summary["stopped"].as_str().unwrap().contains("budget"));
}

#[test]
fn bad_usage_exits_2_and_says_what_to_change() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("typo.toml"), "[faults]\nlos = 0.1\n").unwrap();
    for (arguments, advice) in [
        ("run typo.toml", "typo.toml:2"),
        ("run typo.toml", "`loss`"),
        ("run wildfier", "wildfire"),
        ("run --loss 30", "from 0 to 1"),
        ("run --capacity 0", "from 1"),
        ("run --notify", "--protocol paper"),
        ("run --drift-ppm 5", "--interval-ms"),
        ("run --order random", "--engine sim"),
        ("run --snapshots", "--out"),
    ] {
        let error = bettinet(folder.path(), arguments).expect_status(2).err;
        assert!(error.contains(advice), "{arguments}: {error}");
    }
}

#[test]
fn a_closed_pipe_is_a_quiet_exit() {
    let folder = tempdir().unwrap();
    let mut child = command(folder.path(), "run --field noise --hex 6x6 --ticks 1000000");
    let mut child = child.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), Vec::new()));
}

#[test]
fn completions_and_the_version_are_printed() {
    let folder = tempdir().unwrap();
    assert!(bettinet(folder.path(), "completions bash").expect_status(0).out.contains("--event-regions"));
    assert!(bettinet(folder.path(), "--version").expect_status(0).out.contains(env!("CARGO_PKG_VERSION")));
}
