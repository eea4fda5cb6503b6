//! The top of a sensor's stack. It calls a protocol in the order that its contract promises.

use super::{
    context::NodeState,
    host::{HostContext, LinkService},
    node::Status,
};
use crate::inspection::Inspection;
use bettinet_protocol::{Context, Message, Moment, Protocol};
use bettinet_radio::{codec, link::PacketView};
use bettinet_record::trace::{Cause, MessageId};
use bettinet_topology::SensorId;
use std::sync::Arc;

/// Makes a sensor's protocol, at the start and after each reboot.
pub type ProtocolFactory<P> = Arc<dyn Fn(SensorId) -> P + Send + Sync>;

pub struct Application<P> {
    protocol: P,
    pub has_booted: bool,
    /// The last sampled reading.
    reading: bool,
}

impl<P: Protocol> Application<P> {
    pub fn new(protocol: P) -> Self {
        Self { protocol, has_booted: false, reading: false }
    }

    #[inline]
    pub fn status(&self, now: Moment) -> Status {
        Status {
            held: self.protocol.held(),
            waiting_for: self.protocol.waiting_for(),
            alarm: self.protocol.alarm(now).filter(|&alarm| alarm > now),
            ..Status::default()
        }
    }

    pub fn inspect(&self, state: &NodeState, neighbours: &[SensorId]) -> Inspection {
        Inspection {
            state: self.protocol.state(),
            held: self.protocol.held(),
            ring: self.protocol.ring(neighbours),
            knowledge: self.protocol.knowledge(),
            recent: state.recent_messages::<P::Message>(),
        }
    }

    /// Calls the protocol about something of the sensor's own moment.
    #[inline]
    pub fn call(
        &mut self,
        cause: Cause,
        host: &mut HostContext<impl LinkService>,
        handler: impl FnOnce(&mut P, &mut Context<P::Message>),
    ) {
        self.call_about(cause, host.node.state.now, host, handler);
    }

    #[inline]
    fn call_about(
        &mut self,
        cause: Cause,
        sent: Moment,
        host: &mut HostContext<impl LinkService>,
        handler: impl FnOnce(&mut P, &mut Context<P::Message>),
    ) {
        host.node.cause = cause;
        let is_observed = host.node.activation.observer().is_active;
        let before = is_observed.then(|| (host.node.span(), self.protocol.state(), self.protocol.held()));
        handler(&mut self.protocol, &mut context(sent, host));
        if let Some((_span, state, held)) = before
            && (state != self.protocol.state() || held != self.protocol.held())
        {
            host.node.observe_state(self.protocol.state(), self.protocol.held());
        }
    }

    /// Brings the sensor up to a moment: it boots, samples and fires its alarms as needed.
    pub fn advance(&mut self, to: Moment, host: &mut HostContext<impl LinkService>) {
        if !self.has_booted {
            self.has_booted = true;
            host.node.state.now = Moment::start_of(to.tick);
            self.call(Cause::Boot, host, P::boot);
            if to.tick > 0 {
                self.sample(host);
            }
        } else if to.tick > host.node.state.now.tick {
            host.node.state.now = Moment::start_of(to.tick);
            self.sample(host);
        }
        while let Some(due) = self.protocol.alarm(host.node.state.now)
            && host.node.state.now < due
            && due <= to
        {
            host.node.state.now = due;
            let activation = &mut host.node.activation;
            activation.stats.timed.last_alarm_slot = activation.stats.timed.last_alarm_slot.max(due.slot);
            activation.stats.last_work = activation.time().now();
            self.call(Cause::Alarm, host, P::wake);
        }
        host.node.state.now = host.node.state.now.max(to);
    }

    fn sample(&mut self, host: &mut HostContext<impl LinkService>) {
        let on = host.node.activation.inputs().reading();
        if on != self.reading {
            self.reading = on;
            host.node.observe_sample(on);
        }
        self.call(Cause::Sample, host, |protocol, context| protocol.sample(on, context));
    }

    /// A packet from a later moment brings the sensor up to it first, as its own tick may be on the way.
    #[inline]
    pub fn catch_up(&mut self, sent: Moment, host: &mut HostContext<impl LinkService>) {
        if sent > host.node.state.now || !self.has_booted {
            self.advance(sent, host);
        }
    }

    /// Returns whether the packet completed a message that is bound to its slot.
    #[inline(always)]
    pub fn receive_packet(
        &mut self,
        id: MessageId,
        packet: &PacketView,
        host: &mut HostContext<impl LinkService>,
    ) -> bool {
        self.catch_up(packet.sent, host);
        let reassembled;
        let encoded = match packet.fragments {
            0 => return false,
            1 => packet.body,
            _ => {
                reassembled = host.node.state.reassembly.get_or_insert_default().add(id.sender, packet);
                let Some(encoded) = &reassembled else { return false };
                encoded
            }
        };
        if host.node.is_watched() {
            return self.receive_watched(id, packet.sent, encoded, host);
        }
        let Some((message, _)) = codec::decode::<P::Message>(encoded) else {
            return refuse(id, host);
        };
        let is_bound_to_slot = message.is_bound_to_slot();
        self.receive_unwatched(id, packet.sent, message, host);
        is_bound_to_slot
    }

    #[inline(always)]
    pub fn receive_unwatched(
        &mut self,
        id: MessageId,
        sent: Moment,
        message: P::Message,
        host: &mut HostContext<impl LinkService>,
    ) {
        host.node.activation.stats.delivered += 1;
        self.protocol.receive(id.sender, message, &mut context(sent, host));
    }

    /// It decodes for itself, so that the usual path can keep the message in registers.
    #[cold]
    pub fn receive_watched(
        &mut self,
        id: MessageId,
        sent: Moment,
        encoded: &[u8],
        host: &mut HostContext<impl LinkService>,
    ) -> bool {
        let Some((message, _)) = codec::decode::<P::Message>(encoded) else {
            return refuse(id, host);
        };
        let is_bound_to_slot = message.is_bound_to_slot();
        host.node.activation.stats.delivered += 1;
        host.node.observe_receive(id, &message, encoded);
        self.call_about(Cause::Message(id), sent, host, |protocol, context| {
            protocol.receive(id.sender, message, context);
        });
        is_bound_to_slot
    }
}

#[cold]
fn refuse(id: MessageId, host: &mut HostContext<impl LinkService>) -> bool {
    host.node.complain(format!("it cannot decode message {id}"));
    false
}

#[inline]
fn context<'a, M: Message>(sent: Moment, host: &'a mut HostContext<impl LinkService>) -> Context<'a, M> {
    Context::new(host.node.state.id, host.node.activation.neighbours, [host.node.state.now, sent], host)
}
