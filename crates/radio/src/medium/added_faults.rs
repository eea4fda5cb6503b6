//! Link faults on top of a shared channel's own.

use super::{
    faulty::{ChannelOutcome, FaultyLinks, OutgoingLinks},
    link_faults::LinkFaults,
};
use crate::{ieee802154::MAX_PAYLOAD, settings::RadioSettings};
use bettinet_topology::SensorId;

pub struct AddedFaults {
    /// Without damage, which the radio's own checksum turns into a loss.
    links: FaultyLinks,
    damage: f64,
    /// By sender.
    outgoing: Vec<OutgoingLinks>,
}

impl AddedFaults {
    pub fn new(faults: LinkFaults, radio: RadioSettings, outgoing: Vec<OutgoingLinks>) -> Self {
        let links = FaultyLinks::new(LinkFaults { damage: 0.0, ..faults }, radio);
        Self { links, damage: faults.damage, outgoing }
    }

    /// The fault that destroys a frame which the channel let through, if one does.
    pub fn destroy(&mut self, from: SensorId, neighbour_index: usize) -> Option<&'static str> {
        let outgoing = &mut self.outgoing[from as usize];
        if self.links.loses(outgoing, neighbour_index) {
            return Some("loss");
        }
        outgoing.draw("damage", self.damage, &mut ChannelOutcome::default()).map(|_| "damage")
    }

    /// How often and how late a frame that the MAC has received reaches the link layer.
    pub fn replicate(&mut self, from: SensorId) -> ChannelOutcome {
        self.links.replicate(&mut self.outgoing[from as usize], 0.0, MAX_PAYLOAD)
    }
}
