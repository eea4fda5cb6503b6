use crate::support::bettinet;
use serde_json::Value;
use std::{fs, path::Path};
use tempfile::tempdir;

const IGNORE: &str = "stress --protocol paper --event-regions ignore";

fn summary(folder: &Path, arguments: &str, status: i32) -> Value {
    bettinet(folder, &format!("{arguments} --json")).expect_status(status).json()
}

fn number(value: &Value) -> u64 {
    value.as_u64().unwrap()
}

#[test]
fn a_default_campaign_runs_both_protocols_on_both_engines_and_reaches_every_event() {
    let folder = tempdir().unwrap();
    let summary = summary(folder.path(), "stress --cases 200", 0);
    assert_eq!((summary["status"].as_str(), number(&summary["cases"])), (Some("passed"), 200));
    for protocol in ["census", "paper"] {
        let coverage = &summary["protocols"][protocol];
        assert!(coverage["events"].as_object().unwrap().values().all(|count| number(count) > 0));
        for engine in ["actors on one thread", "actors at capacity 1", "sim slow link", "sim newest first"] {
            assert!(number(&coverage["ingredients"][engine]) > 0);
        }
    }
    assert_eq!(summary["protocols"]["paper"]["variants"].as_object().unwrap().len(), 8);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_short_campaign_says_what_it_never_reached() {
    let out = bettinet(tempdir().unwrap().path(), "stress --cases 1 --protocol census").expect_status(0).out;
    assert!(out.contains("passed"), "{out}");
    let (_, missing) = out.split_once("never reached:").unwrap();
    for extreme in ["over 65,536 ticks", "over 16 neighbours", "message of several frames", "full batch"] {
        assert!(missing.contains(extreme), "{out}");
    }
}

#[test]
fn extreme_cases_reach_what_they_aim_at() {
    let folder = tempdir().unwrap();
    // Every 23rd case is an extreme one.
    let campaign = "stress --protocol census --shard 23/23 --cases 400";
    let extremes = &summary(folder.path(), campaign, 0)["protocols"]["census"]["extremes"];
    for extreme in [
        "over 256 ticks",
        "region of over 256 sensors",
        "over 256 neighbours",
        "message of several frames",
        "full batch on actors",
        "leaders tied in part of their hash",
    ] {
        assert!(extremes[extreme].as_u64() > Some(0), "{extreme}: {extremes}");
    }
}

#[test]
fn a_failure_is_shrunk_and_fails_in_the_same_way_when_it_is_run() {
    let folder = tempdir().unwrap();
    for flags in ["--engine sim", "--engine actors", "--faults", "--exhaustive pairs", "--exhaustive orders"]
    {
        let failure = &summary(folder.path(), &format!("{IGNORE} {flags} --out found"), 1)["failure"];
        assert!(number(&failure["sensors"]) <= 7 && number(&failure["ticks"]) <= 3, "{failure}");
        let first = format!("tick {}: {}", failure["tick"], failure["problems"][0].as_str().unwrap());
        assert_eq!(summary(folder.path(), "run found/failure.toml", 1)["first_mismatch"], first);
    }
}

#[test]
fn a_failure_is_drawn_and_never_replaces_an_earlier_one() {
    let folder = tempdir().unwrap();
    let out = bettinet(folder.path(), IGNORE).expect_status(1).out;
    for expected in [
        "fails in 10 of 10 replays",
        "before tick",
        "after tick",
        "#0",
        "bettinet run runs/stress/failure.toml",
    ] {
        assert!(out.contains(expected), "{out}");
    }
    let read = |name: &str| fs::read(folder.path().join("runs/stress").join(name)).unwrap();
    let first = read("failure.toml");
    bettinet(folder.path(), &format!("{IGNORE} --seed 2")).expect_status(1);
    assert_eq!(read("failure-1.toml"), first);
    assert_ne!(read("failure.toml"), first);
}

#[test]
fn paper_fails_where_sensors_die_and_the_picture_shows_who() {
    let flags = "stress --protocol paper --event-regions settle --engine sim --death-rate 0.2";
    let out = bettinet(tempdir().unwrap().path(), flags).expect_status(1).out;
    assert!(out.contains("death_rate = 0.2"), "{out}");
    assert!((0..10).any(|sensor| out.contains(&format!("x{sensor}"))), "{out}");
}

#[test]
fn fault_flags_are_fixed_in_every_case() {
    let folder = tempdir().unwrap();
    summary(folder.path(), "stress --cases 6 --protocol census --loss 0.3 --duplicate 0.1", 0);
    summary(folder.path(), "stress --protocol census --loss 0.3 --no-retry --out found", 1);
    summary(folder.path(), "run found/failure.toml", 1);
    summary(folder.path(), "run found/failure.toml --loss 0", 0);
}

#[test]
fn only_a_protocol_that_claims_to_recover_meets_deaths_and_outages() {
    let protocols = &summary(tempdir().unwrap().path(), "stress --faults --cases 60", 0)["protocols"];
    for fault in ["death", "reboot", "outage"] {
        assert!(number(&protocols["census"]["faults"][fault]) > 0);
        assert!(protocols["paper"]["faults"][fault].is_null());
    }
    assert!(number(&protocols["census"]["verdicts"]["recovering"]) > 0);
    assert_eq!(protocols["paper"]["verdicts"]["ok"], protocols["paper"]["ticks"]);
}

#[test]
fn shards_add_up_to_the_campaign_on_any_number_of_threads() {
    let folder = tempdir().unwrap();
    let whole = summary(folder.path(), "stress --cases 20 --jobs 4", 0);
    let shards = [1, 2, 3]
        .map(|index| summary(folder.path(), &format!("stress --cases 20 --jobs 1 --shard {index}/3"), 0));
    for key in ["cases", "ticks", "digest"] {
        assert_eq!(
            shards.iter().map(|shard| number(&shard[key])).sum::<u64>() as u32,
            number(&whole[key]) as u32
        );
    }
}

#[test]
fn a_case_gives_the_same_bytes_in_a_campaign_and_alone_in_any_process() {
    let folder = tempdir().unwrap();
    for campaign in ["stress --engine sim", "stress --engine sim --faults --protocol census"] {
        let mut alone = 0u32;
        for case in 1..=4 {
            summary(folder.path(), &format!("{campaign} --case {case} --out ."), 0);
            let [first, second] = ["a", "b"].map(|record| {
                let run =
                    bettinet(folder.path(), &format!("run case.toml --trace --force --json --out {record}"));
                // A mesh in several parts keeps a base station from verifying its ticks.
                assert_eq!(run.status, i32::from(run.json()["partial"] != 0), "{run:?}");
                ["ticks.jsonl", "trace.jsonl.gz"]
                    .map(|file| fs::read(folder.path().join(record).join(file)).unwrap())
            });
            assert!(first == second, "case {case} of `{campaign}`");
            alone = alone.wrapping_add(crc32fast::hash(&first[0]));
        }
        assert_eq!(summary(folder.path(), &format!("{campaign} --cases 4"), 0)["digest"], alone);
    }
}

#[test]
fn an_exhaustive_search_passes_only_if_it_tried_everything() {
    let folder = tempdir().unwrap();
    for search in ["pairs", "orders"] {
        let whole = summary(folder.path(), &format!("stress --exhaustive {search} --mesh row-2,row-3"), 0);
        assert_eq!(whole["protocols"]["census"]["cases"], 16 + 64);
        assert_eq!(whole["protocols"]["paper"]["cases"], 8 * (16 + 64));
    }
    for search in ["pairs --cases 100", "pairs --seconds 0.001", "orders --mesh row-3 --states 20"] {
        let out = bettinet(folder.path(), &format!("stress --exhaustive {search}")).expect_status(3).out;
        assert!(out.contains("incomplete") && !out.contains("passed"), "{out}");
    }
}

#[test]
fn bad_usage_is_refused_with_the_way_out() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("file"), "").unwrap();
    for (flags, advice) in [
        ("--shard 0/4", "I from 1 to N"),
        ("--cases 2 --shard 3/4", "fewer shards"),
        ("--seconds nan", "above 0"),
        ("--notify", "--protocol paper"),
        ("--loss 2", "from 0 to 1"),
        ("--exhaustive pairs --mesh hex-4x4", "12 sensors"),
        ("--exhaustive pairs --case 999999", "lower number"),
        ("--exhaustive orders --faults", "drop the engine, radio and fault flags"),
        ("--states 5", "--exhaustive orders"),
        ("--out file", "file"),
    ] {
        let err = bettinet(folder.path(), &format!("stress {flags}")).expect_status(2).err;
        assert!(err.contains(advice), "{flags}: {err}");
    }
}
