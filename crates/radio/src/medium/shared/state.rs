//! Everything on the channel that changes, but for the MACs.

use super::{
    events::EventQueue,
    interferers::Interferers,
    observer::{AirFrame, Interferer, LossCause, Observer},
    prefetch::Prefetcher,
    radio::Radio,
};
use crate::{
    mac::{FrameKind, Transmission},
    phy::{Power, Receiver, ReceiverModel, Timing},
};
use bettinet_topology::SensorId;
use slab::Slab;
use smallvec::SmallVec;

/// A request, from its submission until its last frame has faded.
pub(super) struct Packet<T> {
    pub to: Option<SensorId>,
    pub payload: SmallVec<[u8; 32]>,
    pub tag: T,
    pub sequence: u8,
    /// Counted over the whole channel, in the order of submission.
    pub number: u64,
    /// Who has passed it up. This stands in for each receiver's memory of sequence numbers.
    pub delivered_to: SmallVec<[SensorId; 6]>,
    /// The next in its sender's queue.
    pub next: Option<u32>,
    /// Its frames and acks on the air, and one more until it is confirmed.
    pub references: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub id: u64,
    pub from: SensorId,
    pub to: Option<SensorId>,
    pub start: u64,
    pub end: u64,
    pub packet: u32,
    pub transmission: Transmission,
    /// The sender lost power. The signal lasts as planned, but cannot be decoded.
    pub is_cut: bool,
}

impl Frame {
    pub fn is_ack(&self) -> bool {
        self.transmission.kind == FrameKind::Ack
    }

    pub fn as_interferer(&self) -> Interferer {
        Interferer { from: self.from, frame: self.id }
    }
}

pub(super) struct ChannelState<T> {
    pub now: u64,
    pub timing: Timing,
    pub model: ReceiverModel,
    pub events: EventQueue,
    pub packets: Slab<Packet<T>>,
    pub frames: Slab<Frame>,
    pub requests_made: u64,
    pub frames_made: u64,
    /// Those who are turning round to send.
    pub next_senders: Prefetcher,
    /// When a frame last began that, however faintly, reaches every receiver.
    pub latest_start: u64,
    pub radios: Vec<Radio>,
    pub receivers: Vec<Receiver>,
    pub interferers: Vec<Interferers>,
}

impl<T: Copy> ChannelState<T> {
    #[inline]
    pub fn describe(&self, frame: &Frame) -> AirFrame<'_, T> {
        let packet = &self.packets[frame.packet as usize];
        AirFrame {
            id: frame.id,
            kind: frame.transmission.kind,
            from: frame.from,
            to: frame.to,
            start: frame.start,
            end: frame.end,
            sequence: packet.sequence,
            pending: frame.transmission.pending,
            payload: if frame.is_ack() { &[] } else { &packet.payload },
            tag: packet.tag,
        }
    }

    pub fn release_packet(&mut self, slot: u32) {
        let packet = &mut self.packets[slot as usize];
        packet.references -= 1;
        if packet.references == 0 {
            self.packets.remove(slot as usize);
        }
    }

    pub fn remove_frame(&mut self, slot: u32) {
        let frame = self.frames.remove(slot as usize);
        self.release_packet(frame.packet);
    }

    /// Whether this is a repeat of a broadcast that the sensor has.
    #[inline]
    pub fn is_needless_strobe(&self, at: SensorId, frame: &Frame) -> bool {
        frame.transmission.kind == FrameKind::Strobe
            && frame.to.is_none()
            && self.packets[frame.packet as usize].delivered_to.contains(&at)
    }

    /// Reports that a frame which was meant for `at` will not arrive.
    pub fn report_loss(
        &mut self,
        at: SensorId,
        frame: &Frame,
        cause: LossCause,
        observer: &mut impl Observer<T>,
    ) {
        // A later strobe can still find the receiver listening.
        let is_expected = !frame.transmission.is_last
            && matches!(cause, LossCause::Asleep | LossCause::Transmitting | LossCause::PoweredOff);
        if is_expected || self.is_needless_strobe(at, frame) {
            return;
        }
        if matches!(cause, LossCause::Collision { .. }) {
            self.radios[at as usize].counters.collisions += 1;
        }
        observer.loss(self.now, at, &self.describe(frame), cause);
    }

    /// Notes a signal that `at` does not follow.
    #[inline]
    pub fn note_interferer(&mut self, at: SensorId, frame: &Frame, power: Power) {
        if power.is_significant() {
            let forget_before = self.now.saturating_sub(self.timing.longest_frame());
            self.interferers[at as usize].add(frame.as_interferer(), power, frame.end, forget_before);
        }
    }

    /// Accounts for a lock that `at` gave up in mid-frame.
    pub fn abandon(
        &mut self,
        at: SensorId,
        (slot, power): (u32, Power),
        cause: LossCause,
        observer: &mut impl Observer<T>,
    ) {
        let frame = self.frames[slot as usize];
        self.note_interferer(at, &frame, power);
        if self.receivers[at as usize].wants_locked_frame {
            self.report_loss(at, &frame, cause, observer);
        }
    }
}
