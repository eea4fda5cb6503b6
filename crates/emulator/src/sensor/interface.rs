use super::{
    batch::{Envelope, TxBatch},
    context::NodeContext,
    host::LinkService,
};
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

    /// Takes a frame that a neighbour has put on the medium, and keeps it until it arrives.
    fn accept(&mut self, batch: &TxBatch, envelope: &Envelope, node: &NodeContext);

    /// Passes one frame that has arrived up to the link layer. Returns whether there was one.
    fn handle_arrival(&mut self, node: &mut NodeContext) -> bool;

    fn handle_timeout(&mut self, now: Micros);

    /// Transmits what the link layer has ready, up to its next event for the layer above.
    fn next_event(&mut self, node: &mut NodeContext) -> Option<LinkEvent>;

    /// When it next has work. It has none while no frame is on its way or unacknowledged.
    fn next_timer(&self) -> Option<Micros>;

    fn power_off(&mut self);

    fn reboot(&mut self);

    /// Adds what only it can count.
    fn add_to_load(&self, load: &mut Load);
}

impl LinkService for &mut (dyn Interface + '_) {
    fn send_packet(&mut self, to: Recipients, packet: &[u8], label: Label, node: &mut NodeContext) {
        self.send(to, Packet { bytes: packet.into(), label }, node);
    }
}
