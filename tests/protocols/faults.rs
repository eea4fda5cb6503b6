//! Bad links, deaths and clocks.

use crate::support::{Case, irregular, simulated};
use bettinet::{
    Network,
    Verdict::{self, *},
    settings::{Engine, ProtocolName, Settings},
};
use serde_json::{from_value, json};

fn busy(ticks: u32) -> Case {
    Case::noise(irregular(30, 1), ticks, 0.6, 0.3, 1)
}

/// A filled 5x5 grid in which one corner blinks.
fn steady(ticks: usize) -> Case {
    let network = Network::hex(5, 5);
    let flips = [network.mesh.sensors().collect()].into_iter().chain(vec![vec![0]; ticks - 1]).collect();
    Case { network, flips }
}

fn on_both_engines(name: ProtocolName, faults: serde_json::Value) -> [Settings; 2] {
    [Engine::Sim, Engine::Actors].map(|engine| {
        let mut settings = simulated(name);
        settings.engine.kind = engine;
        settings.faults = from_value(faults.clone()).unwrap();
        settings
    })
}

const BOTH: [ProtocolName; 2] = [ProtocolName::Census, ProtocolName::Paper];

#[test]
fn the_link_layer_hides_every_kind_of_link_fault() {
    let faults = json!({"loss": 0.3, "burst": 2, "duplicate": 0.1, "damage": 0.05, "reorder": 0.1, "delay_ms": 3, "jitter_ms": 9});
    for settings in BOTH.into_iter().flat_map(|name| on_both_engines(name, faults.clone())) {
        let summary = busy(5).run(&settings).verified(&settings).summary;
        assert_eq!(summary.faults.keys().collect::<Vec<_>>(), ["damage", "duplicate", "loss", "reorder"]);
        let share_lost = summary.faults["loss"] as f64 / summary.messages as f64;
        assert!((0.25..0.35).contains(&share_lost), "{share_lost}");
        assert_eq!(summary.loads.iter().map(|load| load.retries).sum::<u64>(), summary.by_kind["link-retry"]);
        assert_eq!(summary.loads.iter().map(|load| load.sent).sum::<u64>(), summary.messages);
    }
}

#[test]
fn without_retries_or_on_dead_air_the_run_ends_in_mismatches() {
    for faults in [
        json!({"loss": 0.3, "duplicate": 0.1, "retry": false}),
        json!({"loss": 0.02, "retry": false}),
        json!({"loss": 1}),
    ] {
        for settings in BOTH.into_iter().flat_map(|name| on_both_engines(name, faults.clone())) {
            assert!(busy(4).run(&settings).summary.mismatches > 0, "{settings:?}");
        }
    }
}

#[test]
fn census_finds_a_death_by_radio_and_takes_a_rebooted_sensor_back() {
    for after_ms in [0, 12, 1000] {
        let faults = json!({"deaths": [{"sensor": 12, "tick": 2, "after_ms": after_ms, "reboot": 7}]});
        for settings in on_both_engines(ProtocolName::Census, faults) {
            let run = steady(11).run(&settings);
            assert_eq!((run.ticks[1].verdict, &run.ticks[1].turned_off[..]), (Recovering, &[0, 12][..]));
            assert_eq!(
                [4, 5, 9, 10].map(|tick| (run.ticks[tick].verdict, run.ticks[tick].betti.1)),
                [1, 1, 0, 0].map(|holes| (Ok, Some(holes)))
            );
            assert!(run.summary.passed() && run.summary.by_kind["link-heartbeat"] > 0);
        }
    }
}

#[test]
fn a_death_stays_unnoticed_without_the_link_layer_and_is_a_mismatch_after_the_bound() {
    let [settings, _] =
        on_both_engines(ProtocolName::Census, json!({"retry": false, "deaths": [{"sensor": 12, "tick": 2}]}));
    assert_eq!(
        steady(6).run(&settings).verdicts(),
        [Ok, Recovering, Recovering, Recovering, Mismatch, Mismatch]
    );
}

#[test]
fn paper_does_not_recover_from_a_death() {
    let [settings, _] = on_both_engines(ProtocolName::Paper, json!({"deaths": [{"sensor": 12, "tick": 2}]}));
    assert_eq!(steady(6).run(&settings).verdicts(), [Ok, Mismatch, Mismatch, Mismatch, Mismatch, Mismatch]);
}

#[test]
fn census_is_exact_again_after_an_outage_even_one_during_init() {
    for (from, to) in [(0, 1), (3, 4)] {
        for settings in on_both_engines(
            ProtocolName::Census,
            json!({"loss": 0.1, "outages": [{"from": from, "to": to, "sensors": [3, 11, 20]}]}),
        ) {
            let verdicts = busy(9).run(&settings).verdicts();
            assert!(
                verdicts.contains(&Recovering) && verdicts[to + 2..].iter().all(|&verdict| verdict == Ok),
                "{verdicts:?}"
            );
        }
    }
}

fn timed(name: ProtocolName, interval_ms: u64) -> [Settings; 2] {
    on_both_engines(name, json!({})).map(|mut settings| {
        settings.clocks =
            from_value(json!({"interval_ms": interval_ms, "offset_ms": 20, "drift_ppm": 200})).unwrap();
        settings
    })
}

#[test]
fn drifting_clocks_are_enough_and_the_interval_that_the_summary_names_serves() {
    for name in BOTH {
        for (engine, settings) in timed(name, 60_000).into_iter().enumerate() {
            let shortest = busy(8).run(&settings).verified(&settings).summary.shortest_interval_ms.unwrap();
            let tight = &timed(name, shortest)[engine];
            assert!(shortest < 10_000, "{shortest}");
            busy(8).run(tight).verified(tight);
        }
    }
}

#[test]
fn an_overrun_is_named_and_census_is_exact_on_the_first_tick_with_time_enough() {
    // A long chain takes too long to count; once it is cut short there is time.
    let flips = vec![(0..150).collect(), vec![], (5..150).collect(), vec![], vec![0]];
    for mut settings in on_both_engines(ProtocolName::Census, json!({})) {
        settings.clocks.interval_ms = Some(200.0);
        let verdicts: Vec<Verdict> =
            Case { network: Network::hex(150, 1), flips: flips.clone() }.run(&settings).verdicts();
        assert_eq!(verdicts, [Overrun, Overrun, Overrun, Ok, Ok]);
    }
}

#[test]
fn energy_follows_the_radio_profile() {
    let mut settings = simulated(ProtocolName::Census);
    settings.radio = from_value(
        json!({"bit_rate": 8000, "overhead_bytes": 10, "volts": 2, "send_ma": 5, "receive_ma": 0}),
    )
    .unwrap();
    let summary = busy(5).run(&settings).summary;
    let seconds = (summary.bytes + 10 * summary.messages) as f64 / 1000.0;
    assert!((summary.energy.unwrap().total_mj - seconds * 5.0 * 2.0).abs() < 1e-9);
}
