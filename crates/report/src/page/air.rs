//! The shared radio's part of the page: each tick's frames for the timeline, and each sensor's figures.

use super::html::Block;
use bettinet_record::{
    RadioLoad,
    trace::{Action, Entry},
};
use serde_json::json;

/// Faults after which the frame still arrives.
const HARMLESS_FAULTS: [&str; 2] = ["duplicate", "reorder"];
/// Faults that the timeline marks at one instant.
const MARKED_FAULTS: [&str; 4] = ["access-failure", "no-ack", "death", "reboot"];

/// The entry as a line of JSON, which `unpackAir` in `air.js` reads; `None` if the timeline does not show it.
pub fn line(entry: &Entry) -> Option<String> {
    let Entry { sensor, kind, message, .. } = entry;
    let peer = entry.peers.first();
    let us = entry.us.or(entry.ms.map(|ms| ms.saturating_mul(1000)));
    let row = match (entry.action, entry.frame) {
        (Action::Transmit, Some(frame)) => {
            let length_us = frame.end_us.saturating_sub(frame.start_us);
            json!(["frame", frame.id, sensor, peer, frame.start_us, length_us, frame.role, kind, message])
        }
        (Action::Fault, Some(frame)) if !HARMLESS_FAULTS.contains(&kind.as_str()) => {
            json!(["loss", frame.id, peer?, kind, entry.collided_with])
        }
        (Action::Fault, None) if MARKED_FAULTS.contains(&kind.as_str()) => json!(["mark", sensor, us?, kind]),
        (Action::Radio, _) => json!(["mark", sensor, us?, kind]),
        _ => return None,
    };
    Some(row.to_string())
}

/// Columns of little-endian doubles, as `unpackRadioLoads` in `data.js` reads them. NaN stands for none.
pub fn pack_loads(loads: &[RadioLoad]) -> Block {
    let columns: [fn(&RadioLoad) -> Option<f64>; 3] =
        [|load| Some(load.collisions as f64), |load| load.duty_cycle, |load| load.lifetime_days];
    let numbers = columns.into_iter().flat_map(|column| loads.iter().map(column));
    Block::of(&numbers.flat_map(|number| number.unwrap_or(f64::NAN).to_le_bytes()).collect::<Vec<_>>())
}
