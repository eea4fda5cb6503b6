//! A sensor on a medium that takes time. It has lower layers, may run on its own clock, and may die.

use super::{
    activation::Activation,
    application::{Application, ProtocolFactory},
    batch::{Envelope, TxBatch},
    clock::Clock,
    context::{NodeContext, NodeState},
    host::HostContext,
    interface::Interface,
    node::{Node, Status},
};
use crate::{
    inspection::Inspection,
    mac_service::{MacCommand, MacReport},
};
use bettinet_protocol::{Moment, Protocol};
use bettinet_radio::link::{Arrival, LinkEvent, Packet, PacketView};
use bettinet_record::{
    Load,
    trace::{Cause, MessageId},
};
use bettinet_topology::SensorId;
use std::{convert::Infallible, num::NonZeroU64};

type Host<'a> = HostContext<'a, &'a mut dyn Interface>;

pub struct TimedNode<P> {
    processor: Processor<P>,
    state: NodeState,
    interface: Box<dyn Interface>,
}

/// The part of a sensor above its interface.
struct Processor<P> {
    application: Application<P>,
    new_protocol: ProtocolFactory<P>,
    /// In timed mode.
    clock: Option<Clock>,
    sends_heartbeats: bool,
    is_dead: bool,
}

impl<P: Protocol> TimedNode<P> {
    pub fn new(
        id: SensorId,
        new_protocol: ProtocolFactory<P>,
        interface: Box<dyn Interface>,
        clock: Option<Clock>,
        sends_heartbeats: bool,
    ) -> Self {
        let application = Application::new(new_protocol(id));
        let processor = Processor { application, new_protocol, clock, sends_heartbeats, is_dead: false };
        Self { processor, state: NodeState::new(id), interface }
    }

    fn split<'a>(&'a mut self, activation: Activation<'a>) -> (&'a mut Processor<P>, Host<'a>) {
        let node = NodeContext::new(&mut self.state, activation, true);
        (&mut self.processor, HostContext { node, link: &mut *self.interface })
    }
}

impl<P: Protocol> Node for TimedNode<P> {
    /// Each frame must climb its own recipient's lower layers.
    type Decoded<'a> = Infallible;

    fn wake(&mut self, activation: Activation) {
        let (processor, mut host) = self.split(activation);
        if processor.follow_power(&mut host) {
            processor.run(&mut host);
        }
    }

    fn receive<'a>(
        &mut self,
        batch: &TxBatch,
        envelopes: impl Iterator<Item = &'a Envelope>,
        activation: Activation,
    ) {
        let (processor, mut host) = self.split(activation);
        if !processor.follow_power(&mut host) {
            return;
        }
        for envelope in envelopes {
            host.link.accept_frame(batch, envelope, &host.node);
            processor.run(&mut host);
        }
    }

    fn receive_report(&mut self, report: &MacReport, activation: Activation) {
        let (processor, mut host) = self.split(activation);
        if processor.follow_power(&mut host) {
            host.link.accept_report(report, &host.node);
            processor.run(&mut host);
        }
    }

    fn take_commands(&mut self) -> Vec<MacCommand> {
        self.interface.take_commands()
    }

    fn decode(_: &TxBatch, _: &Envelope) -> Option<Infallible> {
        None
    }

    fn receive_decoded(&mut self, frame: &Infallible, _: Activation) {
        match *frame {}
    }

    fn status(&self) -> Status {
        if self.processor.is_dead {
            return Status::default();
        }
        let mut status = self.processor.application.status(self.state.now);
        let mut timer = self.interface.next_timer();
        status.has_traffic = self.interface.has_traffic();
        if let Some(clock) = &self.processor.clock {
            status.alarm = status.alarm.filter(|alarm| alarm.tick == clock.tick());
            timer = timer.into_iter().chain([clock.next_timer(status.alarm)]).min();
        }
        status.timer = timer.and_then(NonZeroU64::new);
        status
    }

    fn inspect(&self, neighbours: &[SensorId]) -> Inspection {
        if self.processor.is_dead {
            let recent = self.state.recent_messages::<P::Message>();
            return Inspection { state: "dead", recent, ..Inspection::default() };
        }
        self.processor.application.inspect(&self.state, neighbours)
    }

    fn load(&self) -> Load {
        self.state.load(self.interface.load())
    }
}

