//! Finds the sensor that a topic names, and keeps each sensor's values to one topic.

use super::reading::{Cause, Rejection};
use crate::names::Names;
use crate::notes::excerpt;
use bettinet_topology::SensorId;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// As `--id-column`, it takes each name from the topic, whatever the payload says.
pub const TOPIC: &str = "@topic";

/// The topic on which a sensor's values come. A second one would be another quantity, such as the battery's charge.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Binding {
    pub sensor: SensorId,
    pub topic: String,
    /// The value stood at the path of `--value-column`, which outranks a bare one such as a relay's `ON`.
    pub has_named_path: bool,
}

#[derive(Default)]
pub(super) struct Topics {
    /// The levels of the subscription.
    filter: Vec<String>,
    bindings: FxHashMap<SensorId, Binding>,
}

impl Topics {
    pub fn set_filter(&mut self, filter: &str) {
        self.filter = filter.split('/').map(String::from).collect();
    }

    /// By the whole topic, or else by one of the levels that the subscription leaves open.
    pub fn sensor(&self, topic: &str, names: &Names) -> Result<SensorId, Rejection> {
        let has_wildcard = self.filter.iter().any(|level| level == "+" || level == "#");
        let is_open =
            |at: usize, level: &str| !has_wildcard || self.filter.get(at).is_none_or(|fixed| fixed != level);
        let open = topic.split('/').enumerate().filter(|&(at, level)| is_open(at, level));
        let mut named: Vec<_> = match names.find(topic) {
            Some(sensor) => vec![sensor],
            None => open.filter_map(|(_, level)| names.find(level)).collect(),
        };
        named.dedup();
        match named[..] {
            [] => Err(Rejection {
                cause: Cause::Unknown,
                problem: "the topic names no sensor of the network".into(),
            }),
            [sensor] => Ok(sensor),
            _ => Err(Rejection::malformed("the topic names several sensors; leave only one level open")),
        }
    }

    /// Whether the binding is new. Fails if the sensor is bound to another topic.
    pub fn check(&self, wanted: &Binding) -> Result<bool, Rejection> {
        match self.bindings.get(&wanted.sensor) {
            None => Ok(true),
            Some(bound) if wanted.has_named_path && !bound.has_named_path => Ok(true),
            Some(bound) if bound.topic == wanted.topic => Ok(false),
            Some(bound) => Err(Rejection::malformed(format!(
                "this sensor's values come on `{}`; subscribe to one quantity, as in sensors/+/pm25",
                excerpt(&bound.topic)
            ))),
        }
    }

    pub fn bindings(&self) -> impl Iterator<Item = &Binding> {
        self.bindings.values()
    }

    pub fn bind(&mut self, binding: Binding) {
        self.bindings.insert(binding.sensor, binding);
    }
}
