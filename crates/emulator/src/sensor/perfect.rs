//! A sensor on perfect links. Nothing is lost and nothing contends, so a packet is a frame as it is.

use super::{
    activation::Activation,
    application::Application,
    batch::{Envelope, TxBatch},
    context::{NodeContext, NodeState},
    host::{HostContext, LinkService},
    node::{Node, Status},
};
use crate::inspection::Inspection;
use bettinet_protocol::{Protocol, Recipients};
use bettinet_radio::{
    codec,
    link::{Label, PacketView},
};
use bettinet_record::{Load, trace::MessageId};
use bettinet_topology::SensorId;

struct PerfectLinks;

impl LinkService for PerfectLinks {
    #[inline(always)]
    fn send_packet(&mut self, to: Recipients, packet: &[u8], label: Label, node: &mut NodeContext) {
        let (addresses, links) = match to {
            Recipients::All => (&[Envelope::BROADCAST][..], node.activation.neighbours.len()),
            Recipients::These(these) => (these, these.len()),
        };
        node.activation.out.push(addresses, packet, label.serial, 0);
        node.count_sent(label.kind, packet.len(), links, addresses.len());
    }
}

#[inline]
fn host<'a>(state: &'a mut NodeState, activation: Activation<'a>) -> HostContext<'a, PerfectLinks> {
    HostContext { node: NodeContext::new(state, activation, false), link: PerfectLinks }
}

#[repr(C)]
pub struct PerfectNode<P> {
    application: Application<P>,
    state: NodeState,
}

/// A frame that holds a whole message, decoded.
pub struct DecodedFrame<'a, M> {
    id: MessageId,
    length: usize,
    packet: PacketView<'a>,
    message: M,
}

impl<P: Protocol> PerfectNode<P> {
    pub fn new(id: SensorId, protocol: P) -> Self {
        Self { application: Application::new(protocol), state: NodeState::new(id) }
    }
}

impl<P: Protocol> Node for PerfectNode<P> {
    type Decoded<'a> = DecodedFrame<'a, P::Message>;

    #[inline]
    fn wake(&mut self, activation: Activation) {
        let moment = activation.time().moment();
        self.application.advance(moment, &mut host(&mut self.state, activation));
    }

    #[inline]
    fn receive<'a>(
        &mut self,
        batch: &TxBatch,
        envelopes: impl Iterator<Item = &'a Envelope>,
        activation: Activation,
    ) {
        let host = &mut host(&mut self.state, activation);
        for envelope in envelopes {
            let frame = batch.frame(envelope);
            host.node.count_received(frame.len());
            if let Some(packet) = PacketView::parse(frame) {
                let id = MessageId { sender: batch.from, serial: envelope.serial };
                self.application.receive_packet(id, &packet, host);
            }
        }
    }

    #[inline]
    fn decode<'a>(batch: &'a TxBatch, envelope: &Envelope) -> Option<Self::Decoded<'a>> {
        let frame = batch.frame(envelope);
        let packet = PacketView::parse(frame).filter(|packet| packet.fragments == 1)?;
        let (message, _) = codec::decode(packet.body)?;
        let id = MessageId { sender: batch.from, serial: envelope.serial };
        Some(DecodedFrame { id, length: frame.len(), packet, message })
    }

    #[inline]
    fn receive_decoded(&mut self, frame: &Self::Decoded<'_>, activation: Activation) {
        let host = &mut host(&mut self.state, activation);
        let PacketView { sent, body, .. } = frame.packet;
        host.node.count_received(frame.length);
        self.application.catch_up(sent, host);
        if host.node.is_watched() {
            self.application.receive_watched(frame.id, sent, body, host);
        } else {
            self.application.receive_unwatched(frame.id, sent, frame.message.clone(), host);
        }
    }

    #[inline]
    fn status(&self) -> Status {
        self.application.status(self.state.now)
    }

    fn inspect(&self, neighbours: &[SensorId]) -> Inspection {
        self.application.inspect(&self.state, neighbours)
    }

    fn load(&self) -> Load {
        self.state.load(Load::default())
    }
}
