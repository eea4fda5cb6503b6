//! Readings that are still coming. `docs/streams.md` has the rules.
//!
//! [`LineSplitter`] cuts bytes into lines. A [`ReadingStream`] takes lines or a broker's messages, reads them
//! as `json` or as `rows` of a table, and hands them to the `ticker`, which says when a tick has ended.
//! Nothing here waits or reads a clock to do so: time is an argument.

mod cells;
mod columns;
mod decoder;
mod json;
mod kept;
mod ledger;
mod lines;
mod opening;
mod options;
mod pace;
mod reading;
mod reading_stream;
mod rows;
mod ticker;
mod topics;

pub use kept::{KEPT_FILE, KeptReadings};
pub use lines::{Line, LineSplitter};
pub use options::{Lateness, StreamOptions, StreamSettings};
pub use reading_stream::{Message, ReadingStream, StreamTick};

/// The name that stands for standard input among the files of readings.
pub const STANDARD_INPUT: &str = "-";
