//! Whole networks on the shared radio.

use crate::support::{Case, simulated};
use bettinet::{
    Emulation, Firmware, Network, Summary,
    Verdict::*,
    settings::{Chip, Engine, MacName, ProtocolName, Settings},
};
use serde_json::{from_value, json};

const MACS: [MacName; 2] = [MacName::Csma, MacName::Lpl];

fn on_radio(name: ProtocolName, mac: MacName) -> Settings {
    let mut settings = simulated(name);
    settings.radio.chip = Some(Chip::Cc2420);
    settings.radio.mac = mac;
    settings
}

fn busy(ticks: u32) -> Case {
    Case::noise(Network::hex(5, 5), ticks, 0.6, 0.3, 1)
}

fn idle(ticks: usize) -> Case {
    Case { network: Network::hex(4, 4), flips: vec![Vec::new(); ticks] }
}

fn without_wall_time(mut summary: Summary) -> Summary {
    summary.seconds = 0.0;
    summary.collector_seconds = 0.0;
    summary
}

#[test]
fn every_protocol_is_exact_through_collisions_under_both_macs_and_on_both_engines() {
    for name in [ProtocolName::Census, ProtocolName::Paper, ProtocolName::Central, ProtocolName::Contour] {
        for (mac, engine) in
            [(MacName::Csma, Engine::Sim), (MacName::Csma, Engine::Actors), (MacName::Lpl, Engine::Sim)]
        {
            let mut settings = on_radio(name, mac);
            settings.engine.kind = engine;
            settings.engine.capacity = 1;
            let crowded = Case::noise(Network::hex(8, 8), 4, 0.4, 0.9, 1);
            let summary = crowded.run(&settings).verified(&settings).summary;
            assert!(summary.radio.unwrap().collisions > 0, "{settings:?}");
        }
    }
}

#[test]
fn a_seed_repeats_a_run_on_the_simulator_and_another_seed_does_not() {
    for mac in MACS {
        let mut settings = on_radio(ProtocolName::Census, mac);
        let first = busy(3).run(&settings);
        let again = busy(3).run(&settings);
        assert_eq!(first.ticks, again.ticks);
        assert_eq!(without_wall_time(first.summary), without_wall_time(again.summary));

        settings.seed += 1;
        assert_ne!(first.ticks, busy(3).run(&settings).ticks);
    }
}

#[test]
fn a_broadcast_is_one_frame_and_a_unicast_is_acknowledged_by_the_mac_alone() {
    let settings = on_radio(ProtocolName::Census, MacName::Csma);
    // A lone sensor announces itself to six neighbours, and has no region to count.
    let lone = Case { network: Network::hex(3, 3), flips: vec![vec![4]] }.run(&settings).summary;
    assert_eq!(lone.by_kind["announce"], 6);
    let repairs = lone.by_kind.get("link-retry").copied().unwrap_or(0);
    assert_eq!(lone.radio_loads[4].first_tries, 1 + repairs);

    // Two sensors have one neighbour each, so all that they say goes as unicasts.
    let pair = Case { network: Network::hex(2, 1), flips: vec![vec![0, 1]] }.run(&settings).summary;
    assert!(!pair.by_kind.contains_key("link-ack"));
    assert_eq!(pair.radio.unwrap().acks, pair.messages);
}

#[test]
fn ticks_sensors_and_the_summary_count_the_same_frames() {
    for mac in MACS {
        let run = busy(4).run(&on_radio(ProtocolName::Census, mac));
        let radio = run.summary.radio.as_ref().unwrap();
        let by_tick = || run.ticks.iter().map(|tick| tick.radio.unwrap());
        assert_eq!(by_tick().map(|tick| tick.transmissions).sum::<u64>(), run.summary.transmissions);
        assert_eq!(by_tick().map(|tick| tick.collisions).sum::<u64>(), radio.collisions);
        assert_eq!(radio.first_tries + radio.retries + radio.strobes + radio.acks, run.summary.transmissions);
        for load in &run.summary.radio_loads {
            let seconds = load.send_s + load.receive_s + load.listen_s + load.sleep_s;
            assert!((seconds - 4.0 * 60.0).abs() < 1e-6, "{load:?}");
        }
    }
}

#[test]
fn without_the_link_layer_collisions_show_as_mismatches() {
    let mut settings = on_radio(ProtocolName::Census, MacName::Csma);
    settings.faults.retry = false;
    assert!(busy(6).run(&settings).verdicts().contains(&Mismatch));
}

#[test]
fn link_faults_apply_on_top_and_are_hidden() {
    for mac in MACS {
        let mut settings = on_radio(ProtocolName::Census, mac);
        let faults = json!({"loss": 0.3, "burst": 2, "duplicate": 0.1, "damage": 0.05, "reorder": 0.1, "jitter_ms": 9});
        settings.faults = from_value(faults).unwrap();
        let summary = busy(4).run(&settings).verified(&settings).summary;
        for fault in ["loss", "duplicate", "damage", "reorder", "collision"] {
            assert!(summary.faults.contains_key(fault), "{fault}");
        }
    }
}

