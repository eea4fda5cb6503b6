//! Finds the way by which news of an event reached a sensor.
//!
//! An entry's `cause` is only the last input that it waited for. A census echo also carries the echoes
//! of the other children and the sensor's own flip, so the way may lead through any earlier input.

use super::history::CausalHistory;
use bettinet_record::{
    EventRecord,
    trace::{Action, Cause, Entry},
};
use rustc_hash::FxHashMap;
use std::{cmp::Reverse, collections::BinaryHeap};

/// Kinds of message that only build a tree, and say nothing about any event.
const TREE_BUILDING: [&str; 1] = ["explore"];

/// Compared in this order: tree-building messages crossed, messages that had passed the news on before, entries.
type Cost = (u32, u32, u32);

/// From the origin to the target.
pub fn chain(history: &CausalHistory, events: &[EventRecord]) -> Vec<Entry> {
    let mut direct: Vec<usize> =
        std::iter::successors(Some(history.target()), |&index| history.cause(index)).collect();
    direct.reverse();
    let origin = history.at(direct[0]);
    let is_at_event =
        origin.action == Action::Sample && events.iter().any(|event| event.sensor == origin.sensor);
    let carries_news = !direct.iter().any(|&index| builds_tree(history.at(index)));
    let is_answer = carries_news && (is_at_event || origin.action == Action::Fault);
    let indices = if is_answer { None } else { path_from_event(history, events) };
    indices.unwrap_or(direct).into_iter().map(|index| history.whole(index)).collect()
}

fn builds_tree(entry: &Entry) -> bool {
    entry.message.is_some() && TREE_BUILDING.contains(&entry.kind.as_str())
}

/// Dijkstra's search backwards from the target; then the way from the first event that it reached.
fn path_from_event(history: &CausalHistory, events: &[EventRecord]) -> Option<Vec<usize>> {
    let mut next = FxHashMap::default();
    let mut flips = FxHashMap::default();
    let mut queue = BinaryHeap::from([Reverse((Cost::default(), history.target(), None))]);
    while let Some(Reverse((cost, index, towards))) = queue.pop() {
        if next.contains_key(&index) {
            continue;
        }
        next.insert(index, towards);
        let entry = history.at(index);
        if entry.action == Action::Sample {
            flips.entry(entry.sensor).or_insert((index, cost));
        }
        for (input, repeats) in inputs(history, index) {
            let cost = (cost.0 + u32::from(builds_tree(entry)), cost.1 + repeats, cost.2 + 1);
            queue.push(Reverse((cost, input, Some(index))));
        }
    }
    let reached = events.iter().filter_map(|event| flips.get(&event.sensor));
    let &(flip, _) = reached.min_by_key(|(_, cost)| cost.0 > 0)?;
    Some(std::iter::successors(Some(flip), |index| next[index]).collect())
}

/// What an entry may depend on, each with the number of times that the sensor has spoken since.
fn inputs(history: &CausalHistory, index: usize) -> Vec<(usize, u32)> {
    let entry = history.at(index);
    let mut inputs = Vec::from_iter(history.cause(index).map(|cause| (cause, 0)));
    if matches!(entry.action, Action::Send | Action::State) {
        let mut repeats = 0;
        for other in
            history.earlier(entry.sensor, index).take_while(|&other| history.at(other).tick == entry.tick)
        {
            let earlier = history.at(other);
            match earlier.action {
                Action::Receive | Action::Sample => inputs.push((other, repeats)),
                Action::Send
                    if ![entry.cause, Cause::Sample].contains(&earlier.cause) && !builds_tree(earlier) =>
                {
                    repeats += 1
                }
                _ => {}
            }
        }
    }
    inputs
}
