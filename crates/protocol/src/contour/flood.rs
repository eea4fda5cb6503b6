//! Settles saddles on a mesh that cannot be drawn without crossings, and so has no contours to walk.
//!
//! Each ring component floods its region with its number, and lower numbers overwrite higher.

use super::message::{Change, Probe};
use crate::{history::classify_flip, neighbourhood::EarlierRing};
use alloc::collections::BTreeMap;
use alloc::{vec, vec::Vec};
use bettinet_node::{Event, SensorId};

/// What a sensor remembers of this tick's floods.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Floods {
    saddles: Vec<FloodingSaddle>,
    /// The lowest number that has come from each other saddle.
    lowest: BTreeMap<(SensorId, Change), u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct FloodingSaddle {
    change: Change,
    /// By neighbour index.
    component_of: Vec<Option<u32>>,
    /// For each ring component, whether a lower one is in its region.
    has_lower: Vec<bool>,
}

impl Floods {
    /// Returns each ring component's number, with the index of a neighbour in it.
    pub fn start(&mut self, change: Change, ring: &EarlierRing) -> Vec<(u32, usize)> {
        let has_lower = vec![false; ring.components as usize];
        self.saddles.push(FloodingSaddle { change, component_of: ring.component_of.to_vec(), has_lower });
        let member = |component| ring.component_of.iter().position(|&of| of == Some(component));
        (0..ring.components as u32).filter_map(|component| Some((component, member(component)?))).collect()
    }

    /// Whether another saddle's probe is news, and so must be passed on.
    pub fn is_news(&mut self, probe: Probe) -> bool {
        let lowest = self.lowest.entry((probe.saddle, probe.change)).or_insert(u32::MAX);
        let is_news = probe.component < *lowest;
        *lowest = probe.component.min(*lowest);
        is_news
    }

    /// Takes one of the sensor's own probes, as a neighbour passes it on.
    pub fn hear_own(&mut self, probe: Probe, from_index: usize) {
        if let Some(saddle) = self.saddles.iter_mut().find(|saddle| saddle.change == probe.change)
            && let Some(component) = saddle.component_of[from_index]
        {
            saddle.has_lower[component as usize] |= probe.component < component;
        }
    }

    pub fn has_saddle(&self) -> bool {
        !self.saddles.is_empty()
    }

    /// The events of the sensor's saddles, once the floods' time is over.
    pub fn settle(&mut self) -> Vec<(Change, Event)> {
        let event = |saddle: FloodingSaddle| {
            let cycles = saddle.has_lower.iter().filter(|&&has_lower| has_lower).count() as i32;
            let turns_on = saddle.change.flip().after;
            (saddle.change, classify_flip(turns_on, saddle.has_lower.len() as i32, false, cycles))
        };
        self.saddles.drain(..).map(event).collect()
    }
}
