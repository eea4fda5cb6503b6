//! Writes what happens on the air to the trace, the log and the capture.

use crate::{monitor::Observer, world::VirtualTime};
use bettinet_node::{Moment, link::Label};
use bettinet_radio::{
    MICROS_PER_MS, NANOS_PER_MICRO,
    mac::FrameKind,
    medium::{AirFrame, Interferer},
};
use bettinet_record::{
    Capture,
    trace::{Action, Cause, Collision, Entry, FrameOnAir, FrameRole, MessageId},
};
use bettinet_topology::SensorId;
use std::sync::Arc;

/// The kind under which the MAC's acknowledgements are traced and captured.
const MAC_ACK: &str = "mac-ack";

/// What the channel carries along with a request, though not on the air.
#[derive(Clone, Copy)]
pub struct FrameTag {
    pub label: Label,
    /// The sender's tick and slot.
    pub moment: Moment,
}

impl FrameTag {
    fn message(self, sender: SensorId) -> Option<MessageId> {
        let serial = self.label.serial;
        (serial != Label::NO_MESSAGE).then_some(MessageId { sender, serial })
    }
}

pub struct AirLog {
    pub observer: Arc<Observer>,
    pub capture: Option<Arc<Capture>>,
    pub time: Arc<VirtualTime>,
}

impl AirLog {
    pub fn frame(&self, frame: &AirFrame<FrameTag>) {
        let kind = if frame.kind == FrameKind::Ack { MAC_ACK } else { frame.tag.label.kind };
        if let Some(capture) = &self.capture {
            self.observer.off_the_clock(|| capture.write(frame.start, &frame.bytes(), kind));
        }
        self.write(frame.from, frame.tag.moment, frame.start, Action::Transmit, kind, |entry| {
            entry.peers = Vec::from_iter(frame.to);
            describe(frame, entry);
        });
    }

    /// `at` did not get a frame that was meant for it.
    pub fn loss(
        &self,
        time: u64,
        at: SensorId,
        frame: &AirFrame<FrameTag>,
        why: &str,
        with: Option<Interferer>,
    ) {
        self.write(frame.from, frame.tag.moment, time, Action::Fault, why, |entry| {
            entry.peers = vec![at];
            entry.collided_with = with.map(|other| Collision { sensor: other.from, frame: other.frame });
            describe(frame, entry);
        });
    }

    /// A MAC gave up on a request.
    pub fn failure(&self, time: u64, from: SensorId, to: Option<SensorId>, tag: FrameTag, why: &str) {
        self.write(from, tag.moment, time, Action::Fault, why, |entry| {
            entry.peers = Vec::from_iter(to);
            entry.message = tag.message(from);
        });
    }

    pub fn wakefulness(&self, time: u64, sensor: SensorId, is_awake: bool) {
        let state = if is_awake { "awake" } else { "asleep" };
        self.write(sensor, self.time.moment(), time, Action::Radio, state, |_| {});
    }

    fn write(
        &self,
        sensor: SensorId,
        moment: Moment,
        nanoseconds: u64,
        action: Action,
        kind: &str,
        fill: impl FnOnce(&mut Entry),
    ) {
        if !self.observer.wants(action) {
            return;
        }
        let _span = self.observer.span(sensor, moment.tick);
        self.observer.write(sensor, moment.tick, action, kind, || {
            let mut entry = Entry::new(moment, sensor, action, kind, Cause::Link);
            let micros = nanoseconds / NANOS_PER_MICRO;
            entry.ms = Some(micros / MICROS_PER_MS);
            entry.us = Some(micros);
            fill(&mut entry);
            entry
        });
    }
}

fn describe(frame: &AirFrame<FrameTag>, entry: &mut Entry) {
    let (role, requester) = match frame.kind {
        FrameKind::Data => (FrameRole::Data, frame.from),
        FrameKind::Retry => (FrameRole::Retry, frame.from),
        FrameKind::Strobe => (FrameRole::Strobe, frame.from),
        FrameKind::Ack => (FrameRole::Ack, frame.to.unwrap_or(frame.from)),
    };
    entry.message = frame.tag.message(requester);
    entry.frame = Some(FrameOnAir {
        id: frame.id,
        role,
        start_us: frame.start / NANOS_PER_MICRO,
        end_us: frame.end / NANOS_PER_MICRO,
    });
}
