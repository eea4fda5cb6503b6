//! One tick's messages as a series of steps, which the live view and the report both draw on the map.
//!
//! Give a [`FlowBuilder`] the tick's [`LinkEvent`](super::LinkEvent)s in causal order. It matches each send
//! with its receive and its losses, and then groups the resulting [`Hop`]s into [`Step`]s.

mod builder;
mod steps;
#[cfg(test)]
mod tests;

pub use builder::FlowBuilder;
pub use steps::{Hop, Step, StepTime};

#[derive(Debug, Default, PartialEq)]
pub struct Flow {
    /// In the order of their first steps.
    pub kinds: Vec<String>,
    /// None is empty.
    pub steps: Vec<Step>,
    /// The virtual time that the steps' own are counted from.
    pub origin_ms: u64,
}

impl Flow {
    /// The kind of a lost acknowledgement or heartbeat.
    pub const LINK_LAYER: &str = "link-layer";
    /// The kind of a lost frame whose message was sent in another tick, or was not traced.
    pub const UNKNOWN: &str = "unknown";

    /// Whether a trace has only the losses of this kind, and no sends or receives.
    pub fn has_only_losses(kind: &str) -> bool {
        [Self::LINK_LAYER, Self::UNKNOWN].contains(&kind)
    }
}
