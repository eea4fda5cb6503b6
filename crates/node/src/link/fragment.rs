//! Cuts a long message into packets, and puts it together again.

use super::packet::{self, MAX_PACKET_BYTES, PacketView};
use crate::{
    Moment,
    codec::{self, Bytes},
};
use alloc::{collections::BTreeMap, vec::Vec};
use bettinet_topology::SensorId;

/// Five numbers of at most five bytes each leave this much of a packet for a fragment.
const FRAGMENT_BYTES: usize = MAX_PACKET_BYTES - 25;
/// Without retries some messages never complete, and are dropped after this many ticks.
const TICKS_KEPT: u32 = 8;

/// The packets of an encoded message that is too long for one.
pub fn fragment(sent: Moment, serial: u32, message: &[u8]) -> impl Iterator<Item = Bytes> {
    let fragments = message.len().div_ceil(FRAGMENT_BYTES) as u32;
    (0u32..).zip(message.chunks(FRAGMENT_BYTES)).map(move |(index, fragment)| {
        let mut packet = Bytes::new();
        packet::append_header(sent, fragments, &mut packet);
        codec::append_header(&(serial, index), &mut packet);
        packet.extend_from_slice(fragment);
        packet
    })
}

/// Long messages of which some fragments have come.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Reassembly(Vec<PartialMessage>);

#[derive(Clone, PartialEq, Eq, Hash)]
struct PartialMessage {
    sender: SensorId,
    serial: u32,
    tick: u32,
    fragments: BTreeMap<u32, Vec<u8>>,
}

impl Reassembly {
    /// Takes a fragment, and returns the message if it was the last one missing.
    pub fn add(&mut self, sender: SensorId, packet: &PacketView) -> Option<Vec<u8>> {
        let ((serial, index), fragment) = codec::decode::<(u32, u32)>(packet.body)?;
        let tick = packet.sent.tick;
        self.0.retain(|partial| tick.saturating_sub(partial.tick) < TICKS_KEPT);
        let known = self.0.iter().position(|partial| partial.sender == sender && partial.serial == serial);
        let position = known.unwrap_or(self.0.len());
        if known.is_none() {
            self.0.push(PartialMessage { sender, serial, tick, fragments: BTreeMap::new() });
        }
        let fragments = &mut self.0[position].fragments;
        fragments.insert(index, fragment.to_vec());
        if fragments.len() != packet.fragments as usize {
            return None;
        }
        Some(self.0.swap_remove(position).fragments.into_values().flatten().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn a_long_message_goes_as_short_packets_and_arrives_in_any_order() {
        let message: Vec<u8> = (0..=255).cycle().take(1000).collect();
        let latest = Moment { tick: u32::MAX, slot: u32::MAX };
        let packets: Vec<Bytes> = fragment(latest, u32::MAX, &message).collect();
        assert!(packets.iter().all(|packet| packet.len() <= MAX_PACKET_BYTES));

        let mut reassembly = Reassembly::default();
        let mut arrived = Vec::new();
        for packet in packets.iter().rev() {
            arrived.extend(reassembly.add(3, &PacketView::parse(packet).unwrap()));
        }
        assert_eq!(arrived, [message]);
    }

    #[test]
    fn damaged_packets_are_refused_or_taken_without_a_panic() {
        let mut random = Random::new(1);
        let mut completed = 0;
        for _ in 0..20_000 {
            let byte = |_| [random.bits() as u8, random.up_to(4) as u8, 253][random.up_to(2) as usize];
            let bytes: Vec<u8> = (0..24).map(byte).collect();
            let message = PacketView::parse(&bytes).and_then(|packet| Reassembly::default().add(0, &packet));
            completed += usize::from(message.is_some());
        }
        assert!((1..20_000).contains(&completed));
    }
}
