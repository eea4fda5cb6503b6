//! The lower layers on faulty links: selective-repeat ARQ over a MAC that sends at once.

use super::{
    batch::{Envelope, TxBatch},
    context::NodeContext,
    interface::Interface,
};
use crate::outages::Outages;
use bettinet_protocol::Recipients;
use bettinet_radio::{
    MICROS_PER_MS, Micros,
    codec::Bytes,
    link::{Arq, ArqOutput, Arrival, Label, LinkEvent, Packet},
    mac::immediate,
    medium::{DelayLine, FaultyLinks, OutgoingLinks},
};
use bettinet_record::{Load, trace::MessageId};
use std::sync::Arc;

pub struct FaultyInterface {
    link: Arq,
    medium: Arc<FaultyLinks>,
    outages: Arc<Outages>,
    outgoing: OutgoingLinks,
    incoming: DelayLine<Arrival>,
    /// Of retries and acknowledgements alone.
    load: Load,
}

impl FaultyInterface {
    pub fn new(link: Arq, medium: Arc<FaultyLinks>, outgoing: OutgoingLinks, outages: Arc<Outages>) -> Self {
        Self { link, medium, outages, outgoing, incoming: DelayLine::default(), load: Load::default() }
    }

    /// Puts a frame on the medium, where it may be lost, damaged, delayed or doubled.
    fn transmit(&mut self, neighbour_index: usize, payload: Bytes, label: Label, node: &mut NodeContext) {
        let frame = immediate::frame(payload);
        node.count_sent(label.kind, frame.len(), 1, 1);
        if node.is_after_init() {
            self.load.retries += u64::from(label.kind == Label::RETRY_KIND);
            if label == Label::ACK {
                self.load.acks_sent += 1;
                self.load.ack_bytes_sent += frame.len() as u64;
            }
        }

        let sender = node.state.id;
        let to = node.activation.neighbours[neighbour_index];
        let is_down = self.outages.is_down(node.activation.time().tick(), sender, to);
        let outcome = self.medium.transmit(&mut self.outgoing, neighbour_index, frame.len(), is_down);
        let message =
            (label.serial != Label::NO_MESSAGE).then_some(MessageId { sender, serial: label.serial });
        for fault in outcome.faults {
            node.note_fault(fault, Some(to), message);
        }
        for replica in outcome.replicas {
            let mut bytes = frame.clone();
            if let Some(bit) = replica.flipped_bit {
                bytes[bit / 8] ^= 1 << (bit % 8);
            }
            node.activation.out.push(&[to], &bytes, label.serial, replica.delay_ms);
        }
    }
}

impl Interface for FaultyInterface {
    /// These links have no broadcast, so each neighbour gets a frame of its own.
    fn send(&mut self, to: Recipients, packet: Packet, node: &NodeContext) {
        let neighbours = node.activation.neighbours;
        let recipients = if let Recipients::These(these) = to { these } else { neighbours };
        for neighbour_index in recipients.iter().filter_map(|to| neighbours.binary_search(to).ok()) {
            self.link.send(neighbour_index, packet.clone(), node.activation.time().now());
        }
    }

    fn send_heartbeats(&mut self, heartbeat: &Packet, now: Micros) {
        self.link.send_heartbeats(heartbeat, now);
    }

    fn accept_frame(&mut self, batch: &TxBatch, envelope: &Envelope, node: &NodeContext) {
        let neighbour_index = node.activation.neighbours.partition_point(|&id| id < batch.from);
        let arrival =
            Arrival { neighbour_index, bytes: batch.frame(envelope).into(), serial: envelope.serial };
        self.incoming
            .push(node.activation.time().now() + u64::from(envelope.delay_ms) * MICROS_PER_MS, arrival);
    }

    fn handle_arrival(&mut self, node: &mut NodeContext) -> bool {
        let now = node.activation.time().now();
        let Some(frame) = self.incoming.pop(now) else { return false };
        node.count_received(frame.bytes.len());
        if node.is_after_init() && Arq::is_ack(&frame.bytes) {
            self.load.acks_received += 1;
            self.load.ack_bytes_received += frame.bytes.len() as u64;
        }
        if let Some(payload) = immediate::payload(&frame.bytes) {
            self.link.handle_arrival(&Arrival { bytes: payload.into(), ..frame }, now);
        }
        true
    }

    fn handle_timeout(&mut self, now: Micros) {
        self.link.handle_timeout(now);
    }

    fn next_event(&mut self, node: &mut NodeContext) -> Option<LinkEvent> {
        loop {
            match self.link.next_output()? {
                ArqOutput::Transmit { neighbour_index, payload, label } => {
                    self.transmit(neighbour_index, payload, label, node);
                }
                ArqOutput::Event(event) => return Some(event),
            }
        }
    }

    fn next_timer(&self) -> Option<Micros> {
        self.incoming.next_arrival_time().into_iter().chain(self.link.next_timeout()).min()
    }

    fn has_traffic(&self) -> bool {
        self.next_timer().is_some()
    }

    fn power_off(&mut self) {
        self.incoming = DelayLine::default();
    }

    fn reboot(&mut self) {
        self.link.reboot();
    }

    fn load(&self) -> Load {
        self.load
    }
}
