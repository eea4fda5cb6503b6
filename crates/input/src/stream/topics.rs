//! Finds the sensor that a topic names.

use super::reading::{Cause, Rejection};
use crate::names::Names;
use crate::notes::excerpt;
use bettinet_topology::SensorId;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Topics {
    /// The levels of the subscription.
    filter: Vec<String>,
    first_of: FxHashMap<SensorId, String>,
}

impl Topics {
    pub fn new(filter: &str) -> Self {
        Self { filter: filter.split('/').map(String::from).collect(), first_of: FxHashMap::default() }
    }

    /// By the whole topic, or else by one of the levels that the subscription leaves open.
    pub fn sensor(&mut self, topic: &str, names: &Names) -> Result<SensorId, Rejection> {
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
                problem: "neither the payload nor the topic names a sensor of the network".into(),
            }),
            [sensor] => self.check_one_topic(sensor, topic).map(|()| sensor),
            _ => Err(Rejection::malformed("the topic names several sensors; leave only one level open")),
        }
    }

    /// A second topic would be another quantity, such as the battery's charge.
    fn check_one_topic(&mut self, sensor: SensorId, topic: &str) -> Result<(), Rejection> {
        let first = self.first_of.entry(sensor).or_insert_with(|| topic.into());
        if first == topic {
            return Ok(());
        }
        Err(Rejection::malformed(format!(
            "this sensor's values come on `{}`; subscribe to one quantity, as in sensors/+/pm25",
            excerpt(first)
        )))
    }
}
