//! The layers put together. Inputs are `handle_*`, and outputs are polled.

use crate::{
    Board, Cause, Micros, Moment, Note, Protocol,
    application::Application,
    clock::{Clock, Schedule},
    codec,
    effects::Below,
    link::{Arrival, Link, LinkEvent, LinkPolicy, MacOutcome, MacRequest, PacketView},
};
use alloc::boxed::Box;
use bettinet_topology::SensorId;

/// The design's parameters, which are the same in every sensor.
#[derive(Clone, Copy, Debug)]
pub struct NodeConfig {
    pub link: LinkPolicy,
    /// Without one the node has no clock, and must be told of each slot by [`Node::begin_slot`].
    pub schedule: Option<Schedule>,
}

/// One sensor's stack.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Node<P> {
    application: Application<P>,
    /// `None` on perfect links, which pay nothing for layers that they do not need.
    lower: Option<Box<LowerLayers>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct LowerLayers {
    link: Link,
    clock: Option<Clock>,
    /// The last round of keep-alives that has begun.
    round: u64,
}

/// A frame on perfect links that holds a whole message, decoded once for all its recipients.
pub struct Decoded<'a, M> {
    packet: PacketView<'a>,
    message: M,
}

impl<'a, M: crate::Message> Decoded<'a, M> {
    /// `None` if each recipient must take the frame by [`Node::handle_frame`].
    #[inline]
    pub fn new(frame: &'a [u8]) -> Option<Self> {
        let packet = PacketView::parse(frame).filter(|packet| packet.fragments == 1)?;
        let (message, _) = codec::decode(packet.body)?;
        Some(Self { packet, message })
    }
}

impl LowerLayers {
    fn network_time(&self, time: Micros) -> Micros {
        self.clock.as_ref().map_or(time, |clock| clock.network_time(time))
    }
}

#[inline(always)]
fn below<'s, B>(lower: &'s mut Option<Box<LowerLayers>>, time: Micros, board: &'s mut B) -> Below<'s, B> {
    match lower {
        None => Below { board, link: None, time, network_time: time },
        Some(lower) => {
            Below { board, time, network_time: lower.network_time(time), link: Some(&mut lower.link) }
        }
    }
}

impl<P: Protocol> Node<P> {
    /// A node for perfect links.
    pub fn new(protocol: P) -> Self {
        Self { application: Application::new(protocol), lower: None }
    }

    /// A node with a link layer, whose backoffs follow from `seed`.
    pub fn with_link(protocol: P, config: &NodeConfig, id: SensorId, neighbours: usize, seed: u64) -> Self {
        let link = Link::new(id, neighbours, config.link, seed);
        let lower = LowerLayers { link, clock: config.schedule.map(Clock::new), round: 0 };
        Self { application: Application::new(protocol), lower: Some(Box::new(lower)) }
    }

    /// Forgets all but the clock and a count of restarts. The protocol boots at the next input.
    pub fn reboot(&mut self, protocol: P, time: Micros) {
        self.application = Application::new(protocol);
        if let Some(lower) = &mut self.lower {
            lower.link.reboot(time);
        }
    }

    #[inline]
    pub fn protocol(&self) -> &P {
        &self.application.protocol
    }

    /// Its own tick and slot; `None` until it has booted.
    #[inline]
    pub fn now(&self) -> Option<Moment> {
        self.application.has_booted.then_some(self.application.now)
    }

    /// The next slot in which its protocol wants to act.
    #[inline]
    pub fn alarm(&self) -> Option<Moment> {
        self.application.alarm()
    }

    pub fn clock(&self) -> Option<&Clock> {
        self.lower.as_ref()?.clock.as_ref()
    }

    /// Whether its link layer has anything yet to send, or to have acknowledged.
    pub fn is_busy(&self) -> bool {
        self.lower.as_ref().is_some_and(|lower| lower.link.is_busy())
    }

    /// When [`Self::handle_timeout`] or [`Self::poll_transmit`] next has work.
    #[inline]
    pub fn next_timeout(&self) -> Option<Micros> {
        self.lower.as_ref().map_or_else(|| self.application.timer(), |lower| self.next_timeout_with(lower))
    }

    #[inline(never)]
    fn next_timeout_with(&self, lower: &LowerLayers) -> Option<Micros> {
        let tick = self.application.now.tick;
        let clock = lower.clock.as_ref().map(|clock| clock.next_timeout(tick, self.alarm(), lower.round));
        [self.application.timer(), lower.link.next_timeout(), clock].into_iter().flatten().min()
    }

