//! The collection layer, and the collector's check of the base station.

use crate::support::{Case, ORDERS, Run, irregular, simulated};
use bettinet::{
    Claims, Context, Event, EventType, Firmware, Held, History, Message, Moment, Network, Protocol, SensorId,
    SinkRecord,
    Verdict::*,
    settings::{
        Engine,
        ProtocolName::{self, Census, Central, Contour, Paper},
        SensorRef, Settings,
    },
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, from_value, json};

fn with_sink(name: ProtocolName, sink: SensorId, faults: Value) -> Settings {
    let mut settings = simulated(name);
    settings.sink = Some(SensorRef::Id(sink));
    settings.faults = from_value(faults).unwrap();
    settings
}

fn sink(run: &Run, tick: usize) -> &SinkRecord {
    run.ticks[tick - 1].sink.as_ref().unwrap()
}

/// A row of seven in which 1, 2 and 5 are on, and stay so.
fn still_row(ticks: usize) -> Case {
    let mut flips = vec![vec![1, 2, 5]];
    flips.resize(ticks, Vec::new());
    Case { network: Network::hex(7, 1), flips }
}

#[test]
fn routes_are_shortest_and_the_same_in_every_order_and_on_both_engines() {
    let case = Case::noise(Network::hex(12, 12), 3, 0.5, 0.5, 1);
    let mut settings = with_sink(Central, 0, json!({}));
    settings.engine.kind = Engine::Actors;
    let on_actors = case.run(&settings).verified(&settings);
    let parents = &sink(&on_actors, 1).parents;
    assert_eq!(parents.len(), 143);
    let route =
        std::iter::successors(Some(143), |&sensor: &SensorId| parents[sensor.checked_sub(1)? as usize].1);
    assert_eq!(route.count() - 1, 17);
    assert!(sink(&on_actors, 2).parents.is_empty());

    settings.engine.kind = Engine::Sim;
    for order in ORDERS {
        settings.engine.order = order;
        let run = case.run(&settings).verified(&settings);
        assert_eq!(&sink(&run, 1).parents, parents);
        assert_eq!(run.summary.transmissions, on_actors.summary.transmissions);
    }
}

#[test]
fn reports_of_one_route_share_a_frame_and_a_quiet_tick_sends_nothing() {
    let case = Case { network: Network::hex(21, 1), flips: vec![vec![5, 10, 15, 20], vec![]] };
    let run = case.run(&with_sink(Central, 0, json!({})));
    assert_eq!(run.ticks[0].messages.total, 20);
    assert_eq!(sink(&run, 1).hops, 20);
    assert_eq!(run.ticks[1].messages.total, 0);
    assert_eq!(sink(&run, 2).betti, Some([4, 0]));
    assert!(sink(&run, 2).events.is_empty());
}

#[test]
fn every_reading_takes_one_frame_from_each_sensor_while_a_subtree_fits_one() {
    let mut settings = with_sink(Central, 0, json!({}));
    settings.protocol.every_reading = true;
    let run = Case { network: Network::hex(60, 1), flips: vec![vec![7], vec![]] }.run(&settings);
    assert_eq!(run.verdicts(), [Ok, Ok]);
    assert_eq!(run.ticks[0].messages.total, 59);
    assert_eq!(run.ticks[1].messages.total, 59);
}

#[test]
fn every_protocol_is_exact_at_the_base_station_on_bad_links_and_by_its_own_clock() {
    let case = Case::noise(irregular(14, 1), 6, 0.6, 0.4, 1);
    for name in [Census, Paper, Central, Contour] {
        for interval_ms in [None, Some(3e6)] {
            let mut settings = with_sink(name, 3, json!({"loss": 0.3, "duplicate": 0.2, "reorder": 0.3}));
            settings.clocks.interval_ms = interval_ms;
            let summary = case.run(&settings).verified(&settings).summary.sink.unwrap();
            assert!(summary.events > 0 && summary.longest_latency_ms > Some(0));
        }
    }
}

#[test]
fn the_interval_that_the_summary_names_is_long_enough() {
    let case = Case::noise(Network::hex(12, 12), 4, 0.6, 0.3, 1);
    for name in [Central, Contour] {
        let mut settings = with_sink(name, 0, json!({}));
        settings.clocks.interval_ms = Some(1e6);
        let named = case.run(&settings).summary.shortest_interval_ms.unwrap();
        settings.clocks.interval_ms = Some(named as f64);
        case.run(&settings).verified(&settings);
    }
}

