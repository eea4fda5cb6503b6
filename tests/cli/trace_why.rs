//! `bettinet trace --why`.

use crate::{
    support::read_ticks,
    trace::{Traced, expect},
};
use serde_json::{Value, json};

/// Each entry is the arrival of the one before, or a later entry of the same sensor.
fn is_unbroken(chain: &[Value]) -> bool {
    chain.windows(2).all(|pair| match pair[1]["action"].as_str() {
        Some("receive") => pair[0]["action"] == "send" && pair[0]["message"] == pair[1]["message"],
        _ => pair[0]["sensor"] == pair[1]["sensor"],
    })
}

#[test]
fn a_chain_leads_from_an_event_to_what_the_sensor_holds() {
    for protocol in ["census", "census --loss 0.2", "paper", "paper --notify --event-regions defer"] {
        let run = Traced::new(&format!(
            "--hex 6x6 --field noise --flip 0.15 --ticks 6 --snapshots --protocol {protocol}"
        ));
        let ticks = read_ticks(run.0.path());
        let mut longest = 0;
        for row in ticks[5]["sensors"].as_array().unwrap() {
            let chain = run.entries(&format!("--why --sensor {}", row[0]));
            let first = &chain[0];
            let last = &chain[chain.len() - 1];
            assert_eq!(last["sensor"], row[0]);
            assert_eq!(
                last["held"],
                json!({"region": row[1], "counts": {"n": row[2], "m": row[3], "f": row[4]}})
            );
            let events = ticks[last["tick"].as_u64().unwrap() as usize - 1]["events"].as_array().unwrap();
            assert!(
                first["action"] == "sample" && events.iter().any(|event| event["sensor"] == first["sensor"])
            );
            assert!(
                is_unbroken(&chain) && chain.iter().all(|entry| entry["kind"] != "explore"),
                "{chain:#?}"
            );
            longest = longest.max(chain.len());
        }
        assert!(longest > 6, "{protocol}");
    }
}

#[test]
fn the_merge_is_blamed_whoever_leads_the_wave_and_however_long_ago() {
    let folder = tempfile::tempdir().unwrap();
    let scenario = folder.path().join("row.toml");
    let frames = "['..####.####..', '#############', '#############']";
    std::fs::write(&scenario, format!("[field]\ndrawn = {frames}")).unwrap();
    let run = Traced::new(scenario.to_str().unwrap());
    for sensor in [3, 9] {
        let text = run.ask(&format!("--why --sensor {sensor}")).expect_status(0).out;
        expect(
            &text,
            &["After tick 3", "(13, 12, 0), as it has since tick 2", "the merge event at sensor 6"],
        );
        expect(&text, &["sensor 6 turns on", "also changed by"]);
    }
}

#[test]
fn a_new_id_goes_back_to_the_merge_though_a_later_event_changed_the_numbers() {
    let run = Traced::new("--hex 16x16 --protocol paper --ticks 3");
    let text = run.ask("--why --sensor 2 --tick 3").expect_status(0).out;
    expect(
        &text,
        &[
            "holds region 33@1 (20, 31, 12)",
            "Before tick 3 it held region 20@1 (9, 11, 3).",
            "Its id changed from 20@1 to 33@1.\nThat goes back to the merge event at sensor 33",
            "to (20, 31, 12).\nThat goes back to the invariant event at sensor 80",
        ],
    );
    assert_eq!(run.entries("--why --sensor 2 --tick 3")[0]["sensor"], 33);
}

#[test]
fn holding_nothing_has_its_reasons_too() {
    let run = Traced::new("nine-events");
    expect(&run.ask("--why --sensor 7 --tick 8").out, &["holds nothing", "the split event at sensor 7"]);
    expect(&run.ask("--why --sensor 0").out, &["holds nothing", "no time when it did"]);
}

#[test]
fn a_repair_goes_back_to_the_death() {
    let folder = tempfile::tempdir().unwrap();
    let scenario = folder.path().join("death.toml");
    let field = "[field]\ndrawn = ['#####', '#####', '#####', '#####', '#####']";
    std::fs::write(&scenario, format!("{field}\n[[faults.deaths]]\nsensor = 3\ntick = 2")).unwrap();
    let run = Traced::new(scenario.to_str().unwrap());
    expect(
        &run.ask("--why --sensor 0").out,
        &["(3, 2, 0)", "a fault at sensor 3", "sensor 3 dies", "gives up on neighbour 3"],
    );
    expect(&run.ask("--why --sensor 3").out, &["holds nothing", "sensor 3 dies"]);
}

#[test]
fn a_limited_trace_does_not_pretend_to_know() {
    let run = Traced::new("nine-events --trace-ticks 3-4 --trace-sensors 1,2");
    expect(&run.ask("--why --sensor 5").expect_status(2).err, &["sensor 5 in tick 4 is not in the trace"]);
    expect(&run.ask("--why --sensor 1 --tick 6").expect_status(2).err, &["only ticks 3 to 4"]);
    expect(&run.ask("--why --sensor 2 --tick 4").expect_status(0).out, &["The trace has no cause"]);
}
