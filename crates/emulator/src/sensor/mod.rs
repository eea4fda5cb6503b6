//! One sensor, the same on both engines: a node, and what the emulator puts round it.
//!
//! An executor activates a [`Sensor`]. Its node reads and writes a `board`, which counts and traces all that it
//! does. Unless links are perfect, it also has `hardware`: a crystal, a battery, and an `interface` to the medium.

mod activation;
mod batch;
mod board;
mod crystal;
mod faulty;
mod hardware;
mod host;
mod interface;
mod radio;
mod recent;
mod traffic;

pub use activation::{Activation, Platform};
pub use batch::{Envelope, TxBatch};
pub use crystal::Crystal;
pub use faulty::FaultyInterface;
pub use hardware::{Hardware, ProtocolFactory};
pub use host::{Sensor, SensorFactory, Status};
pub use interface::Interface;
pub use radio::RadioInterface;
