//! The link layer: it gets each packet to its neighbour once, in any order, or else says that it gave up.
//!
//! It lies on any MAC that acknowledges unicasts, and repairs only what that leaves undone.
//!
//! - A unicast that the MAC has acknowledged is done. One that the MAC gave up on is offered again after a
//!   random, growing backoff.
//! - The MAC does not acknowledge a broadcast. So each neighbour does, after a short delay in which
//!   acknowledgements gather, and on a frame of its own only if no other leaves. A neighbour that stays silent
//!   gets the packet as a unicast.
//! - After too many failures in a row the sender gives up. Both sides then report the other lost, and found again
//!   when they next hear each other.
//! - A sensor with nothing to say would never notice a death. So in each round it broadcasts one keep-alive, and
//!   then probes the neighbours that it has not heard.

mod fragment;
mod header;
mod keep_alive;
mod layer;
mod mac;
mod packet;
mod peer;
mod policy;
mod ranges;
mod receive;
#[cfg(test)]
mod tests;
mod transmit;

pub(crate) use fragment::{Reassembly, fragment};
pub use header::MAX_PAYLOAD_BYTES;
pub(crate) use layer::{Arrival, Link, LinkEvent};
pub use mac::{MacOutcome, MacRequest};
pub use packet::{Label, MAX_PACKET_BYTES, PacketView};
pub(crate) use packet::{Packet, encode_unfragmented};
pub use policy::{BroadcastTimers, KeepAlive, LinkPolicy};
