//! The worked examples of the paper's figures.

use crate::support::{Case, events, numbers, simulated, wheel};
use bettinet::{
    Emulation,
    EventType::*,
    Firmware, Sample, Verdict,
    settings::{EventRegions, ProtocolName::Paper},
};
use bettinet_emulator::{Options, settings::OutputSettings};
use bettinet_record::trace::{Action, Entries, Tracer};
use std::sync::Arc;

#[test]
fn the_region_of_8_sensors_9_links_and_1_triangle_has_one_hole() {
    let case = Case::drawn(
        "
        . # # . .
         # . # # .
        . # # . .
         . # . . .",
    );
    for run in case.verify_in_every_order(simulated(Paper)) {
        assert_eq!((numbers(run.last()), run.last().betti), (vec![(8, 9, 1)], (1, Some(1))));
    }
}

#[test]
fn a_removal_with_the_ring_110110_is_a_split() {
    let case = Case::drawn(
        "
        . # # .  | . # # .
         . # . . |  . . . .
        . # # .  | . # # .",
    );
    for run in case.verify_in_every_order(simulated(Paper)) {
        assert_eq!(events(run.last()), [(Split, [1, 0])]);
        assert_eq!(numbers(run.last()), [(2, 1, 0), (2, 1, 0)]);
    }
}

#[test]
fn a_removal_with_the_ring_101000_is_a_self_split_that_the_notice_finds() {
    let case = Case::drawn(
        "
        . # # .  | . # # .
         # . # . |  # . . .
        . # # .  | . # # .",
    );
    for run in case.verify_in_every_order(simulated(Paper)) {
        assert_eq!(events(run.last()), [(SelfSplit, [0, -1])]);
        assert_eq!((run.last().messages.by_kind["split-notice"], run.summary.counters.len()), (1, 0));
    }
}

#[test]
fn a_self_split_that_a_lower_id_hides_from_the_notice_is_still_found_and_counted() {
    let case = Case::drawn(
        "
        # # # # # . | # . # # # .
         . . # . # . |  . . # . # .
        . . . # # . | . . . # . .",
    );
    let runs = case.verify_in_every_order(simulated(Paper));
    assert!(runs.iter().all(|run| events(run.last()) == [(Split, [1, 0]), (SelfSplit, [0, -1])]));
    let missed = runs.iter().filter(|run| run.summary.counters.contains_key("self_splits_missed_by_notice"));
    assert!((1..runs.len()).contains(&missed.count()));
}

#[test]
fn the_two_component_ring_query_has_the_chain_ends_of_the_figure() {
    let folder = tempfile::tempdir().unwrap();
    let network = Arc::new(wheel(8));
    let settings = simulated(Paper);
    let tracer = Some(Arc::new(
        Tracer::create(folder.path(), OutputSettings::default().trace_scope(&network).unwrap(), u64::MAX)
            .unwrap(),
    ));
    let options = Options { tracer, ..Options::default() };
    let mut emulation =
        Emulation::start_with(network, &Firmware::built_in(&settings.protocol), &settings, options).unwrap();
    emulation.step(Sample::new(vec![1, 2, 3, 5, 6, 8])).unwrap();
    assert_eq!(events(&emulation.step(Sample::new(vec![0])).unwrap()), [(Merge, [-1, 0])]);
    let ring: Vec<_> =
        emulation.inspect(0).unwrap().ring.into_iter().map(|(id, on)| (id, u8::from(on))).collect();
    assert_eq!(ring, (1..).zip([1, 1, 1, 0, 1, 1, 0, 1]).collect::<Vec<_>>());
    emulation.finish();

    let entries = Entries::open(folder.path(), 9).unwrap().map(Result::unwrap);
    let sent: Vec<_> = entries.filter(|entry| entry.tick == 2 && entry.action == Action::Send).collect();
    let of_kind = |kind| sent.iter().filter(move |entry| entry.kind == kind);
    assert_eq!(of_kind("ring-query").map(|entry| entry.peers[0]).collect::<Vec<_>>(), [1, 5]);
    let ends = of_kind("ring-chain-end")
        .map(|entry| (entry.sensor, entry.content["chain-end"]["previous"].as_u64()));
    assert_eq!(ends.collect::<Vec<_>>(), [(8, Some(1)), (3, Some(2)), (5, None), (6, Some(5))]);
}

fn three_sensor_hole() -> Case {
    Case::drawn(
        "
        . # # # .  | . # # # .  | . # # # .  | . # # # .
         # # # # . |  # . . # . |  # . . # . |  # . . # .
        . # # # .  | . # . # .  | . # . # .  | . # . # .
         . # # . . |  . # # . . |  . # # . . |  . # # . .",
    )
}

#[test]
fn a_three_sensor_hole_in_the_12_24_13_region_settles_in_three_rounds() {
    for run in three_sensor_hole().verify_in_every_order(simulated(Paper)) {
        assert_eq!([numbers(&run.ticks[0]), numbers(&run.ticks[1])], [[(12, 24, 13)], [(9, 9, 0)]]);
        assert_eq!(
            events(&run.ticks[1]),
            [(HoleAppearance, [0, 1]), (Invariant, [0, 0]), (Invariant, [0, 0])]
        );
        assert_eq!(run.ticks[1].rounds, 3);
    }
}

#[test]
fn deferred_it_takes_three_ticks_and_without_blocking_it_goes_wrong() {
    let mut case = three_sensor_hole();
    let mut settings = simulated(Paper);
    // One sensor at a time, so that the region itself is right in every mode.
    case.flips = case.flips[0].iter().map(|&sensor| vec![sensor]).chain(case.flips[1..].to_vec()).collect();
    settings.protocol.event_regions = EventRegions::Defer;
    let run = case.run(&settings).verified(&settings);
    assert_eq!(run.ticks[12..].iter().map(|tick| tick.pending.len()).collect::<Vec<_>>(), [2, 1, 0]);
    assert_eq!((run.summary.ticks_behind, run.summary.longest_lag), (2, 2));
    settings.protocol.event_regions = EventRegions::Ignore;
    assert_eq!(case.run(&settings).verdicts()[11..13], [Verdict::Ok, Verdict::Mismatch]);
}

#[test]
fn two_regions_that_merge_at_two_places_both_report_a_merge_and_gain_a_hole() {
    let case = Case::drawn(
        "
        . # # .  | . # # .
         . . . . |  # . # .
        . # # .  | . # # .",
    );
    for run in case.verify_in_every_order(simulated(Paper)) {
        assert_eq!(events(run.last()), [(Merge, [-1, 0]), (Merge, [-1, 0])]);
        assert_eq!((numbers(run.last()), run.last().betti), (vec![(6, 6, 0)], (1, Some(1))));
    }
}

#[test]
fn three_concurrent_splits_leave_four_regions_with_their_own_numbers() {
    let case = Case::drawn(
        "
        # # # # # # # # # #  | # . # # . # # . # #
         . . # . . . . . . . |  . . # . . . . . . .",
    );
    for run in case.verify_in_every_order(simulated(Paper)) {
        assert_eq!((events(run.last()), run.last().rounds), (vec![(Split, [1, 0]); 3], 1));
        assert_eq!(numbers(run.last()), [(1, 0, 0), (2, 1, 0), (2, 1, 0), (3, 3, 1)]);
    }
}