    /// Tells a node that has no clock which slot it is. No real network can do this.
    #[inline]
    pub fn begin_slot<'a>(&mut self, moment: Moment, time: Micros, board: &mut impl Board<'a>) {
        self.application.advance(moment, &mut below(&mut self.lower, time, board));
    }

    /// Does all that is due by `time`. It may be called at any time.
    #[inline]
    pub fn handle_timeout<'a>(&mut self, time: Micros, board: &mut impl Board<'a>) {
        if self.lower.is_some() {
            self.follow_clock(time, board);
        }
        self.application.fire_timer(&mut below(&mut self.lower, time, board));
    }

    /// Begins the tick, the slots and the round of keep-alives that are due.
    #[inline(never)]
    fn follow_clock<'a>(&mut self, time: Micros, board: &mut impl Board<'a>) {
        if let Some(moment) = self.clock().map(|clock| clock.moment(time)) {
            self.begin_slot(moment, time, board);
        }
        let Some(lower) = &mut self.lower else { return };
        let each_tick = (self.application.now.tick.into(), 0);
        let (round, elapsed) = lower.clock.as_ref().map_or(each_tick, |clock| clock.round(time));
        if round > lower.round {
            lower.round = round;
            lower.link.begin_round(time, elapsed);
        }
    }

    /// Takes what the MAC has received from a neighbour. `serial` only names the message in traces.
    #[inline(always)]
    pub fn handle_frame<'a>(
        &mut self,
        sender: SensorId,
        serial: u32,
        frame: &[u8],
        time: Micros,
        board: &mut impl Board<'a>,
    ) {
        if self.lower.is_some() {
            self.handle_link_frame(sender, serial, frame, time, board);
        } else if let Some(packet) = PacketView::parse(frame) {
            self.application.receive_packet(sender, serial, &packet, &mut below(&mut None, time, board));
        }
    }

    /// The same as [`Self::handle_frame`] on perfect links, but faster.
    #[inline(always)]
    pub fn handle_decoded<'a>(
        &mut self,
        sender: SensorId,
        serial: u32,
        frame: &Decoded<P::Message>,
        time: Micros,
        board: &mut impl Board<'a>,
    ) {
        let below = &mut Below { board, link: None, time, network_time: time };
        let PacketView { sent, body, .. } = frame.packet;
        self.application.catch_up(sent, below);
        if below.board.is_watching() {
            self.application.receive_watched(sender, serial, sent, body, below);
        } else {
            self.application.receive_unwatched(sender, sent, frame.message.clone(), below);
        }
    }

    #[inline(never)]
    fn handle_link_frame<'a>(
        &mut self,
        sender: SensorId,
        serial: u32,
        frame: &[u8],
        time: Micros,
        board: &mut impl Board<'a>,
    ) {
        let Ok(neighbour_index) = board.neighbours().binary_search(&sender) else { return };
        self.on_link(|link| link.handle_frame(neighbour_index, serial, frame, time));
        self.handle_link_events(time, board);
        // Last, since the frame may have begun the round that it counts for.
        self.on_link(|link| link.mark_heard(neighbour_index));
    }

    /// Takes the MAC's word on one of the node's requests.
    pub fn handle_outcome<'a>(
        &mut self,
        handle: u64,
        outcome: MacOutcome,
        time: Micros,
        board: &mut impl Board<'a>,
    ) {
        self.on_link(|link| link.handle_outcome(handle, outcome, time));
        self.handle_link_events(time, board);
    }

    /// The next frame for the MAC. Ask until there is none, after each input.
    pub fn poll_transmit(&mut self, neighbours: &[SensorId], time: Micros) -> Option<MacRequest> {
        let lower = self.lower.as_mut()?;
        let stamp = lower.clock.as_ref().map_or(0, |clock| clock.network_time(time));
        lower.link.next_request(neighbours, time, stamp)
    }

    fn on_link(&mut self, call: impl FnOnce(&mut Link)) {
        if let Some(lower) = &mut self.lower {
            call(&mut lower.link);
        }
    }

    fn handle_link_events<'a>(&mut self, time: Micros, board: &mut impl Board<'a>) {
        while let Some(event) = self.lower.as_mut().and_then(|lower| lower.link.next_event()) {
            match event {
                LinkEvent::Deliver(arrival) => self.receive_packet(&arrival, time, board),
                LinkEvent::Time(network_time) => self.set_clock_forward(|_| network_time, time, board),
                LinkEvent::Lost { neighbour_index, tried_since } => {
                    let neighbour = board.neighbours()[neighbour_index];
                    let first_try = self.clock().zip(tried_since).map(|(clock, since)| clock.moment(since));
                    let is_late = first_try.is_some_and(|moment| moment.tick < self.application.now.tick);
                    board.note(self.application.now, Note::NeighbourLost { neighbour, is_late });
                    let below = &mut below(&mut self.lower, time, board);
                    self.application.call(Cause::Link, below, |protocol, context| {
                        protocol.neighbour_lost(neighbour, context);
                    });
                }
                LinkEvent::Found { neighbour_index } => {
                    let neighbour = board.neighbours()[neighbour_index];
                    board.note(self.application.now, Note::NeighbourFound(neighbour));
                    let below = &mut below(&mut self.lower, time, board);
                    self.application.call(Cause::Link, below, |protocol, context| {
                        protocol.neighbour_found(neighbour, context);
                    });
                }
            }
        }
    }

    fn set_clock_forward<'a>(
        &mut self,
        to: impl FnOnce(&Schedule) -> Micros,
        time: Micros,
        board: &mut impl Board<'a>,
    ) {
        if let Some(clock) = self.lower.as_mut().and_then(|lower| lower.clock.as_mut()) {
            clock.set_forward(to(clock.schedule()), time);
            self.follow_clock(time, board);
        }
    }

    fn receive_packet<'a>(&mut self, arrival: &Arrival, time: Micros, board: &mut impl Board<'a>) {
        let Some(packet) = PacketView::parse(&arrival.bytes) else { return };
        let sent = packet.sent;
        if sent > self.application.now {
            self.set_clock_forward(|schedule| schedule.start_of(sent), time, board);
        }
        let sender = board.neighbours()[arrival.neighbour_index];
        let below = &mut below(&mut self.lower, time, board);
        let is_bound_to_slot = self.application.receive_packet(sender, arrival.serial, &packet, below);
        let slot_age = self.clock().filter(|_| is_bound_to_slot).map(|clock| clock.age_of(sent, time));
        board.note(self.application.now, Note::Arrived { sent, slot_age });
    }
}
