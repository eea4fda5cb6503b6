//! One case for each place where the paper, coded as printed, gives wrong numbers.

use crate::support::{Case, numbers, simulated};
use bettinet::settings::ProtocolName::Paper;

#[track_caller]
fn ends_with(picture: &str, expected: &[(i32, i32, i32)]) {
    for run in Case::drawn(picture).verify_in_every_order(simulated(Paper)) {
        assert_eq!(numbers(run.last()), expected);
    }
}

#[test]
fn a_full_ring_adds_as_many_faces_as_edges() {
    let picture = "
        . # # .  | . # # .
         # . # . |  # # # .
        . # # .  | . # # .";
    ends_with(picture, &[(7, 12, 6)]);
}

#[test]
fn ring_answers_carry_the_data_from_the_start_of_the_round() {
    ends_with(". # . . | . # # . | # # . .", &[(2, 1, 0)]);
}

#[test]
fn updates_that_reach_a_sensor_while_it_turns_on_are_held_and_then_applied() {
    ends_with(". # . | # # #", &[(3, 2, 0)]);
}

#[test]
fn a_merge_message_is_applied_once_and_not_in_the_region_whose_numbers_it_carries() {
    ends_with("# . # . . . | # . # # . # | # # # # # #", &[(6, 5, 0)]);
}

#[test]
fn a_recount_adds_back_what_a_neighbours_own_removal_takes_away() {
    let picture = "
        # # # #  | # . # #
         . . # . |  . . . .";
    ends_with(picture, &[(1, 0, 0), (2, 1, 0)]);
}

#[test]
fn a_known_event_is_forwarded_again_when_it_lowers_the_region_id() {
    let picture = "
        . # # # .  | . # . # .
         # . . # . |  # . . # .
        . # # # .  | . # # # .";
    ends_with(picture, &[(7, 6, 0)]);
}