impl<P: Protocol> Processor<P> {
    /// Dies or reboots as the power has it, and says whether the sensor is alive.
    fn follow_power(&mut self, host: &mut Host) -> bool {
        let is_powered = host.node.activation.inputs().is_powered();
        if self.is_dead != is_powered {
            return is_powered;
        }
        let time = host.node.activation.time();
        host.node.state.now = host.node.state.now.max(Moment::start_of(time.tick()));
        host.node.note_fault(if is_powered { "reboot" } else { "death" }, None, None);
        // Only the real-time clock and a count of boots outlive a death.
        self.application = Application::new((self.new_protocol)(host.node.state.id));
        host.node.state.reassembly = None;
        self.is_dead = !is_powered;
        if is_powered {
            host.link.reboot();
            if let Some(clock) = &mut self.clock {
                clock.run_free(time.tick(), time.now());
            }
        } else {
            host.link.power_off();
        }
        is_powered
    }

    /// Does all that is due by now.
    fn run(&mut self, host: &mut Host) {
        let time = host.node.activation.time();
        let moment = self.clock.as_ref().map_or(time.moment(), |clock| clock.moment(time.now()));
        // The field for the next tick is there only once the broadcaster has begun it.
        self.advance(moment.min(Moment { tick: time.tick(), slot: u32::MAX }), host);
        while host.link.handle_arrival(&mut host.node) {
            self.handle_link_events(host);
        }
        host.link.handle_timeout(time.now());
        self.handle_link_events(host);
    }

    fn advance(&mut self, to: Moment, host: &mut Host) {
        let time = host.node.activation.time();
        let begins_tick = !self.application.has_booted || to.tick > host.node.state.now.tick;
        if begins_tick && let Some(clock) = &mut self.clock {
            let end = clock.begin_tick(to.tick, time.now());
            if to.tick == time.tick() {
                let stats = &mut host.node.activation.stats.timed;
                stats.began_tick += 1;
                stats.note_tick_end(end);
            }
        }
        self.application.advance(to, host);
        if begins_tick && to.tick > 0 && self.sends_heartbeats {
            host.link.send_heartbeats(&Packet::heartbeat(to.tick), time.now());
        }
    }

    fn handle_link_events(&mut self, host: &mut Host) {
        let neighbours = host.node.activation.neighbours;
        while let Some(event) = host.link.next_event(&mut host.node) {
            match event {
                LinkEvent::Deliver(arrival) => self.receive_packet(&arrival, host),
                LinkEvent::Lost { neighbour_index, abandoned_tick } => {
                    let neighbour = neighbours[neighbour_index];
                    let is_late = abandoned_tick.is_some_and(|tick| tick < host.node.state.now.tick);
                    host.node.activation.stats.timed.was_late |= is_late;
                    host.node.note_fault("neighbour-lost", Some(neighbour), None);
                    self.application.call(Cause::Link, host, |protocol, context| {
                        protocol.neighbour_lost(neighbour, context);
                    });
                }
                LinkEvent::Found { neighbour_index } => {
                    let neighbour = neighbours[neighbour_index];
                    host.node.note_fault("neighbour-found", Some(neighbour), None);
                    self.application.call(Cause::Link, host, |protocol, context| {
                        protocol.neighbour_found(neighbour, context);
                    });
                }
            }
        }
    }

    fn receive_packet(&mut self, arrival: &Arrival, host: &mut Host) {
        let Some(packet) = PacketView::parse(&arrival.bytes) else { return };
        if packet.sent.tick > host.node.state.now.tick {
            self.advance(packet.sent, host);
        }
        let sender = host.node.activation.neighbours[arrival.neighbour_index];
        let id = MessageId { sender, serial: arrival.serial };
        let is_bound_to_slot = self.application.receive_packet(id, &packet, host);

        let now = host.node.activation.time().now();
        let stats = &mut *host.node.activation.stats;
        if packet.fragments > 0 {
            stats.last_work = now;
        }
        if let Some(clock) = &self.clock {
            let moment = host.node.state.now;
            stats.timed.was_late |= packet.sent.tick < moment.tick;
            if is_bound_to_slot {
                stats.timed.was_late |= packet.sent < moment;
                stats.timed.slot_need_ms = stats.timed.slot_need_ms.max(clock.ms_since(packet.sent, now) + 1);
            }
        }
    }
}
