//! One tick's messages, step by step, for the map.

use super::html::Block;
use bettinet_record::{
    text::grouped,
    trace::{Flow, StepTime},
};
use serde_json::json;

/// Lines of JSON, which `unpackFlow` in `flow.js` reads: the kinds, and then a line for each step.
pub fn pack(flow: &Flow) -> Block {
    let mut lines = json!(flow.kinds).to_string();
    for step in &flow.steps {
        let mut numbers = Vec::new();
        let mut losses = Vec::new();
        let mut last_sender = 0;
        for (index, hop) in step.hops.iter().enumerate() {
            // Differences repeat, and so compress.
            let sender = i64::from(hop.from);
            numbers.extend([sender - last_sender, i64::from(hop.to) - sender, hop.kind as i64]);
            numbers.push(hop.serial.map_or(-1, i64::from));
            last_sender = sender;
            losses.extend(hop.loss.map(|loss| (index, loss.cause(), loss.collided_with)));
        }
        lines.push('\n');
        lines.push_str(&json!([clock(flow, step.time), numbers, losses]).to_string());
    }
    Block::of(lines.as_bytes())
}

/// From the start of the run, as the page's other views and `bettinet trace` count.
fn clock(flow: &Flow, time: StepTime) -> String {
    let StepTime::Timed { first_ms, last_ms } = time else { return time.to_string() };
    let [first, last] = [first_ms, last_ms].map(|ms| grouped(flow.origin_ms + ms));
    if first == last { format!("at {first} ms") } else { format!("{first} to {last} ms") }
}
