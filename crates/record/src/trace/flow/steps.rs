//! Groups hops into steps, so that no message is in the same step as one that it answers.

use crate::trace::{LinkTime, Loss};
use bettinet_topology::SensorId;
use rustc_hash::FxHashSet;
use std::fmt;

/// A message that crossed a link, or a frame that was lost on one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hop {
    /// The sender's number for the message; `None` for a strobe, or a frame of the link layer or the MAC.
    pub serial: Option<u32>,
    pub from: SensorId,
    pub to: SensorId,
    /// Into the flow's kinds.
    pub kind: usize,
    pub loss: Option<Loss>,
}

#[derive(Debug, PartialEq)]
pub struct Step {
    pub time: StepTime,
    pub hops: Vec<Hop>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StepTime {
    /// The messages at the end of a chain of `depth` messages within the slot.
    Causal { slot: u32, depth: u32 },
    /// What arrived or was lost in this stretch of time, counted from the tick's first send.
    Timed { first_ms: u64, last_ms: u64 },
}

impl fmt::Display for StepTime {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Causal { slot, depth } => write!(out, "slot {slot}, hop {depth}"),
            Self::Timed { first_ms, last_ms } if first_ms == last_ms => write!(out, "at {first_ms} ms"),
            Self::Timed { first_ms, last_ms } => write!(out, "{first_ms} to {last_ms} ms"),
        }
    }
}

pub struct TimedHop {
    /// When it arrived or was lost.
    pub at: LinkTime,
    /// Orders the hops of one time: the length of the chain of messages at that time that it ends.
    pub depth: u32,
    pub hop: Hop,
    pub sent: Option<LinkTime>,
}

/// When the first of them was sent.
pub fn origin_ms(hops: &[TimedHop]) -> u64 {
    hops.iter().filter_map(|hop| ms(hop.sent.unwrap_or(hop.at))).min().unwrap_or(0)
}

pub fn group(mut hops: Vec<TimedHop>, origin_ms: u64) -> Vec<Step> {
    hops.sort_unstable_by_key(|hop| (hop.at, hop.depth));
    let mut window = Window::new(median_delay_ms(&hops));
    let mut steps: Vec<Step> = Vec::new();
    for simultaneous in hops.chunk_by(|a, b| (a.at, a.depth) == (b.at, b.depth)) {
        let time = match simultaneous[0].at {
            LinkTime::Slot(slot) => StepTime::Causal { slot, depth: simultaneous[0].depth },
            LinkTime::Ms(now) => {
                let start = window.admit(now, simultaneous);
                StepTime::Timed {
                    first_ms: start.saturating_sub(origin_ms),
                    last_ms: now.saturating_sub(origin_ms),
                }
            }
        };
        let new_hops = simultaneous.iter().map(|timed| timed.hop);
        match steps.last_mut() {
            Some(step) if window.was_extended => {
                step.time = time;
                step.hops.extend(new_hops);
            }
            _ => steps.push(Step { time, hops: new_hops.collect() }),
        }
    }
    steps
}

/// The stretch of time that the latest step covers.
#[derive(Default)]
struct Window {
    longest_ms: u64,
    start_ms: Option<u64>,
    first_arrival: Option<LinkTime>,
    messages: FxHashSet<(SensorId, SensorId, u32)>,
    /// The last hops joined a step that had begun before them.
    was_extended: bool,
}

impl Window {
    fn new(longest_ms: u64) -> Self {
        Self { longest_ms, ..Self::default() }
    }

    /// Takes the hops into this window or a new one, and returns its start.
    fn admit(&mut self, now_ms: u64, hops: &[TimedHop]) -> u64 {
        let has_room = self.start_ms.is_some_and(|start| now_ms - start < self.longest_ms);
        self.was_extended = has_room && !hops.iter().any(|hop| self.may_have_caused(hop));
        if !self.was_extended {
            *self = Self::new(self.longest_ms);
        }
        for &TimedHop { at, hop, .. } in hops {
            if hop.loss.is_none() {
                self.first_arrival.get_or_insert(at);
            }
            self.messages.extend(hop.serial.map(|serial| (hop.from, hop.to, serial)));
        }
        *self.start_ms.get_or_insert(now_ms)
    }

    /// Whether it was sent after something in the window arrived, or repeats a frame of the window.
    fn may_have_caused(&self, &TimedHop { hop, sent, .. }: &TimedHop) -> bool {
        let is_retry = hop.serial.is_some_and(|serial| self.messages.contains(&(hop.from, hop.to, serial)));
        is_retry || self.first_arrival.zip(sent).is_some_and(|(arrival, sent)| sent >= arrival)
    }
}

fn ms(time: LinkTime) -> Option<u64> {
    if let LinkTime::Ms(ms) = time { Some(ms) } else { None }
}

/// From send to receive.
fn median_delay_ms(hops: &[TimedHop]) -> u64 {
    let arrivals = hops.iter().filter(|timed| timed.hop.loss.is_none());
    let delays = arrivals.filter_map(|timed| ms(timed.at)?.checked_sub(ms(timed.sent?)?));
    let mut delays: Vec<u64> = delays.collect();
    delays.sort_unstable();
    delays.get(delays.len() / 2).map_or(1, |&median| median.max(1))
}
