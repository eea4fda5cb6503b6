//! Emulates sensor networks that track the shape of a spreading thing, and checks them every tick.
//!
//! Most users want the `bettinet` command. This library is for running a protocol of your own on the
//! same engines, links and collector: implement [`Protocol`], wrap it in a [`Firmware`], and hand that
//! to [`command_line`] or to an [`Emulation`].
//!
//! ```
//! use bettinet::{Emulation, Firmware, Network, Sample, Verdict, settings::Settings};
//!
//! let settings = Settings::default();
//! let census = Firmware::built_in(&settings.protocol);
//! let mut emulation = Emulation::start(Network::hex(4, 4), &census, &settings)?;
//!
//! // The six neighbours of sensor 5 turn on: one region with one hole.
//! let tick = emulation.step(Sample::new(vec![1, 2, 4, 6, 9, 10]))?;
//! assert_eq!((tick.betti, tick.verdict), ((1, Some(1)), Verdict::Ok));
//! assert!(emulation.finish().passed());
//! # Ok::<(), bettinet::Error>(())
//! ```
#![warn(missing_docs)]

pub use bettinet_emulator::{BadSetting, Emulation, Error, Evidence, Firmware, Sample};
pub use bettinet_node::{
    BaseStation, Claims, Context, Event, Held, History, Knowledge, Message, Moment, Protocol, RegionId,
    Report,
};
pub use bettinet_record::{
    Change, ChangeKind, EventRecord, Messages, RegionRecord, SinkRecord, Summary, TickRecord, Verdict,
};
pub use bettinet_topology::{Counts, EventType, Network, SensorId};

/// How an [`Emulation`] runs: the sections of a scenario file, as values.
pub mod settings {
    pub use bettinet_emulator::settings::{
        Chip, ClockSettings, Engine, EngineSettings, EventRegions, FaultSettings, MacName, Order,
        ProtocolName, ProtocolSettings, RadioSettings, SensorRef, Settings,
    };
}

mod cli;

/// Runs the whole `bettinet` command line on this process's arguments.
///
/// With `own`, the commands `run` and `stress` use that protocol, and `compare` sets it beside the
/// built-in ones.
pub fn command_line(own: Option<Firmware>) -> std::process::ExitCode {
    cli::main(own)
}