#[test]
fn routes_mend_round_a_dead_relay_by_the_third_tick() {
    let case = Case::noise(Network::hex(6, 6), 9, 0.6, 0.3, 1);
    for name in [Census, Central, Contour] {
        let run = case.run(&with_sink(name, 0, json!({"deaths": [{"sensor": 1, "tick": 3}]})));
        assert_eq!(run.verdicts()[2], Recovering);
        assert_eq!(run.verdicts()[5..], [Ok; 4]);
        assert_eq!(sink(&run, 6).unreachable, Some(1));
        assert!([3, 4].iter().any(|&tick| sink(&run, tick).parents.contains(&(2, Some(7)))));
    }
}

#[test]
fn sensors_behind_a_dead_bridge_make_ticks_partial_until_it_reboots() {
    for name in [Central, Contour] {
        let faults = json!({"deaths": [{"sensor": 3, "tick": 2, "reboot": 7}]});
        let run = still_row(10).run(&with_sink(name, 0, faults));
        assert!(!run.verdicts()[1..6].contains(&Ok));
        assert_eq!(run.verdicts()[4..6], [Partial; 2]);
        assert_eq!(sink(&run, 5).betti, Some([1, 0]));
        assert_eq!(sink(&run, 5).unreachable, Some(4));
        assert_eq!(sink(&run, 5).cut_off, 3);
        assert_eq!(run.last().verdict, Ok);
        assert_eq!(run.last().betti, (2, Some(0)));
        assert!(!run.summary.passed());
    }
}

#[test]
fn no_tick_is_verified_while_an_outage_splits_the_network() {
    for name in [Census, Central, Contour] {
        let faults = json!({"outages": [{"from": 2, "to": 5, "links": [[3, 4]]}]});
        let run = still_row(8).run(&with_sink(name, 0, faults));
        assert!(!run.verdicts()[1..5].contains(&Ok));
        assert_eq!(sink(&run, 5).unreachable, Some(3));
        assert_eq!(run.last().verdict, Ok);
    }
}

#[test]
fn a_base_station_that_dies_says_so_and_learns_everything_again() {
    for name in [Census, Central, Contour] {
        let faults = json!({"deaths": [{"sensor": 0, "tick": 2, "reboot": 4}]});
        let run = still_row(7).run(&with_sink(name, 0, faults));
        assert_eq!(run.verdicts()[1..3], [Partial, Partial]);
        assert_eq!(run.verdicts()[4..], [Ok; 3]);
        assert_eq!(run.ticks[1].problems, ["the base station, sensor 0, is dead"]);
        assert_eq!(sink(&run, 2).betti, None);
        assert_eq!(run.summary.sink.unwrap().ticks_dead, 2);
    }
}

#[test]
fn a_lost_report_is_a_mismatch() {
    let case = Case::noise(Network::hex(6, 6), 6, 0.5, 0.5, 1);
    for name in [Central, Contour] {
        let run = case.run(&with_sink(name, 0, json!({"loss": 0.2, "retry": false})));
        assert!(run.summary.mismatches > 0);
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct Silence;

impl Message for Silence {
    fn kind(&self) -> &'static str {
        "silence"
    }
}

/// Right only for lone sensors. It reports long after the slots that it claims.
#[derive(Default)]
struct Hermit {
    on: bool,
    due: Option<Moment>,
}

impl Protocol for Hermit {
    type Message = Silence;

    fn sample(&mut self, on: bool, context: &mut Context<Silence>) {
        self.due = (on != self.on).then_some(context.now().at_slot(100));
        self.on = on;
    }

    fn receive(&mut self, _: SensorId, _: Silence, _: &mut Context<Silence>) {}

    fn alarm(&self, _: Moment) -> Option<Moment> {
        self.due
    }

    fn wake(&mut self, context: &mut Context<Silence>) {
        assert_eq!(self.due.take(), Some(context.now()));
        context.event(Event::new(EventType::RegionAppearance, [1, 0]));
    }

    fn held(&self) -> Option<Held> {
        None
    }
}

#[test]
fn a_users_protocol_is_woken_only_by_its_own_alarms_and_its_late_events_arrive() {
    let mut claims = Claims::default();
    claims.regions = false;
    claims.events = Some(History::Serial);
    let firmware = Firmware::new("hermit", claims, Hermit::default);
    let settings = with_sink(Census, 0, json!({}));
    let case = Case { network: Network::hex(7, 1), flips: vec![vec![2, 6]] };
    let run = case.run_with(&firmware, &settings).verified(&settings);
    assert_eq!(json!(sink(&run, 1).events), json!([{"sensor": 2, "type": 1}, {"sensor": 6, "type": 1}]));
    assert_eq!(sink(&run, 1).betti, None);
}
