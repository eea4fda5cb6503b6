//! Contour's walks, and central beside it.

use crate::support::{Case, events, irregular, network_of, simulated};
use bettinet::{
    EventType, Network, SensorId, TickRecord,
    settings::{
        ProtocolName::{Census, Central, Contour},
        SensorRef,
    },
};
use bettinet_topology::Mesh;

fn sent(tick: &TickRecord, kind: &str) -> u64 {
    tick.messages.by_kind.get(kind).copied().unwrap_or(0)
}

fn linked(sensors: usize, links: &[[SensorId; 2]]) -> Network {
    network_of(Mesh::from_links(sensors, links.iter().copied()).unwrap())
}

#[test]
fn a_flip_that_changes_nothing_costs_one_broadcast() {
    let case = Case { network: Network::hex(5, 5), flips: vec![vec![12], vec![13]] };
    let run = case.run(&simulated(Contour));
    assert_eq!(events(run.last()), [(EventType::Invariant, [0, 0])]);
    assert_eq!(sent(run.last(), "announce"), 6);
    assert_eq!(run.last().messages.total, 6);
}

#[test]
fn walks_tell_a_merge_from_a_self_merge_in_every_order() {
    let case = Case::drawn(
        "
        . # # . | . # # . | . # # . | . # # .
         . . . . | # . . . | # . # . | . . # .
        . # # . | . # # . | . # # . | . # # .
        ",
    );
    for run in case.verify_in_every_order(simulated(Contour)) {
        assert_eq!(events(&run.ticks[1]), [(EventType::Merge, [-1, 0])]);
        assert_eq!(events(&run.ticks[2]), [(EventType::SelfMerge, [0, 1])]);
        assert_eq!(events(&run.ticks[3]), [(EventType::SelfSplit, [0, -1])]);
        assert_eq!(run.ticks[2].sink.as_ref().unwrap().betti, Some([1, 1]));
    }
}

#[test]
fn the_long_walk_is_cancelled_once_the_short_one_is_back() {
    let long_region = (0..200).chain([201]).collect();
    let case = Case { network: Network::hex(202, 1), flips: vec![long_region, vec![200]] };
    let run = case.run(&simulated(Contour));
    assert_eq!(events(run.last()), [(EventType::Merge, [-1, 0])]);
    assert_eq!(sent(run.last(), "walk"), 2 + 3);
    assert_eq!(sent(run.last(), "cancel"), 3);
}

#[test]
fn a_walk_longer_than_every_budget_still_ends() {
    let row = 14_001;
    let both_halves = (0..row).filter(|&sensor| sensor != row / 2).collect();
    let case = Case { network: Network::hex(row, 1), flips: vec![both_halves, vec![row / 2]] };
    let settings = simulated(Contour);
    let run = case.run(&settings).verified(&settings);
    assert_eq!(sent(run.last(), "walk"), 2 * 14_000);
}

#[test]
fn rings_with_several_gaps_need_no_positions() {
    let three_petals = [[0, 1], [0, 4], [1, 4], [0, 2], [0, 5], [2, 5], [0, 3], [0, 6], [3, 6]];
    let three_paths = [[0, 2], [2, 1], [0, 3], [3, 1], [0, 4], [4, 1], [0, 5], [5, 6], [6, 1]];
    // In any drawing the path by 4 and 5 runs inside one of the two triangles, or round it.
    let triangles_and_a_handle =
        [[0, 1], [0, 2], [1, 2], [0, 3], [1, 3], [0, 4], [4, 5], [5, 1], [2, 6], [6, 3]];
    for links in [&three_petals[..], &three_paths, &triangles_and_a_handle] {
        let settings = simulated(Contour);
        let run = Case::noise(linked(7, links), 400, 0.7, 0.5, 1).run(&settings).verified(&settings);
        assert!(run.summary.counters["saddles"] > 50);
    }
}

#[test]
fn links_that_must_cross_are_flooded_in_place_of_walked() {
    let links: Vec<_> = (0..3).flat_map(|house| (3..6).map(move |well| [house, well])).collect();
    for run in Case::noise(linked(6, &links), 20, 0.7, 0.5, 1).verify_in_every_order(simulated(Contour)) {
        assert!(run.summary.counters["saddles-flooded"] > 10);
        assert!(!run.summary.by_kind.contains_key("walk"));
    }
}

#[test]
fn census_central_and_contour_tell_the_base_station_the_same_history() {
    let case = Case::noise(irregular(150, 1), 12, 0.6, 0.4, 1);
    let [census, central, contour] = [Census, Central, Contour].map(|name| {
        let mut settings = simulated(name);
        settings.sink = Some(SensorRef::Id(17));
        let run = case.run(&settings).verified(&settings);
        run.ticks.into_iter().map(|tick| (tick.events, tick.sink.unwrap().events)).collect::<Vec<_>>()
    });
    assert!(census.iter().all(|(_, heard)| !heard.is_empty()));
    assert_eq!(census, central);
    assert_eq!(census, contour);
}
