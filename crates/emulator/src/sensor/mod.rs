//! The host of one sensor, the same on both engines. It feeds a protocol and carries out its effects.

mod burst;
mod desk;
mod inspection;
mod node;
mod observe;
mod on_air;
mod port;
mod program;

pub use burst::{Burst, Envelope, Letter};
pub use desk::{Desk, Status};
pub use inspection::{Inspection, RecentMessage};
pub use node::{Bench, Node, Notice};
