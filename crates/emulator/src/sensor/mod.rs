//! One sensor, the same on both engines.
//!
//! An executor activates a [`Node`]. Its `application` calls the protocol, whose effects the `host` carries out.
//! Below the host lie either `perfect` links, or an `interface` to a medium that takes time (`timed`).

mod activation;
mod application;
mod batch;
mod clock;
mod context;
mod faulty;
mod host;
mod interface;
mod node;
mod perfect;
mod radio;
mod recent;
mod timed;

pub use activation::{Activation, Platform};
pub use application::ProtocolFactory;
pub use batch::{Envelope, TxBatch};
pub use clock::Clock;
pub use faulty::FaultyInterface;
pub use interface::Interface;
pub use node::{Node, NodeFactory, Status};
pub use perfect::PerfectNode;
pub use radio::RadioInterface;
pub use timed::TimedNode;
