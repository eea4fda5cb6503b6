//! Runs sensors and checks them.
//!
//! [`Emulation::start`] deploys a [`Firmware`] on a network and runs Init. Each [`Emulation::step`] runs and
//! checks one tick, and [`Emulation::finish`] sums up. Behind these calls the *broadcaster* wakes the sensors, an
//! *executor* (tokio tasks, or the simulator) carries what they send, and the *collector* gives the verdict.
//!
//! | Folder | Its job |
//! |---|---|
//! | `settings` | The scenario's sections, and what is refused in them |
//! | `deployment` | Puts the parts together. `help` is all that an idealised node is told beyond its configuration |
//! | `world` | True time, readings, power and outages |
//! | `sensor` | A node, with the board and hardware that the emulator gives it |
//! | `shared_radio` | The one owner of the air |
//! | `engine` | Runs the sensors, and carries their frames |
//! | `broadcaster` | Starts ticks, and moves virtual time |
//! | `monitor` | Counts and traces |
//! | `collector` | Checks each tick against the ground truth |
//!
//! # One message, from sensor to sensor
//!
//! 1. Sensor A's reading flips. The broadcaster sets it in the `world`, and has the engine wake A.
//! 2. A's node lets the protocol sample, and the protocol calls `Context::send`. The node encodes the message as a
//!    packet, or as several fragments.
//! 3. What lies below was chosen once, in `deployment::medium`:
//!    - On perfect links the packet goes into A's batch as it is (`sensor::board`).
//!    - On faulty links the node's link layer numbers it, the MAC adds a checksum, and the medium loses, damages
//!      or delays the frame (`sensor::faulty`). What is left goes into the batch.
//!    - On the shared radio the link layer hands it to A's MAC (`sensor::radio`). That runs with the channel, which
//!      decides who hears the frame.
//! 4. The engine puts the batch, or the channel's report, into B's bounded inbox, and B takes it.
//! 5. Where links take time, B's interface keeps the frame until it is due (`sensor::hardware`). The broadcaster
//!    moves virtual time there once all inboxes are empty.
//! 6. B's node catches up to the packet's tick and slot, decodes it, and calls `Protocol::receive`.
//! 7. When nothing is left to do, the broadcaster hands what sensors hold to the collector.
//!
//! An inner crate of `bettinet`, which re-exports its stable part.

mod broadcaster;
mod collector;
mod deployment;
mod emulation;
mod engine;
mod error;
mod firmware;
mod monitor;
mod options;
mod sample;
mod sensor;
pub mod settings;
mod shared_radio;
mod world;

pub use collector::{Audit, Evidence, NodeReport};
pub use emulation::Emulation;
pub use error::Error;
pub use firmware::Firmware;
pub use monitor::{Inspection, RecentMessage};
pub use options::Options;
pub use sample::Sample;
pub use settings::BadSetting;
