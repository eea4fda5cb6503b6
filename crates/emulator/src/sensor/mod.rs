//! The host of one sensor, the same on both engines. It feeds a protocol and carries out its effects.

mod burst;
mod desk;
mod inspection;
mod node;
mod observe;
mod on_air;
mod port;

pub use burst::{Burst, Envelope};
pub use desk::{Desk, Status};
pub use inspection::{Inspection, RecentMessage};
pub use node::{Bench, Node};
