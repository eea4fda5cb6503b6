use crate::support::{bettinet, read_ticks};
use serde_json::json;
use std::fs;
use tempfile::tempdir;

#[test]
fn the_base_station_is_named_or_placed_and_the_saved_scenario_keeps_it() {
    let folder = tempdir().unwrap();
    for (flags, sensor) in [
        ("--protocol contour", 20),
        ("--protocol central --sink centre", 12),
        ("--protocol paper --sink 3", 3),
    ] {
        let run = format!("run --hex 5x5 --field noise --ticks 2 {flags} --out record --force");
        bettinet(folder.path(), &run).expect_status(0);
        assert_eq!(read_ticks(folder.path().join("record"))[0]["sink"]["sensor"], sensor);
        let again = bettinet(folder.path(), "run record/scenario.toml --json").expect_status(0);
        assert_eq!(again.json()["sink"]["sensor"], sensor);
    }
}

#[test]
fn a_run_without_a_base_station_has_no_field_for_one() {
    let folder = tempdir().unwrap();
    let run = bettinet(folder.path(), "run --hex 5x5 --ticks 2 --out record --json").expect_status(0);
    assert!(run.json().get("sink").is_none());
    assert!(read_ticks(folder.path().join("record"))[0].get("sink").is_none());
}

#[test]
fn a_network_in_two_parts_is_never_verified() {
    let folder = tempdir().unwrap();
    let scenario =
        "[network]\npositions = [[0, 0], [1, 0], [5, 0]]\nlinks = [[0, 1]]\n[field]\non = [[1], [1]]";
    fs::write(folder.path().join("parts.toml"), scenario).unwrap();
    let run = bettinet(folder.path(), "run parts.toml --protocol contour --out record").expect_status(1);
    assert!(run.out.contains("several parts") && !run.out.contains("verified"), "{}", run.out);
    let tick = &read_ticks(folder.path().join("record"))[1];
    assert_eq!(tick["verdict"], "partial");
    assert_eq!(tick["sink"]["betti"], json!([1, 0]));
    assert_eq!(tick["sink"]["unreachable"], 1);
}

#[test]
fn bad_flags_are_refused_with_the_way_out() {
    let folder = tempdir().unwrap();
    for (flags, advice) in
        [("--sink middle", "`corner` or `centre`"), ("--every-reading", "--protocol central")]
    {
        let err = bettinet(folder.path(), &format!("run --hex 5x5 {flags}")).expect_status(2).err;
        assert!(err.contains(advice), "{err}");
    }
}

#[test]
fn a_failure_with_a_base_station_is_shrunk_and_replayed() {
    let folder = tempdir().unwrap();
    let search = "stress --protocol contour --engine sim --no-retry --loss 0.2 --jobs 1 --out .";
    let out = bettinet(folder.path(), search).expect_status(1).out;
    assert!(out.contains("the base station is sensor"), "{out}");
    let replay = bettinet(folder.path(), "run failure.toml --json").expect_status(1).json();
    assert!(replay["mismatches"].as_u64() > Some(0) && replay["sensors"].as_u64() <= Some(3), "{replay}");
}

#[test]
fn on_blobs_contour_is_cheapest_and_sending_every_reading_dearest() {
    let folder = tempdir().unwrap();
    let cost = |protocol: &str| {
        let run =
            format!("run --hex 40x40 --field blobs --ticks 20 --engine sim --json --protocol {protocol}");
        bettinet(folder.path(), &run).expect_status(0).json()["transmissions"].as_u64().unwrap()
    };
    let central = cost("central");
    assert!(cost("contour") * 2 < central);
    assert!(central < cost("central --every-reading") / 2);
}
