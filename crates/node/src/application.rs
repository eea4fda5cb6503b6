//! The top of the stack. It calls a protocol in the order that its contract promises.

use crate::{
    Board, Cause, Context, Message, Micros, Moment, Note, Protocol, codec,
    effects::{Below, Effects, Extras},
    link::PacketView,
};
use alloc::{boxed::Box, format};
use bettinet_topology::SensorId;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Application<P> {
    pub protocol: P,
    /// The sensor's own tick and slot.
    pub now: Moment,
    pub has_booted: bool,
    /// The last sampled reading.
    reading: bool,
    extras: Option<Box<Extras>>,
}

impl<P: Protocol> Application<P> {
    pub fn new(protocol: P) -> Self {
        Self { protocol, now: Moment::default(), has_booted: false, reading: false, extras: None }
    }

    #[inline]
    pub fn alarm(&self) -> Option<Moment> {
        self.protocol.alarm(self.now).filter(|&alarm| alarm > self.now)
    }

    #[inline]
    pub fn timer(&self) -> Option<Micros> {
        self.extras.as_ref()?.timer
    }

    /// Calls the protocol about something of the sensor's own moment.
    #[inline]
    pub fn call<'a, B: Board<'a>>(
        &mut self,
        cause: Cause,
        below: &mut Below<B>,
        handler: impl FnOnce(&mut P, &mut Context<P::Message>),
    ) {
        let watch =
            below.board.is_watching().then(|| (below.board.watch_call(self.now, cause), self.shown()));
        self.call_unwatched(self.now, below, handler);
        if let Some((_guard, before)) = watch {
            self.note_change(before, below.board);
        }
    }

    #[inline(always)]
    fn call_unwatched<'a, B: Board<'a>>(
        &mut self,
        sent: Moment,
        below: &mut Below<B>,
        handler: impl FnOnce(&mut P, &mut Context<P::Message>),
    ) {
        let id = below.board.id();
        let neighbours = below.board.neighbours();
        let mut effects = Effects { below, extras: &mut self.extras, now: self.now };
        handler(&mut self.protocol, &mut Context::new(id, neighbours, [self.now, sent], &mut effects));
    }

    fn shown(&self) -> Note {
        Note::State(self.protocol.state(), self.protocol.held())
    }

    fn note_change<'a>(&self, before: Note, board: &mut impl Board<'a>) {
        let after = self.shown();
        if after != before {
            board.note(self.now, after);
        }
    }

    /// Brings the sensor up to a moment: it boots, samples and fires its alarms as needed.
    pub fn advance<'a, B: Board<'a>>(&mut self, to: Moment, below: &mut Below<B>) {
        if !self.has_booted {
            self.has_booted = true;
            self.now = Moment::start_of(to.tick);
            self.call(Cause::Boot, below, P::boot);
            if to.tick > 0 {
                self.sample(below);
            }
        } else if to.tick > self.now.tick {
            self.now = Moment::start_of(to.tick);
            self.sample(below);
        }
        while let Some(due) = self.alarm().filter(|&due| due <= to) {
            self.now = due;
            below.board.note(self.now, Note::Woken);
            self.call(Cause::Alarm, below, P::wake);
        }
        self.now = self.now.max(to);
    }

    fn sample<'a, B: Board<'a>>(&mut self, below: &mut Below<B>) {
        let on = below.board.reading();
        if on != self.reading {
            self.reading = on;
            below.board.note(self.now, Note::Flipped(on));
        }
        self.call(Cause::Sample, below, |protocol, context| protocol.sample(on, context));
    }

    #[inline]
    pub fn fire_timer<'a, B: Board<'a>>(&mut self, below: &mut Below<B>) {
        if let Some(extras) = &mut self.extras
            && extras.timer.take_if(|due| *due <= below.time).is_some()
        {
            below.board.note(self.now, Note::Woken);
            self.call(Cause::Alarm, below, P::timeout);
        }
    }

    /// A packet from a later moment brings the sensor up to it first, as its own tick may be on the way.
    #[inline]
    pub fn catch_up<'a, B: Board<'a>>(&mut self, sent: Moment, below: &mut Below<B>) {
        if sent > self.now || !self.has_booted {
            self.advance(sent, below);
        }
    }

    /// Returns whether the packet completed a message that is bound to its slot.
    #[inline(always)]
    pub fn receive_packet<'a, B: Board<'a>>(
        &mut self,
        sender: SensorId,
        serial: u32,
        packet: &PacketView,
        below: &mut Below<B>,
    ) -> bool {
        self.catch_up(packet.sent, below);
        let reassembled;
        let mut encoded = packet.body;
        if packet.fragments != 1 {
            reassembled = self.extras.get_or_insert_default().reassembly.add(sender, packet);
            self.extras.take_if(|extras| **extras == Extras::default());
            let Some(whole) = &reassembled else { return false };
            encoded = whole;
        }
        if below.board.is_watching() {
            return self.receive_watched(sender, serial, packet.sent, encoded, below);
        }
        let Some((message, _)) = codec::decode::<P::Message>(encoded) else {
            return self.refuse(sender, serial, below.board);
        };
        let is_bound_to_slot = message.is_bound_to_slot();
        self.receive_unwatched(sender, packet.sent, message, below);
        is_bound_to_slot
    }

    #[inline(always)]
    pub fn receive_unwatched<'a, B: Board<'a>>(
        &mut self,
        sender: SensorId,
        sent: Moment,
        message: P::Message,
        below: &mut Below<B>,
    ) {
        below.board.note(self.now, Note::Delivered);
        self.call_unwatched(sent, below, |protocol, context| protocol.receive(sender, message, context));
    }

    /// It decodes for itself, so that the usual path can keep the message in registers.
    #[cold]
    pub fn receive_watched<'a, B: Board<'a>>(
        &mut self,
        sender: SensorId,
        serial: u32,
        sent: Moment,
        encoded: &[u8],
        below: &mut Below<B>,
    ) -> bool {
        let Some((message, _)) = codec::decode::<P::Message>(encoded) else {
            return self.refuse(sender, serial, below.board);
        };
        let is_bound_to_slot = message.is_bound_to_slot();
        let _guard = below.board.watch_call(self.now, Cause::Message { sender, serial });
        below.board.watch_message(self.now, &message, encoded);
        let before = self.shown();
        self.receive_unwatched(sender, sent, message, below);
        self.note_change(before, below.board);
        is_bound_to_slot
    }

    #[cold]
    fn refuse<'a>(&self, sender: SensorId, serial: u32, board: &mut impl Board<'a>) -> bool {
        let complaint = format!("it cannot decode message {serial} of sensor {sender}");
        board.note(self.now, Note::Complaint(complaint));
        false
    }
}
