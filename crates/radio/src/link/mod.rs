//! The link layer: fragments, sequence numbers, acknowledgements and lost neighbours.
//!
//! Each packet is delivered once, in any order, unless the sender gives up on the neighbour. Then both
//! sides report the other lost, and found again when they next hear each other.

mod arq;
#[cfg(test)]
mod arq_tests;
mod event;
mod fragment;
mod packet;
mod repair;
mod window;

pub use arq::{Arq, ArqOutput, FirstNumbers, RetryPolicy};
pub use event::{Arrival, LinkEvent};
pub use fragment::{Reassembly, fragment};
pub use packet::{Label, MAX_PACKET_BYTES, Packet, PacketView, encode_unfragmented};
pub use repair::{MacOutcome, MacRequest, RepairLink, RepairPolicy};
