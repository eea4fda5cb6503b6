use crate::support::{Case, events, numbers, simulated, wheel};
use bettinet::{EventType::*, Network, RegionId, TickRecord, settings::ProtocolName::Census};
use bettinet_node::link::MAX_PACKET_BYTES;

fn id_of_size(tick: &TickRecord, n: i32) -> RegionId {
    tick.regions.iter().find(|region| region.n == n).unwrap().id
}

#[test]
fn two_sensors_that_join_the_same_regions_are_a_merge_and_then_a_self_merge() {
    let case = Case::drawn(
        "
        . # # .  | . # # .  | . # # .
         . . . . |  # . # . |  . . . .
        . # # .  | . # # .  | . # # .",
    );
    for run in case.verify_in_every_order(simulated(Census)) {
        assert_eq!(events(&run.ticks[1]), [(Merge, [-1, 0]), (SelfMerge, [0, 1])]);
        assert_eq!(events(&run.ticks[2]), [(SelfSplit, [0, -1]), (Split, [1, 0])]);
    }
}

#[test]
fn a_region_keeps_its_id_as_it_moves_and_its_largest_part_keeps_it_through_merge_and_split() {
    let case = Case::drawn("# . # # # . . . | # . . # # # # . | # # # # # # # . | # # # # . # # .");
    for run in case.verify_in_every_order(simulated(Census)) {
        let id = id_of_size(&run.ticks[0], 3);
        assert_eq!([(1, 4), (2, 7), (3, 4)].map(|(tick, n)| id_of_size(&run.ticks[tick], n)), [id; 3]);
        assert_eq!(id_of_size(run.last(), 2), RegionId::new(5, 4));
        assert!(run.last().regions.iter().all(|region| region.parents == [id]));
    }
}

#[test]
fn a_three_way_merge_has_three_parents() {
    let run = Case { network: wheel(6), flips: vec![vec![1, 3, 5], vec![0]] }.run(&simulated(Census));
    assert_eq!(events(run.last()), [(Merge, [-2, 0])]);
    assert_eq!(run.last().regions[0].parents, [1, 3, 5].map(|sensor| RegionId::new(sensor, 1)));
}

#[test]
fn a_quiet_tick_and_an_untouched_region_send_nothing() {
    let mut case = Case::drawn("# # # . . # # . | # # # . . # # . | # # # . . # # #");
    let run = case.run(&simulated(Census));
    assert_eq!((run.ticks[1].messages.total, run.ticks[1].slots), (0, 0));
    case.flips.truncate(1);
    let first_tick_alone = case.run(&simulated(Census)).summary.loads;
    assert_eq!(run.summary.loads[..5], first_tick_alone[..5]);
    assert_ne!(run.summary.loads[5], first_tick_alone[5]);
}

#[test]
fn a_front_that_advances_by_a_whole_row_is_only_growth() {
    let case = Case::drawn(
        "
        . . . .  | # # # .
         # # # . |  # # # .",
    );
    assert_eq!(events(case.run(&simulated(Census)).last()), [(Invariant, [0, 0]); 3]);
}

#[test]
fn a_long_list_goes_as_several_frames_and_each_is_counted() {
    let settings = simulated(Census);
    let run =
        Case { network: wheel(200), flips: vec![(1..=200).collect()] }.run(&settings).verified(&settings);
    assert_eq!(numbers(run.last()), [(200, 200, 0)]);
    let init = run.summary.init;
    let one_hello_per_link = 2 * 400;
    assert_eq!(init.messages, one_hello_per_link + 2 * 200);
    assert!(init.bytes <= init.messages * MAX_PACKET_BYTES as u64);
}

#[test]
fn the_cost_stays_within_seven_times_the_floor() {
    for (density, churn) in [(0.2, 0.2), (0.5, 0.2), (0.8, 0.05)] {
        let summary =
            Case::noise(Network::hex(40, 40), 15, density, churn, 3).run(&simulated(Census)).summary;
        assert!(summary.messages <= 7 * summary.floor, "{} against {}", summary.messages, summary.floor);
    }
}
