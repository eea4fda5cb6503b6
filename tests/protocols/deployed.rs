//! Networks that get no help from the emulator.

use crate::support::{Case, Run, simulated};
use bettinet::{
    Network, SensorId,
    Verdict::*,
    settings::{
        Chip, Engine, MacName,
        ProtocolName::{self, Census, Central, Contour},
        SensorRef, Settings,
    },
};
use serde_json::{from_value, json};

const PROTOCOLS: [ProtocolName; 3] = [Census, Central, Contour];
const HALF_A_DAY_S: f64 = 43_200.0;

fn deployed(name: ProtocolName, period_s: f64) -> Settings {
    let mut settings = simulated(name);
    settings.radio.chip = Some(Chip::Cc2420);
    settings.radio.period_s = Some(period_s);
    settings.clocks.deploy();
    settings
}

fn with_death(mut settings: Settings, sensor: SensorId, tick: u32) -> Settings {
    settings.faults.deaths = from_value(json!([{"sensor": sensor, "tick": tick}])).unwrap();
    settings
}

fn busy(ticks: u32) -> Case {
    Case::noise(Network::hex(6, 6), ticks, 0.6, 0.3, 1)
}

/// Three sensors in the first row are on, and stay so.
fn still(side: u32, ticks: usize) -> Case {
    let mut flips = vec![vec![1, 2, 3]];
    flips.resize(ticks, Vec::new());
    Case { network: Network::hex(side, side), flips }
}

#[test]
fn every_tick_is_exact_through_loss_and_drift_under_both_macs_and_on_both_engines() {
    let ways = [(MacName::Csma, Engine::Sim), (MacName::Csma, Engine::Actors), (MacName::Lpl, Engine::Sim)];
    for (name, (mac, engine)) in PROTOCOLS.into_iter().flat_map(|name| ways.map(|way| (name, way))) {
        for period_s in [60.0, HALF_A_DAY_S] {
            let mut settings = deployed(name, period_s);
            settings.radio.mac = mac;
            settings.engine.kind = engine;
            settings.faults.loss = 0.3;
            assert!(busy(4).run(&settings).verified(&settings).summary.deployed);
        }
    }
}

#[test]
fn nothing_differs_before_a_death() {
    for name in PROTOCOLS {
        let settings = deployed(name, 60.0);
        let without = busy(14).run(&settings);
        let with = busy(14).run(&with_death(settings, 14, 12));
        assert_eq!(with.summary.init, without.summary.init);
        assert_eq!(with.ticks[..11], without.ticks[..11]);
        assert_ne!(with.ticks[12], without.ticks[12]);
    }
}

#[test]
fn latency_does_not_follow_the_period_and_the_worst_delay_does() {
    let summaries = [5.0, HALF_A_DAY_S].map(|period_s| busy(6).run(&deployed(Central, period_s)).summary);
    for (summary, period_ms) in summaries.iter().zip([5_000, 43_200_000]) {
        let sink = summary.sink.as_ref().unwrap();
        assert!(sink.mean_latency_ms.unwrap() < 2000.0);
        assert_eq!(summary.worst_delay_ms, Some(period_ms + sink.longest_latency_ms.unwrap()));
    }
    assert_ne!(summaries[0].transmissions, summaries[1].transmissions);
}

#[test]
fn an_idle_sensor_costs_from_one_to_two_transmissions_in_a_span() {
    for (period_s, span_s) in [(60.0, 600.0), (60.0, 120.0), (600.0, 150.0), (HALF_A_DAY_S, HALF_A_DAY_S)] {
        let mut settings = deployed(Central, period_s);
        settings.clocks.keep_alive_s = Some(span_s);
        let run = Case { network: Network::hex(10, 10), flips: vec![Vec::new(); 20] }.run(&settings);
        let per_span = run.summary.transmissions as f64 / 100.0 / (20.0 * period_s / span_s);
        assert!((1.0..=2.0).contains(&per_span), "{per_span} with {period_s} and {span_s}");
    }
}

