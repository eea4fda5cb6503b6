//! Checks reported events by replaying them on the ground truth.

use super::problems::Problems;
use bettinet_node::History;
use bettinet_record::EventRecord;
use bettinet_topology::{FlipClassifier, Mesh, SensorId, Truth};

/// Whether the events are at exactly these sensors, one each. `due` is sorted.
pub fn match_flips(
    events: &[EventRecord],
    due: &[SensorId],
    may_defer: bool,
    problems: &mut Problems,
) -> bool {
    let mut reported: Vec<SensorId> = events.iter().map(|event| event.sensor).collect();
    reported.sort_unstable();
    let mut is_sound = true;
    for same in reported.chunk_by(|a, b| a == b) {
        let flips = usize::from(due.binary_search(&same[0]).is_ok());
        if same.len() != flips {
            problems.at(same[0], format_args!("reported {} events for {flips} flips", same.len()));
            is_sound = false;
        }
    }
    for &sensor in due.iter().filter(|sensor| reported.binary_search(sensor).is_err()) {
        if !may_defer {
            problems.at(sensor, format_args!("flipped, but reported no event"));
            is_sound = false;
        }
    }
    is_sound
}

/// Moves the truth through the events, which [`match_flips`] has found sound.
///
/// They are taken in phases of additions and then removals. Additions are judged on the truth before
/// the phase, and removals, as additions in reverse, on the truth after it. So a phase costs one
/// flood of the regions that it touches, however many events it has.
pub fn replay(
    mesh: &Mesh,
    truth: &mut Truth,
    events: &[EventRecord],
    history: History,
    problems: &mut Problems,
) {
    let is_serial = history == History::Serial;
    let turns_on: Vec<(&EventRecord, bool)> =
        events.iter().map(|event| (event, !truth.is_on(event.sensor))).collect();
    let phases = turns_on
        .chunk_by(|&(a, a_on), &(b, b_on)| if is_serial { a_on || !b_on } else { a.round == b.round });
    let mut judge_all = |truth: &Truth, events: &mut dyn Iterator<Item = &(&EventRecord, bool)>| {
        let mut judge = FlipClassifier::new(mesh, truth);
        for &(event, turns_on) in events {
            let (kind, d_betti) = FlipClassifier::classify(turns_on, judge.add(event.sensor, is_serial));
            if (event.kind, event.d_betti) != (kind, d_betti) {
                let reported = event.kind.name();
                let true_name = kind.name();
                problems.at(
                    event.sensor,
                    format_args!(
                        "reported {reported} {:?}, but it was {true_name} {d_betti:?}",
                        event.d_betti
                    ),
                );
            }
        }
    };
    for phase in phases {
        judge_all(truth, &mut phase.iter().filter(|(_, on)| *on));
        truth.flip(mesh, &phase.iter().map(|(event, _)| event.sensor).collect::<Vec<_>>());
        judge_all(truth, &mut phase.iter().rev().filter(|(_, on)| !on));
    }
}
