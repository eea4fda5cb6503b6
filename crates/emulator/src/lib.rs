//! Runs sensors and checks them.
//!
//! [`Emulation::start`] deploys a [`Firmware`] on a network and runs Init. Each [`Emulation::step`] runs and
//! checks one tick, and [`Emulation::finish`] sums up. Behind these calls the *broadcaster* wakes the sensors, an
//! *executor* (tokio tasks, or the simulator) carries what they send, and the *collector* gives the verdict.
//!
//! # One message, from sensor to sensor
//!
//! 1. Sensor A's reading flips. The broadcaster (`broadcaster`) sets it in the `environment`, and has the
//!    executor (`engine`) wake A.
//! 2. A's node lets the protocol sample (`sensor::application`), and the protocol calls `Context::send`.
//! 3. The host (`sensor::host`) encodes the message as a packet, or as several fragments, and hands it down.
//! 4. What lies below was chosen once, in `medium`:
//!    - On perfect links (`sensor::perfect`) the packet goes into A's batch as it is.
//!    - On faulty links (`sensor::faulty`) the link layer numbers it, the MAC adds a checksum, and the medium
//!      loses, damages or delays the frame. What is left goes into the batch.
//!    - On the shared radio (`sensor::radio`) the link layer numbers it and hands it to A's MAC. That runs
//!      with the channel (`shared_radio`), which decides who hears the frame.
//! 5. The executor puts the batch, or the channel's report, into B's bounded inbox, and B's node takes it.
//! 6. Where links take time (`sensor::timed`), B keeps the frame until it is due. The broadcaster moves
//!    virtual time there once all inboxes are empty. The frame then climbs B's MAC and link layer.
//! 7. B's application catches up to the packet's tick and slot, decodes it, and calls `Protocol::receive`.
//! 8. When nothing is left to do, the broadcaster hands what sensors hold to the collector (`collector`).
//!
//! An inner crate of `bettinet`, which re-exports its stable part.

mod audit;
mod base_station;
mod broadcaster;
mod collector;
mod deliveries;
mod deployment;
mod design;
mod emulation;
mod engine;
mod environment;
mod error;
mod executor;
mod failures;
mod firmware;
mod help;
mod inspection;
mod loss_limit;
mod mac_service;
mod medium;
mod memory;
mod observation;
mod observer;
mod options;
mod outages;
mod sample;
mod sensor;
pub mod settings;
mod shared_radio;
mod stats;
mod supervisor;
mod time;
mod validate;

pub use audit::{Audit, NodeReport};
pub use collector::Evidence;
pub use emulation::Emulation;
pub use error::Error;
pub use firmware::Firmware;
pub use inspection::{Inspection, RecentMessage};
pub use options::Options;
pub use sample::Sample;
pub use validate::BadSetting;
