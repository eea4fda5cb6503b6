//! One sensor's view of the channel, as its MAC gets it.

use super::{
    events::{Event, EventKind},
    observer::{Confirm, LossCause, Observer},
    radio::Radio,
    state::{ChannelState, Frame},
};
use crate::{
    mac::{FrameKind, Outgoing, Transceiver, Transmission, TxStatus},
    phy::{Mode, Power, Receiver},
};
use bettinet_topology::SensorId;
use rand::Rng;

pub(super) struct Port<'a, T, O> {
    pub channel: &'a mut ChannelState<T>,
    pub sensor: SensorId,
    pub observer: &'a mut O,
}

impl<T: Copy, O: Observer<T>> Port<'_, T, O> {
    fn radio(&mut self) -> &mut Radio {
        &mut self.channel.radios[self.sensor as usize]
    }

    fn receiver(&mut self) -> &mut Receiver {
        &mut self.channel.receivers[self.sensor as usize]
    }

    fn head_slot(&self) -> Option<u32> {
        self.channel.radios[self.sensor as usize].queue.map(|(first, _)| first)
    }

    pub fn enqueue(&mut self, slot: u32) {
        let radio = &mut self.channel.radios[self.sensor as usize];
        self.channel.packets[slot as usize].sequence = radio.next_sequence;
        radio.next_sequence = radio.next_sequence.wrapping_add(1);
        radio.queue = match radio.queue {
            Some((first, last)) => {
                self.channel.packets[last as usize].next = Some(slot);
                Some((first, slot))
            }
            None => Some((slot, slot)),
        };
    }

    fn dequeue(&mut self) {
        let Some((first, last)) = self.radio().queue else { return };
        let next = self.channel.packets[first as usize].next;
        self.radio().queue = next.map(|next| (next, last));
        self.channel.release_packet(first);
    }

    /// Acknowledges a frame that has just ended, and returns when the radio will listen again.
    pub fn acknowledge(&mut self, data: &Frame) -> u64 {
        let transmission = Transmission { kind: FrameKind::Ack, pending: false, is_last: true };
        let end = self.transmit(data.packet, Some(data.from), self.channel.timing.ack_frame(), transmission);
        end + self.channel.timing.turnaround()
    }

    fn transmit(
        &mut self,
        packet: u32,
        to: Option<SensorId>,
        airtime: u64,
        transmission: Transmission,
    ) -> u64 {
        let now = self.channel.now;
        let turnaround = self.channel.timing.turnaround();
        let start = now + turnaround;
        let end = start + airtime;
        if let Some(lock) = self.receiver().listen_from(now, end + turnaround) {
            self.channel.abandon(self.sensor, lock, LossCause::Transmitting, self.observer);
        }

        self.channel.next_senders.expect(self.sensor);
        let id = self.channel.frames_made;
        self.channel.frames_made += 1;
        self.channel.packets[packet as usize].references += 1;
        let frame = Frame { id, from: self.sensor, to, start, end, packet, transmission, is_cut: false };
        let slot = self.channel.frames.insert(frame) as u32;
        self.channel.events.push(Event::new(start, EventKind::FrameStart, self.sensor, 0, slot));

        let radio = self.radio();
        radio.latest_frame = slot;
        radio.sending_until = end;
        radio.time_sending += airtime;
        end
    }

    /// Drops the queue, the timer and whatever is being sent or received.
    pub fn cut_power(&mut self) {
        let now = self.channel.now;
        while self.head_slot().is_some() {
            self.dequeue();
        }
        if let Some(lock) = self.receiver().stop(now, Mode::Off) {
            self.channel.abandon(self.sensor, lock, LossCause::PoweredOff, self.observer);
        }
        let radio = &mut self.channel.radios[self.sensor as usize];
        radio.timer = None;
        radio.first_valid_request = self.channel.requests_made;
        if radio.sending_until > now {
            let frame = &mut self.channel.frames[radio.latest_frame as usize];
            frame.is_cut = true;
            radio.time_sending -= frame.end - frame.start.max(now);
            radio.sending_until = now;
        }
    }
}

impl<T: Copy, O: Observer<T>> Transceiver for Port<'_, T, O> {
    fn now(&self) -> u64 {
        self.channel.now
    }

    fn set_timer(&mut self, time: u64) {
        if self.radio().timer.replace(time) != Some(time) {
            self.channel.events.push(Event::new(time, EventKind::Timer, self.sensor, 0, 0));
        }
    }

    fn random_below(&mut self, bound: u64) -> u64 {
        self.radio().random.random_range(0..bound)
    }

    fn head(&self) -> Option<Outgoing> {
        let packet = &self.channel.packets[self.head_slot()? as usize];
        let next_to = packet.next.and_then(|next| self.channel.packets[next as usize].to);
        let has_follower = next_to.is_some() && next_to == packet.to;
        Some(Outgoing { to: packet.to, payload_bytes: packet.payload.len(), has_follower })
    }

    fn confirm(&mut self, status: TxStatus, found_busy: bool) {
        let Some(slot) = self.head_slot() else { return };
        match status {
            TxStatus::Success => {}
            TxStatus::NoAck => self.radio().counters.unacknowledged += 1,
            TxStatus::ChannelAccessFailure => self.radio().counters.access_failures += 1,
        }
        let packet = &self.channel.packets[slot as usize];
        let confirm = Confirm { from: self.sensor, to: packet.to, tag: packet.tag, status, found_busy };
        self.observer.confirm(self.channel.now, confirm);
        self.dequeue();
    }

    fn send(&mut self, transmission: Transmission) -> u64 {
        let slot = self.head_slot().expect("a MAC sends only while a request is queued");
        let packet = &self.channel.packets[slot as usize];
        let airtime = self.channel.timing.data_frame(packet.payload.len());
        self.transmit(slot, packet.to, airtime, transmission)
    }

    fn start_cca(&mut self, time: u64) {
        self.receiver().start_cca(time);
    }

    fn finish_cca(&mut self) -> bool {
        self.channel.receivers[self.sensor as usize].finish_cca(self.channel.now, &self.channel.model)
    }

    fn is_receiving(&self) -> bool {
        self.channel.receivers[self.sensor as usize].locked_frame().is_some()
    }

    fn has_signal(&self) -> bool {
        self.channel.receivers[self.sensor as usize].could_sense(Power::default(), &self.channel.model)
    }

    fn wake(&mut self, listening_from: u64) {
        let now = self.channel.now;
        self.receiver().listen_from(now, listening_from);
        self.observer.wakefulness(now, self.sensor, true);
    }

    fn sleep(&mut self) {
        let now = self.channel.now;
        if let Some(lock) = self.receiver().stop(now, Mode::Asleep) {
            self.channel.abandon(self.sensor, lock, LossCause::Asleep, self.observer);
        }
        self.observer.wakefulness(now, self.sensor, false);
    }
}