#[test]
fn under_congestion_only_the_sensor_that_died_is_given_up_on() {
    for mac in MACS {
        let mut settings = on_radio(ProtocolName::Census, mac);
        // So close that all hear each other.
        settings.metres_per_unit = Some(3.0);
        settings.faults = from_value(json!({"deaths": [{"sensor": 27, "tick": 2, "reboot": 4}]})).unwrap();
        let run = Case::noise(Network::hex(8, 8), 7, 0.6, 0.5, 1).run(&settings);
        assert!(run.summary.radio.as_ref().unwrap().access_failures > 100);
        assert_eq!(
            run.ticks[1].faults.get("neighbour-lost").unwrap_or(&0)
                + run.ticks[2].faults.get("neighbour-lost").unwrap_or(&0),
            6
        );
        assert!(run.ticks[4..].iter().all(|tick| !tick.faults.contains_key("neighbour-lost")));
        assert_eq!(run.last().verdict, Ok);
        assert!(run.summary.passed());
    }
}

#[test]
fn an_outage_cuts_links_on_the_radio_too() {
    let mut settings = on_radio(ProtocolName::Census, MacName::Csma);
    settings.faults = from_value(json!({"outages": [{"from": 2, "to": 3, "sensors": [12]}]})).unwrap();
    let run = busy(7).run(&settings);
    assert_eq!(run.ticks[1].faults["neighbour-lost"], 12);
    assert_eq!(run.last().verdict, Ok);
    assert!(run.summary.passed());
}

#[test]
fn timed_mode_is_exact_on_the_radio_with_clocks_that_differ() {
    let mut settings = on_radio(ProtocolName::Census, MacName::Csma);
    settings.clocks = from_value(json!({"interval_ms": 20_000, "offset_ms": 20, "drift_ppm": 50})).unwrap();
    let summary = busy(4).run(&settings).verified(&settings).summary;
    assert_eq!(summary.radio.unwrap().period_s, 20.0);
}

#[test]
fn an_idle_radio_that_always_listens_lasts_as_long_as_its_battery_feeds_its_receiver_and_the_rest_of_the_mote()
 {
    let radio = idle(3).run(&on_radio(ProtocolName::Census, MacName::Csma)).summary.radio.unwrap();
    assert_eq!(radio.duty_cycle, 1.0);
    let sensor_ma = 0.55 * 0.32 / 60.0;
    let self_discharge_ma = 0.03 * 2500.0 / (365.25 * 24.0);
    let mean_ma = 18.8 + 0.0051 + sensor_ma + self_discharge_ma;
    assert!((radio.lifetime_days.unwrap() - 2500.0 / mean_ma / 24.0).abs() < 1e-9);
}

#[test]
fn an_idle_network_under_low_power_listening_has_the_published_duty_cycle() {
    let radio = idle(3).run(&on_radio(ProtocolName::Census, MacName::Lpl)).summary.radio.unwrap();
    assert!((0.004..0.008).contains(&radio.duty_cycle), "{radio:?}");
}

#[test]
fn a_longer_period_adds_idle_time_in_timed_mode_too() {
    for clocks in [json!({}), json!({"interval_ms": 100_000})] {
        let mut settings = on_radio(ProtocolName::Census, MacName::Lpl);
        settings.clocks = from_value(clocks).unwrap();
        settings.radio.period_s = Some(3600.0);
        let load = busy(2).run(&settings).summary.radio_loads[0];
        assert!((load.send_s + load.receive_s + load.listen_s + load.sleep_s - 7200.0).abs() < 1e-6);
    }
}

#[test]
fn ticks_that_take_longer_than_the_period_are_counted() {
    let mut settings = on_radio(ProtocolName::Census, MacName::Csma);
    settings.radio.period_s = Some(0.05);
    let mut case = busy(2);
    case.flips.push(Vec::new());
    assert_eq!(case.run(&settings).summary.radio.unwrap().ticks_over_period, 2);
}

#[test]
fn a_link_beyond_the_chips_range_is_refused_unless_the_power_is_fitted() {
    let mut settings = on_radio(ProtocolName::Census, MacName::Csma);
    settings.metres_per_unit = Some(750.0);
    let census = Firmware::built_in(&settings.protocol);
    let refusal = Emulation::start(Network::hex(3, 3), &census, &settings).err().unwrap().to_string();
    for part in ["750 m long", "reaches 67 m", "--fit-range"] {
        assert!(refusal.contains(part), "{refusal}");
    }

    settings.radio.fit_range = true;
    assert!(busy(2).run(&settings).verified(&settings).summary.radio.unwrap().fitted_power_dbm > Some(30.0));
}

#[test]
fn without_a_radio_an_acknowledgement_costs_its_real_eleven_bytes() {
    let mut settings = simulated(ProtocolName::Census);
    settings.faults.delay_ms = 1.0;
    settings.radio =
        from_value(json!({"bit_rate": 8000, "volts": 1, "send_ma": 1, "receive_ma": 1})).unwrap();
    let summary = busy(3).run(&settings).summary;
    let acks = summary.by_kind["link-ack"];
    // Here each has a header of 5 bytes and a checksum of 4.
    let data_bytes = summary.bytes - 9 * acks + 17 * (summary.messages - acks);
    let seconds = (data_bytes + 11 * acks) as f64 / 1000.0;
    assert!((summary.energy.unwrap().total_mj - 2.0 * seconds).abs() < 1e-9);
}

#[test]
fn each_message_arrives_once_while_the_counters_wrap() {
    let mut settings = on_radio(ProtocolName::Census, MacName::Csma);
    settings.faults.duplicate = 0.3;
    let from_zero = busy(4).run(&settings).verified(&settings);
    settings.faults.first_sequence_number = u32::MAX - 3;
    settings.faults.first_session_number = u16::MAX;
    let near_wrap = busy(4).run(&settings).verified(&settings);
    // Large numbers are longer on the air.
    assert!(near_wrap.summary.init.bytes > from_zero.summary.init.bytes);
}
