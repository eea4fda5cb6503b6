//! The link layer over an 802.15.4 MAC. It repairs only what the MAC leaves undone.
//!
//! - A unicast that the MAC has acknowledged is done. One that the MAC gave up on is offered again after a
//!   random, growing backoff.
//! - The MAC does not acknowledge a broadcast. So each neighbour does, after a short delay in which
//!   acknowledgements gather, and on a frame of its own only if no other leaves. A neighbour that stays silent
//!   gets the packet as a unicast.
//! - Only silence on a clear channel counts towards giving up on a neighbour.

mod header;
mod layer;
mod peer;
mod policy;
mod ranges;
#[cfg(test)]
mod tests;

pub use layer::{MacOutcome, MacRequest, RepairLink};
pub use policy::RepairPolicy;
