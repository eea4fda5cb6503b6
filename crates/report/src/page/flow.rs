//! One tick's messages, step by step, for the map.

use super::html::Block;
use bettinet_record::trace::Flow;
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
            last_sender = sender;
            losses.extend(hop.loss.map(|loss| (index, loss.cause(), loss.collided_with)));
        }
        lines.push('\n');
        lines.push_str(&json!([step.time.to_string(), numbers, losses]).to_string());
    }
    Block::of(lines.as_bytes())
}
