//! Carries out what a protocol does during a call: it turns messages into packets, and hands them down.

use super::context::NodeContext;
use bettinet_protocol::{Event, Host, Message, Recipients, RouteNote};
use bettinet_radio::{
    codec,
    link::{self, Label, MAX_PACKET_BYTES},
};

/// The layer below the protocol.
pub trait LinkService {
    fn send_packet(&mut self, to: Recipients, packet: &[u8], label: Label, node: &mut NodeContext);
}

pub struct HostContext<'a, L> {
    pub node: NodeContext<'a>,
    pub link: L,
}

impl<L: LinkService> HostContext<'_, L> {
    /// Numbers a message that is about to leave.
    #[inline]
    fn label(&mut self, to: Recipients, message: &impl Message, encoded: &[u8]) -> Label {
        let serial = self.node.state.messages_sent.wrapping_add(1);
        self.node.state.messages_sent = serial;
        let recipients =
            if let Recipients::These(these) = to { these } else { self.node.activation.neighbours };
        self.node.activation.stats.addressed += recipients.len() as u64;
        if self.node.is_watched() {
            self.node.observe_send(to, message, encoded);
        }
        Label { serial, kind: message.kind() }
    }

    fn send_fragments(&mut self, to: Recipients, message: &impl Message) {
        let encoded = match codec::encode(message) {
            Ok(encoded) => encoded,
            Err(error) => {
                return self.node.complain(format!("its `{}` cannot be encoded: {error}", message.kind()));
            }
        };
        let label = self.label(to, message, &encoded);
        self.node.activation.stats.rare_paths.add(bettinet_record::rare_paths::FRAGMENTED, 1);
        for packet in link::fragment(self.node.state.now, label.serial, &encoded) {
            self.link.send_packet(to, &packet, label, &mut self.node);
        }
    }
}

impl<M: Message, L: LinkService> Host<M> for HostContext<'_, L> {
    fn send(&mut self, to: Recipients, message: &M) {
        let neighbours = self.node.activation.neighbours;
        if let Recipients::These(these) = to
            && let Some(stranger) = these.iter().find(|to| neighbours.binary_search(to).is_err())
        {
            return self.node.complain(format!("it sent to sensor {stranger}, which is not a neighbour"));
        }
        match link::encode_unfragmented(self.node.state.now, message, &mut [0; MAX_PACKET_BYTES]) {
            Some((packet, body)) => {
                let label = self.label(to, message, &packet[body..]);
                self.link.send_packet(to, packet, label, &mut self.node);
            }
            None => self.send_fragments(to, message),
        }
    }

    fn event(&mut self, event: Event) {
        let node = &mut self.node;
        // A slow clock may still be in a tick that has been judged without this event.
        if node.state.now.tick < node.activation.time().tick() {
            node.note_fault("late-event", None, None);
        } else {
            node.activation.stats.events.push((node.state.id, event));
        }
        node.observe_event(event);
    }

    fn count(&mut self, counter: &'static str) {
        self.node.activation.stats.counters.add(counter, 1);
    }

    fn complain(&mut self, complaint: String) {
        self.node.complain(complaint);
    }

    fn note_route(&mut self, note: RouteNote) {
        let activation = &mut self.node.activation;
        match note {
            RouteNote::Parent(parent) => activation.stats.parents.push((self.node.state.id, parent)),
            RouteNote::Arrival => activation.stats.last_report = Some(activation.time().now()),
        }
    }
}
