//! Calls a protocol in the order that its contract promises.

use super::{Bench, Burst, Envelope, port::Port};
use crate::codec::{self, Frame};
use bettinet_protocol::{Context, Message, Moment, Protocol};
use bettinet_record::trace::{Cause, MessageId};

pub(super) struct Program<P> {
    pub protocol: P,
    pub has_booted: bool,
    /// The last sampled reading.
    pub reading: bool,
}

impl<P: Protocol> Program<P> {
    pub fn new(bench: &Bench<P>) -> Self {
        Self { protocol: (bench.flash)(), has_booted: false, reading: false }
    }

    #[inline]
    pub fn call(
        &mut self,
        cause: Cause,
        sent: Moment,
        port: &mut Port,
        handler: impl FnOnce(&mut P, &mut Context<P::Message>),
    ) {
        port.cause = cause;
        let (id, neighbours, now) = (port.station.id, port.neighbours, port.station.now);
        let before =
            port.world.is_observed.then(|| (port.span(), self.protocol.state(), self.protocol.held()));
        handler(&mut self.protocol, &mut Context::new(id, neighbours, [now, sent], port));
        if let Some((_span, state, held)) = before
            && (state, held) != (self.protocol.state(), self.protocol.held())
        {
            port.observe_state(self.protocol.state(), self.protocol.held());
        }
    }

    /// Brings the sensor up to a moment: it boots, samples and fires its alarms as needed.
    pub fn advance(&mut self, to: Moment, port: &mut Port) {
        if !std::mem::replace(&mut self.has_booted, true) {
            port.station.now = Moment::start_of(to.tick);
            self.call(Cause::Boot, port.station.now, port, P::boot);
            if to.tick > 0 {
                self.sample(port);
            }
        } else if to.tick > port.station.now.tick {
            port.station.now = Moment::start_of(to.tick);
            self.sample(port);
        }
        while let Some(due) =
            self.protocol.alarm(port.station.now).filter(|&due| port.station.now < due && due <= to)
        {
            port.station.now = due;
            port.desk.last_alarm_slot = port.desk.last_alarm_slot.max(due.slot);
            port.desk.last_work_ms = port.world.time_ms();
            self.call(Cause::Alarm, due, port, P::wake);
        }
        port.station.now = port.station.now.max(to);
    }

    fn sample(&mut self, port: &mut Port) {
        let on = port.world.reading(port.station.id);
        if std::mem::replace(&mut self.reading, on) != on && port.world.is_observed {
            port.cause = Cause::Sample;
            let _span = port.span();
            port.observe_sample(on);
        }
        self.call(Cause::Sample, port.station.now, port, |protocol, context| protocol.sample(on, context));
    }

    /// A frame from a later moment brings the sensor up to it first, as its own tick may be on the way.
    #[inline]
    pub fn catch_up(&mut self, sent: Moment, port: &mut Port) {
        if sent > port.station.now || !self.has_booted {
            self.advance(sent, port);
        }
    }

    /// Takes a frame from a perfect link.
    #[inline(always)]
    pub fn take_frame(&mut self, burst: &Burst, envelope: &Envelope, port: &mut Port) {
        let frame = burst.frame(envelope);
        port.count_received(frame.len());
        if let Some(frame) = Frame::open(frame) {
            self.deliver(MessageId { sender: burst.from, serial: envelope.serial }, &frame, port);
        }
    }

    /// Returns whether the frame completed a message that is bound to its slot.
    #[inline(always)]
    pub fn deliver(&mut self, id: MessageId, frame: &Frame, port: &mut Port) -> bool {
        self.catch_up(frame.sent, port);
        let reassembled;
        let body = match frame.pieces {
            0 => return false,
            1 => frame.body,
            _ => {
                reassembled = port.station.reassembly.get_or_insert_default().add(id.sender, frame);
                let Some(body) = &reassembled else { return false };
                body
            }
        };
        let Some((message, _)) = codec::decode::<P::Message>(body) else {
            port.desk.complaints.push((port.station.id, format!("it cannot decode message {id}")));
            return false;
        };
        let is_bound_to_slot = message.is_bound_to_slot();
        self.hand_over(id, frame.sent, message, body, port);
        is_bound_to_slot
    }

    #[inline]
    pub fn hand_over(
        &mut self,
        id: MessageId,
        sent: Moment,
        message: P::Message,
        body: &[u8],
        port: &mut Port,
    ) {
        if port.world.is_observed || port.world.keeps_recent {
            return self.hand_over_observed(id, sent, message, body, port);
        }
        let mut context = Context::new(port.station.id, port.neighbours, [port.station.now, sent], port);
        self.protocol.receive(id.sender, message, &mut context);
    }

    #[cold]
    fn hand_over_observed(
        &mut self,
        id: MessageId,
        sent: Moment,
        message: P::Message,
        body: &[u8],
        port: &mut Port,
    ) {
        if let Some(recent) = &mut port.station.recent {
            recent.push(port.station.now, false, Some(id.sender), body);
        }
        if port.world.is_observed {
            port.cause = Cause::Message(id);
            let _span = port.span();
            port.observe_receive(id, &message, body.len());
        }
        self.call(Cause::Message(id), sent, port, |protocol, context| {
            protocol.receive(id.sender, message, context)
        });
    }
}
