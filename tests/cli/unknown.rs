//! A number that the network does not know must never read as zero.

use crate::support::{bettinet, read_ticks};
use serde_json::{Value, json};
use std::fs;

/// One region burns on while the base station is dead in tick 2.
const DEAD_BASE_STATION: &str = "sink = 0\n[network]\nhex = '3x3'\n[field]\non = [[4], [4]]
    [faults]\ndeaths = [{ sensor = 0, tick = 2 }]";

#[test]
fn a_dead_base_station_knows_no_number_of_regions_in_any_output() {
    for protocol in ["central", "contour"] {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        fs::write(folder.join("dead.toml"), DEAD_BASE_STATION).unwrap();
        let run = |flags| bettinet(folder, &format!("run dead.toml --protocol {protocol} {flags}")).out;

        let table = run("--trace --out r");
        let row = table.lines().find(|line| line.starts_with("   2 ")).unwrap();
        assert_eq!(Vec::from_iter(row.split_whitespace().take(4)), ["2", "1", "-", "-"]);
        let betti = Vec::from_iter(read_ticks(folder.join("r")).iter().map(|tick| tick["betti"].clone()));
        assert_eq!(betti, [json!([1, 0]), json!([null, null])]);
        let line: Value = serde_json::from_str(run("--jsonl").lines().last().unwrap()).unwrap();
        assert_eq!(line["betti"], betti[1]);

        let path = folder.join("r/ticks.jsonl");
        let current = fs::read_to_string(&path).unwrap();
        let as_released = current.replace("[null,null]", "[0,null]");
        for ticks in [current, as_released] {
            fs::write(&path, ticks).unwrap();
            bettinet(folder, "export r").expect_status(0);
            let rows = fs::read_to_string(folder.join("r/export/ticks.csv")).unwrap();
            assert!(rows.contains("\n2,,partial,,,1,0,"), "{rows}");
            let trace = bettinet(folder, "trace r --tick 2").expect_status(0).out;
            assert!(trace.contains("tick 2: partial, regions unknown"), "{trace}");
        }
    }
}

#[test]
fn sensors_that_hold_ids_alone_still_know_that_there_is_no_region() {
    let folder = tempfile::tempdir().unwrap();
    bettinet(folder.path(), "run nine-events --protocol paper --ring-only --sink 0 --out r").expect_status(0);
    assert_eq!(read_ticks(folder.path().join("r"))[7]["betti"], json!([0, null]));
}