#[test]
fn a_death_in_a_still_field_is_mended_within_the_span_and_three_ticks() {
    for (name, span_ticks) in PROTOCOLS.into_iter().flat_map(|name| [(name, 2), (name, 10)]) {
        let mut settings = with_death(deployed(name, 60.0), 2, 2);
        settings.clocks.keep_alive_s = Some(60.0 * f64::from(span_ticks));
        let run = still(5, 18).run(&settings);
        assert_eq!(run.summary.radio.as_ref().unwrap().recovers_within, Some(span_ticks + 3));
        let first_right = 2 + span_ticks as usize + 3;
        assert_eq!(run.ticks[1].verdict, Recovering);
        assert!(
            run.verdicts()[first_right - 1..].iter().all(|&verdict| verdict == Ok),
            "{:?}",
            run.verdicts()
        );
        assert_eq!(run.last().betti, (2, Some(0)));
    }
}

#[test]
fn a_death_costs_no_more_in_a_larger_network() {
    let is_repair = |kind: &&String| !kind.starts_with("link-");
    let repairs = |run: Run| -> u64 {
        let by_kind = run.ticks[1..].iter().flat_map(|tick| &tick.messages.by_kind);
        by_kind.filter(|(kind, _)| is_repair(kind)).map(|(_, count)| count).sum()
    };
    for name in PROTOCOLS {
        let [small, large] = [6, 24].map(|side| {
            let mut settings = with_death(deployed(name, 60.0), 2, 2);
            settings.sink = Some(SensorRef::Id(2 * side + 2));
            settings.clocks.keep_alive_s = Some(120.0);
            repairs(still(side, 8).run(&settings))
        });
        assert!(small > 0 && large <= 3 * small, "{name:?}: {small} and {large}");
    }
}

#[test]
fn learned_phases_drift() {
    let strobes = |drift_ppm| {
        let mut settings = deployed(Central, 300.0);
        settings.radio.mac = MacName::Lpl;
        settings.clocks.drift_ppm = drift_ppm;
        settings.clocks.keep_alive_s = Some(HALF_A_DAY_S);
        busy(6).run(&settings).verified(&settings).summary.radio.unwrap().strobes
    };
    assert!(strobes(40.0) > 2 * strobes(0.0));
}

#[test]
fn under_lpl_a_dead_neighbour_is_given_up_on_though_its_other_neighbours_keep_the_channel_busy() {
    let mut settings = with_death(simulated(Census), 7, 3);
    settings.radio.chip = Some(Chip::Cc2420);
    settings.radio.mac = MacName::Lpl;
    settings.clocks.interval_ms = Some(10_000.0);
    let mut case = still(5, 10);
    case.flips[0] = vec![6, 7];
    let run = case.run(&settings);
    assert_eq!(run.summary.faults["neighbour-lost"], 6);
    assert_eq!(run.verdicts()[7..], [Ok; 3]);
}

#[test]
fn a_suggested_interval_is_never_longer_than_one_that_has_served() {
    let mut settings = simulated(Contour);
    settings.faults = from_value(json!({"deaths": [{"sensor": 14, "tick": 2, "reboot": 4}]})).unwrap();
    let mut interval_ms = 3000;
    for _ in 0..3 {
        settings.clocks.interval_ms = Some(interval_ms as f64);
        let summary = busy(8).run(&settings).summary;
        assert_eq!(summary.overruns + summary.mismatches, 0);
        assert!(summary.shortest_interval_ms.unwrap() <= interval_ms);
        interval_ms = summary.shortest_interval_ms.unwrap();
    }
}

#[test]
fn central_is_exact_on_the_third_tick_after_an_outage_at_a_short_interval() {
    let mut settings = simulated(Central);
    settings.faults.outages = from_value(json!([{"from": 3, "to": 5, "sensors": [1]}])).unwrap();
    settings.clocks.interval_ms = Some(60.0);
    for seed in 0..20 {
        let run = Case::noise(Network::hex(4, 1), 13, 0.5, 1.0, seed).run(&settings);
        assert_eq!(run.verdicts()[7..], [Ok; 6]);
    }
}
