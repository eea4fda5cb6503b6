//! Finds the way by which news of an event reached a sensor.
//!
//! An entry's `cause` is only the last input that it waited for. A census echo also carries the echoes
//! of the other children and the sensor's own flip, so the way may lead through any earlier input.

use super::past::Past;
use bettinet_record::{
    EventRecord,
    trace::{Action, Cause, Entry},
};
use rustc_hash::FxHashMap;
use std::{cmp::Reverse, collections::BinaryHeap};

/// Kinds of message that only build a tree, and say nothing about any event.
const SCAFFOLDING: [&str; 1] = ["explore"];

/// Compared in this order: scaffolding crossed, messages that had passed the news on before, entries.
type Cost = (u32, u32, u32);

/// From the origin to the target.
pub fn chain(past: &Past, events: &[EventRecord]) -> Vec<Entry> {
    let mut direct: Vec<usize> =
        std::iter::successors(Some(past.target()), |&place| past.cause(place)).collect();
    direct.reverse();
    let origin = past.at(direct[0]);
    let is_at_event =
        origin.action == Action::Sample && events.iter().any(|event| event.sensor == origin.sensor);
    let carries_news = !direct.iter().any(|&place| is_scaffolding(past.at(place)));
    let is_answer = carries_news && (is_at_event || origin.action == Action::Fault);
    let places = if is_answer { None } else { way_from_event(past, events) };
    places.unwrap_or(direct).into_iter().map(|place| past.whole(place)).collect()
}

fn is_scaffolding(entry: &Entry) -> bool {
    entry.message.is_some() && SCAFFOLDING.contains(&entry.kind.as_str())
}

/// Dijkstra's search backwards from the target; then the way from the first event that it reached.
fn way_from_event(past: &Past, events: &[EventRecord]) -> Option<Vec<usize>> {
    let (mut next, mut flips) = (FxHashMap::default(), FxHashMap::default());
    let mut queue = BinaryHeap::from([Reverse((Cost::default(), past.target(), None))]);
    while let Some(Reverse((cost, place, towards))) = queue.pop() {
        if next.contains_key(&place) {
            continue;
        }
        next.insert(place, towards);
        let entry = past.at(place);
        if entry.action == Action::Sample {
            flips.entry(entry.sensor).or_insert((place, cost));
        }
        for (input, repeats) in inputs(past, place) {
            let cost = (cost.0 + u32::from(is_scaffolding(entry)), cost.1 + repeats, cost.2 + 1);
            queue.push(Reverse((cost, input, Some(place))));
        }
    }
    let reached = events.iter().filter_map(|event| flips.get(&event.sensor));
    let &(flip, _) = reached.min_by_key(|(_, cost)| cost.0 > 0)?;
    Some(std::iter::successors(Some(flip), |place| next[place]).collect())
}

/// What an entry may depend on, each with the number of times that the sensor has spoken since.
fn inputs(past: &Past, place: usize) -> Vec<(usize, u32)> {
    let entry = past.at(place);
    let mut inputs = Vec::from_iter(past.cause(place).map(|cause| (cause, 0)));
    if matches!(entry.action, Action::Send | Action::State) {
        let mut repeats = 0;
        for other in past.earlier(entry.sensor, place).take_while(|&other| past.at(other).tick == entry.tick)
        {
            let earlier = past.at(other);
            match earlier.action {
                Action::Receive | Action::Sample => inputs.push((other, repeats)),
                Action::Send
                    if ![entry.cause, Cause::Sample].contains(&earlier.cause) && !is_scaffolding(earlier) =>
                {
                    repeats += 1
                }
                _ => {}
            }
        }
    }
    inputs
}
