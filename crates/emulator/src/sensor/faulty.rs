//! A sensor's MAC on faulty links, and the links that leave it.

use super::{
    batch::{Envelope, TxBatch},
    board::SensorBoard,
    interface::{Arrival, Interface, MacEvent},
};
use crate::world::Outages;
use bettinet_node::{
    Board, Moment,
    link::{Label, MacOutcome, MacRequest},
};
use bettinet_radio::{
    Bytes, MICROS_PER_MS, Micros,
    mac::{
        FrameKind, TxStatus,
        point_to_point::{self, Output, PointToPointMac},
    },
    medium::{DelayLine, FaultyLinks, OutgoingLinks},
};
use bettinet_record::{Load, trace::MessageId};
use std::sync::Arc;

pub struct FaultyInterface {
    /// It knows a request by its handle and label.
    mac: PointToPointMac<(u64, Label)>,
    medium: Arc<FaultyLinks>,
    outages: Arc<Outages>,
    outgoing: OutgoingLinks,
    incoming: DelayLine<Arrival>,
    /// Of retries and acknowledgements alone.
    load: Load,
}

impl FaultyInterface {
    pub fn new(
        medium: Arc<FaultyLinks>,
        retries: bool,
        outgoing: OutgoingLinks,
        outages: Arc<Outages>,
    ) -> Self {
        let mac = PointToPointMac::new(retries.then(|| medium.round_trip()));
        Self { mac, medium, outages, outgoing, incoming: DelayLine::default(), load: Load::default() }
    }

    /// Puts a frame on the medium, where it may be lost, damaged, delayed or doubled.
    fn transmit(
        &mut self,
        neighbour_index: usize,
        frame: &Bytes,
        label: Label,
        moment: Moment,
        board: &mut SensorBoard,
    ) {
        board.count_sent(label.kind, frame.len(), 1, 1);
        if board.is_after_init() {
            self.load.retries += u64::from(label.kind == Label::RETRY_KIND);
            if label == Label::ACK {
                self.load.acks_sent += 1;
                self.load.ack_bytes_sent += frame.len() as u64;
            }
        }

        let sender = board.id();
        let to = board.neighbours()[neighbour_index];
        let is_down = self.outages.is_down(board.activation.time().tick(), sender, to);
        let outcome = self.medium.transmit(&mut self.outgoing, neighbour_index, frame.len(), is_down);
        let message =
            (label.serial != Label::NO_MESSAGE).then_some(MessageId { sender, serial: label.serial });
        for fault in outcome.faults {
            board.note_fault(moment, fault, Some(to), message);
        }
        for replica in outcome.replicas {
            let mut bytes = frame.clone();
            if let Some(bit) = replica.flipped_bit {
                bytes[bit / 8] ^= 1 << (bit % 8);
            }
            board.activation.out.push(&[to], &bytes, label.serial, replica.delay_ms);
        }
    }

    /// Returns the frame's payload, if it has one for the node.
    fn receive(&mut self, frame: Arrival, board: &mut SensorBoard) -> Option<Arrival> {
        board.count_received(frame.bytes.len());
        if board.is_after_init() && point_to_point::is_ack(&frame.bytes) {
            self.load.acks_received += 1;
            self.load.ack_bytes_received += frame.bytes.len() as u64;
        }
        let neighbour_index = board.neighbours().partition_point(|&id| id < frame.from);
        let payload = self.mac.handle_frame(neighbour_index, &frame.bytes)?;
        Some(Arrival { bytes: payload.into(), ..frame })
    }
}

impl Interface for FaultyInterface {
    /// These links have no broadcast, so the link layer sends unicasts alone.
    fn submit(&mut self, request: MacRequest, _: Moment, board: &mut SensorBoard) {
        let neighbour_index = board.neighbours().partition_point(|&id| Some(id) < request.to);
        let now = board.activation.time().now();
        self.mac.send(neighbour_index, &request.payload, (request.handle, request.label), now);
    }

    fn next_event(&mut self, moment: Moment, board: &mut SensorBoard) -> Option<MacEvent> {
        let now = board.activation.time().now();
        loop {
            match self.mac.next_output() {
                Some(Output::Transmit { neighbour_index, frame, kind, tag }) => {
                    let label = tag.map_or(Label::ACK, |(_, label)| label);
                    let label = if kind == FrameKind::Retry { label.repeated() } else { label };
                    self.transmit(neighbour_index, &frame, label, moment, board);
                }
                Some(Output::Confirm((handle, _), status)) => {
                    let outcome =
                        if status == TxStatus::Success { MacOutcome::Success } else { MacOutcome::Silence };
                    return Some(MacEvent::Outcome(handle, outcome));
                }
                None => match self.incoming.pop(now) {
                    Some(frame) => {
                        if let Some(arrival) = self.receive(frame, board) {
                            return Some(MacEvent::Frame(arrival));
                        }
                    }
                    None if self.mac.next_timeout().is_some_and(|due| due <= now) => {
                        self.mac.handle_timeout(now)
                    }
                    None => return None,
                },
            }
        }
    }

    fn next_timer(&self) -> Option<Micros> {
        self.incoming.next_arrival_time().into_iter().chain(self.mac.next_timeout()).min()
    }

    fn accept_frame(&mut self, batch: &TxBatch, envelope: &Envelope, board: &SensorBoard) {
        let arrives = board.activation.time().now() + u64::from(envelope.delay_ms) * MICROS_PER_MS;
        let bytes = batch.frame(envelope).into();
        self.incoming.push(arrives, Arrival { from: batch.from, bytes, serial: envelope.serial });
    }

    fn set_power(&mut self, _: bool) {
        self.incoming = DelayLine::default();
        self.mac.reset();
    }

    fn load(&self) -> Load {
        self.load
    }
}
