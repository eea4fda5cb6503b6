//! `bettinet trace --why` with a base station.

use crate::{
    support::read_ticks,
    trace::{Traced, expect},
};

#[test]
fn every_event_is_followed_from_its_flip_to_the_base_station() {
    for protocol in ["contour", "contour --loss 0.2", "central", "census"] {
        let run = Traced::new(&format!(
            "--hex 6x6 --field noise --flip 0.3 --ticks 3 --sink 0 --protocol {protocol}"
        ));
        let tick = &read_ticks(run.0.path())[2];
        let events = tick["sink"]["events"].as_array().unwrap();
        assert!(events.len() > 2);
        let mut walks = 0;
        for event in events.iter().filter(|event| event["sensor"] != 0) {
            let chain = run.entries(&format!("--why --sensor {} --tick 3", event["sensor"]));
            assert!(
                chain.iter().any(|entry| entry["action"] == "sample" && entry["sensor"] == event["sensor"])
            );
            walks += chain.iter().filter(|entry| entry["kind"] == "walk").count();
            let mut at = &event["sensor"];
            for hop in
                chain.iter().filter(|entry| entry["kind"] == "sink-report" && entry["action"] == "receive")
            {
                assert_eq!(&hop["peers"][0], at, "{protocol}");
                at = &hop["sensor"];
            }
            assert_eq!(at, 0, "{protocol}");
        }
        assert_eq!(walks > 0, protocol.starts_with("contour"), "{protocol}");
    }
}

#[test]
fn the_text_tells_what_travelled_and_what_the_base_station_made_of_it() {
    for (protocol, phrases) in [
        (
            "contour",
            ["round the contour and is back", "carry the event 4 hops", "knew of the merge in tick 2"],
        ),
        ("central", ["sensor 5 turns on", "carry the reading 4 hops", "worked out the merge in tick 2"]),
        ("census", ["holds region 1@1", "carry the event 4 hops", "knew of the merge in tick 2"]),
    ] {
        let run = Traced::new(&format!("nine-events --sink 14 --protocol {protocol}"));
        expect(&run.ask("--why --sensor 5 --tick 2").expect_status(0).out, &phrases);
    }
}

#[test]
fn a_flip_that_never_was_or_was_not_traced_is_not_made_up() {
    let run = Traced::new("nine-events --protocol contour --trace-ticks 3");
    expect(&run.ask("--why --sensor 5 --tick 1").expect_status(0).out, &["never flipped"]);
    let refusal = run.ask("--why --sensor 5 --tick 3").expect_status(2).err;
    assert!(refusal.contains("in tick 2 is not whole in the trace"), "{refusal}");
}
