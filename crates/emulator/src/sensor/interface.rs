use super::{
    batch::{Envelope, TxBatch},
    context::NodeContext,
    host::LinkService,
};
use crate::mac_service::{MacCommand, MacReport};
use bettinet_protocol::Recipients;
use bettinet_radio::{
    Micros,
    link::{Label, LinkEvent, Packet},
};
use bettinet_record::Load;

/// A sensor's link layer and MAC, attached to a medium that takes time.
pub trait Interface: Send {
    /// Takes a packet from above. It leaves during a later [`Self::next_event`].
    fn send(&mut self, to: Recipients, packet: Packet, node: &NodeContext);

    /// Tests the links that have nothing else to carry.
    fn send_heartbeats(&mut self, heartbeat: &Packet, now: Micros);

    /// On links from sensor to sensor: takes a neighbour's frame, and keeps it until it arrives.
    fn accept_frame(&mut self, _batch: &TxBatch, _envelope: &Envelope, _node: &NodeContext) {}

    /// On a shared radio: takes a report from the MAC.
    fn accept_report(&mut self, _report: &MacReport, _node: &NodeContext) {}

    /// On a shared radio: what it has asked of the MAC since the last call.
    fn take_commands(&mut self) -> Vec<MacCommand> {
        Vec::new()
    }

    /// Passes one frame that has arrived up to the link layer. Returns whether there was one.
    fn handle_arrival(&mut self, node: &mut NodeContext) -> bool;

    fn handle_timeout(&mut self, now: Micros);

    /// Transmits what the link layer has ready, up to its next event for the layer above.
    fn next_event(&mut self, node: &mut NodeContext) -> Option<LinkEvent>;

    /// When it next has work, if no frame comes before.
    fn next_timer(&self) -> Option<Micros>;

    /// Whether a frame is on its way to it, or one from it is unsent or unacknowledged.
    fn has_traffic(&self) -> bool;

    fn power_off(&mut self);

    fn reboot(&mut self);

    /// The part of the sensor's load that only it can count.
    fn load(&self) -> Load;
}

impl LinkService for &mut (dyn Interface + '_) {
    fn send_packet(&mut self, to: Recipients, packet: &[u8], label: Label, node: &mut NodeContext) {
        self.send(to, Packet { bytes: packet.into(), label }, node);
    }
}
