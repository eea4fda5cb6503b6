//! What happens at one sensor when a frame's first and last bits reach it.

use super::{
    earshot::Path,
    observer::{LossCause, Observer},
    port::Port,
    state::{ChannelState, Frame},
};
use crate::{
    keyed_random::Key,
    mac::{ContentionMac, FrameKind, Heard},
    phy::{Arrival, Mode, Reception},
};
use bettinet_topology::SensorId;

/// One frame on its way to the sensors in earshot.
pub(super) struct Wavefront<'a, T, O> {
    pub channel: &'a mut ChannelState<T>,
    pub macs: &'a mut [ContentionMac],
    pub observer: &'a mut O,
    pub frame: Frame,
    pub slot: u32,
    /// Of this frame's bit errors.
    pub key: Key,
    /// Whether the MAC cares for data that is not addressed to it.
    pub mac_overhears: bool,
}

impl<T: Copy, O: Observer<T>> Wavefront<'_, T, O> {
    fn is_meant_for(&self, path: &Path) -> bool {
        self.frame.to.map_or(path.is_mesh_link, |to| to == path.to)
    }

    #[inline]
    pub fn first_bit(&mut self, path: &Path) {
        let at = path.to;
        let receiver = &self.channel.receivers[at as usize];
        if receiver.mode() == Mode::Asleep && receiver.could_sense(path.power, &self.channel.model) {
            let timing = self.channel.timing;
            let mut port = Port { channel: self.channel, sensor: at, observer: self.observer };
            self.macs[at as usize].handle_signal(&timing, &mut port);
        }

        let is_wanted = self.is_meant_for(path);
        let channel = &mut *self.channel;
        let receiver = &mut channel.receivers[at as usize];
        let started_at = |slot: u32| channel.frames[slot as usize].start;
        match receiver.signal_starts(channel.now, self.slot, path.power, &channel.model, started_at) {
            Arrival::Locked => receiver.wants_locked_frame = is_wanted,
            Arrival::Captured { dropped, dropped_power } => {
                let cause = LossCause::Collision { with: Some(self.frame.as_interferer()) };
                channel.abandon(at, (dropped, dropped_power), cause, self.observer);
                channel.receivers[at as usize].wants_locked_frame = is_wanted;
            }
            missed => {
                if is_wanted {
                    self.report_missed(at, missed);
                }
                self.channel.note_interferer(at, &self.frame, path.power);
            }
        }
    }

    fn report_missed(&mut self, at: SensorId, arrival: Arrival) {
        let channel = &mut *self.channel;
        let cause = match (arrival, channel.receivers[at as usize].mode()) {
            (Arrival::Occupied { by }, _) => {
                LossCause::Collision { with: Some(channel.frames[by as usize].as_interferer()) }
            }
            (Arrival::Masked, _) => {
                let since = self.frame.start;
                LossCause::Collision { with: channel.interferers[at as usize].strongest_since(since) }
            }
            (Arrival::NotListening, Mode::On) => {
                let deaf_until = channel.radios[at as usize].sending_until + channel.timing.turnaround();
                if channel.now < deaf_until { LossCause::Transmitting } else { LossCause::Asleep }
            }
            (Arrival::NotListening, Mode::Asleep) => LossCause::Asleep,
            (Arrival::NotListening, Mode::Off) => LossCause::PoweredOff,
            _ => LossCause::TooWeak,
        };
        channel.report_loss(at, &self.frame, cause, self.observer);
    }

    #[inline]
    pub fn last_bit(&mut self, path: &Path) {
        let at = path.to;
        let channel = &mut *self.channel;
        let receiver = &mut channel.receivers[at as usize];
        receiver.faint_signal_started(channel.latest_start, &channel.model);
        let Some(reception) = receiver.signal_ends(channel.now, self.slot, path.power, &channel.model) else {
            return;
        };
        let heard = if receiver.wants_locked_frame {
            self.receive(at, &reception)
        } else if self.frame.is_ack() || self.mac_overhears {
            self.overhear(at, &reception)
        } else {
            return;
        };
        if self.mac_overhears || !matches!(heard, Heard::Data | Heard::Corrupt) {
            let timing = self.channel.timing;
            let mut port = Port { channel: self.channel, sensor: at, observer: self.observer };
            self.macs[at as usize].handle_frame(heard, &timing, &mut port);
        }
    }

    fn overhear(&self, at: SensorId, reception: &Reception) -> Heard {
        if self.frame.is_cut || !reception.survives(self.key.with(at).uniform()) {
            Heard::Corrupt
        } else if self.frame.is_ack() {
            Heard::OtherAck
        } else {
            Heard::Data
        }
    }

    /// Takes a frame that is meant for `at`.
    #[inline]
    fn receive(&mut self, at: SensorId, reception: &Reception) -> Heard {
        if let Some(cause) = self.find_fault(at, reception) {
            self.channel.report_loss(at, &self.frame, cause, self.observer);
            return Heard::Corrupt;
        }
        if self.frame.is_ack() {
            let head = self.channel.radios[at as usize].queue.map(|(first, _)| first);
            return if head == Some(self.frame.packet) { Heard::OwnAck } else { Heard::OtherAck };
        }
        if self.is_first_copy(at) {
            let receiver = &mut self.channel.receivers[at as usize];
            receiver.indications = receiver.indications.wrapping_add(1);
            self.observer.indication(self.channel.now, at, &self.channel.describe(&self.frame));
        }
        if self.frame.to.is_none() {
            return Heard::Data;
        }
        let mut port = Port { channel: self.channel, sensor: at, observer: self.observer };
        Heard::Unicast {
            listening_from: port.acknowledge(&self.frame),
            pending: self.frame.transmission.pending,
        }
    }

    #[inline]
    fn find_fault(&mut self, at: SensorId, reception: &Reception) -> Option<LossCause> {
        let channel = &*self.channel;
        let frame = &self.frame;
        if frame.is_cut {
            return Some(LossCause::PoweredOff);
        }
        let draw = self.key.with(at).uniform();
        if reception.survives(draw) {
            let is_accepted = channel.is_needless_strobe(at, frame)
                || self.observer.accepts(channel.now, at, &channel.describe(frame));
            (!is_accepted).then_some(LossCause::Refused)
        } else if reception.survives_alone(draw, frame.end - frame.start, &channel.model) {
            Some(LossCause::Collision { with: channel.interferers[at as usize].strongest_since(frame.start) })
        } else {
            Some(LossCause::TooWeak)
        }
    }

    #[inline]
    fn is_first_copy(&mut self, at: SensorId) -> bool {
        let transmission = self.frame.transmission;
        if self.frame.to.is_none() && transmission.kind == FrameKind::Data && transmission.is_last {
            return true;
        }
        let delivered_to = &mut self.channel.packets[self.frame.packet as usize].delivered_to;
        let is_first = !delivered_to.contains(&at);
        if is_first {
            delivered_to.push(at);
        }
        is_first
    }
}
