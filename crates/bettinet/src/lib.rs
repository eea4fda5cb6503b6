//! Emulates sensor networks that track the shape of a spreading thing, and checks them every tick.
//!
//! Most users want the `bettinet` command. This library is for running a protocol of your own on the
//! same engines, links and collector.
#![warn(missing_docs)]

pub use bettinet_emulator::{
    BadSetting, Emulation, Error, Firmware, Sample,
    record::{EventRecord, Messages, RegionRecord, Summary, TickRecord, Verdict},
    settings,
};
pub use bettinet_protocol::{Claims, Context, Event, Held, History, Message, Moment, Protocol, RegionId};
pub use bettinet_topology::{Counts, EventType, Network, SensorId};

mod cli;

/// Runs the whole `bettinet` command line on this process's arguments.
///
/// With `own`, the commands `run` and `stress` use that protocol, and `compare` sets it beside the
/// built-in ones.
pub fn command_line(own: Option<Firmware>) -> std::process::ExitCode {
    cli::main(own)
}
