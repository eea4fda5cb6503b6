//! Matches each send with what became of it.

use super::{
    Flow, Hop,
    steps::{self, TimedHop},
};
use crate::trace::{LinkEvent, LinkTime, Loss, Stage};
use bettinet_topology::SensorId;
use rustc_hash::FxHashMap;

/// Sender, recipient and serial.
type MessageOnLink = (SensorId, SensorId, Option<u32>);

#[derive(Clone, Copy)]
struct Departure {
    at: LinkTime,
    depth: u32,
    kind: usize,
    has_hop: bool,
}

/// A sensor's Lamport clock, which starts anew whenever time moves on.
struct Clock {
    at: LinkTime,
    /// The longest chain of messages that has reached it. The last would not do, since an echo waits for all.
    received: u32,
    /// The depth of its last send.
    sent: u32,
}

#[derive(Default)]
pub struct FlowBuilder {
    kinds: Vec<String>,
    departures: FxHashMap<MessageOnLink, Departure>,
    clocks: FxHashMap<SensorId, Clock>,
    hops: Vec<TimedHop>,
}

impl FlowBuilder {
    pub fn add(&mut self, event: &LinkEvent) {
        match event.stage {
            Stage::Sent { kind } => self.add_send(event, kind),
            Stage::Received { kind } => self.add_receive(event, kind),
            Stage::Lost { loss, is_strobe } => self.add_loss(event, loss, is_strobe),
        }
    }

    /// `is_whole` says that no receive is missing from the events, so that a message without one did not arrive.
    pub fn finish(mut self, is_whole: bool) -> Flow {
        for (&(from, to, serial), &Departure { at, depth, kind, has_hop }) in &self.departures {
            let loss = match at {
                _ if has_hop => continue,
                LinkTime::Slot(_) => None,
                LinkTime::Ms(_) if is_whole => Some(Loss::UNDELIVERED),
                LinkTime::Ms(_) => continue,
            };
            self.hops.push(TimedHop { at, depth, hop: Hop { serial, from, to, kind, loss }, sent: Some(at) });
        }
        let origin_ms = steps::origin_ms(&self.hops);
        let mut flow = Flow { kinds: Vec::new(), steps: steps::group(self.hops, origin_ms), origin_ms };
        // The order in which kinds were met depends on the threads.
        let mut new_indices = vec![None; self.kinds.len()];
        for step in &mut flow.steps {
            step.hops
                .sort_unstable_by_key(|hop| (hop.from, hop.to, &self.kinds[hop.kind], hop.loss, hop.serial));
            for hop in &mut step.hops {
                hop.kind = *new_indices[hop.kind].get_or_insert_with(|| {
                    flow.kinds.push(self.kinds[hop.kind].clone());
                    flow.kinds.len() - 1
                });
            }
        }
        flow
    }

    fn add_send(&mut self, event: &LinkEvent, kind: &str) {
        let clock = self.clock_of(event.from, event.at);
        let depth = clock.received + 1;
        clock.sent = depth;
        let departure = Departure { at: event.at, depth, kind: self.index_of(kind), has_hop: false };
        self.departures.insert(message_on_link(event), departure);
    }

    fn add_receive(&mut self, event: &LinkEvent, kind: &str) {
        let LinkEvent { at, from, to, serial, .. } = *event;
        let departure = self.resolve(event);
        let clock = self.clock_of(to, at);
        let depth = match departure {
            Some(departure) if departure.at == at => departure.depth,
            // Its sender was not traced, so it may be the answer to anything that was sent before.
            None if matches!(at, LinkTime::Slot(_)) => clock.sent + 1,
            _ => 0,
        };
        clock.received = clock.received.max(depth);
        let hop = Hop { serial, from, to, kind: self.index_of(kind), loss: None };
        self.hops.push(TimedHop { at, depth, hop, sent: departure.map(|departure| departure.at) });
    }

    fn add_loss(&mut self, event: &LinkEvent, loss: Loss, is_strobe: bool) {
        let LinkEvent { at, from, to, serial, .. } = *event;
        let departure = self.resolve(event);
        let kind = match departure {
            Some(departure) => departure.kind,
            None => self.index_of(if serial.is_some() { Flow::UNKNOWN } else { Flow::LINK_LAYER }),
        };
        let depth = departure.filter(|departure| departure.at == at).map_or(0, |departure| departure.depth);
        // A train repeats one frame many times, and should not take a step for each as retries do.
        let serial = serial.filter(|_| !is_strobe);
        let hop = Hop { serial, from, to, kind, loss: Some(loss) };
        self.hops.push(TimedHop { at, depth, hop, sent: departure.map(|departure| departure.at) });
    }

    /// The send that the event belongs to, which is then accounted for.
    fn resolve(&mut self, event: &LinkEvent) -> Option<Departure> {
        let departure = self.departures.get_mut(&message_on_link(event))?;
        departure.has_hop = true;
        Some(*departure)
    }

    fn clock_of(&mut self, sensor: SensorId, at: LinkTime) -> &mut Clock {
        let clock = self.clocks.entry(sensor).or_insert(Clock { at, received: 0, sent: 0 });
        if clock.at != at {
            *clock = Clock { at, received: 0, sent: 0 };
        }
        clock
    }

    fn index_of(&mut self, kind: &str) -> usize {
        self.kinds.iter().position(|known| known == kind).unwrap_or_else(|| {
            self.kinds.push(kind.into());
            self.kinds.len() - 1
        })
    }
}

fn message_on_link(event: &LinkEvent) -> MessageOnLink {
    (event.from, event.to, event.serial)
}
