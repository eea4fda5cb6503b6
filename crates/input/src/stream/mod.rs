//! Readings that are still coming. `docs/streams.md` has the rules.
//!
//! [`LineSplitter`] cuts bytes into lines. A [`ReadingStream`] takes lines or a broker's messages, reads them
//! as `json` or as `rows` of a table, and sorts them into `windows` of time, one for each tick.
//! A `writer` keeps each tick's readings, from which a `reader` replays or resumes the stream.
//! Nothing here waits: how much real time has passed is an argument.

mod cells;
mod columns;
mod decoder;
mod json;
mod lines;
mod options;
mod qualifiers;
mod reader;
mod reading;
mod reading_stream;
mod rejections;
mod repeats;
mod resumption;
mod rows;
mod start;
mod timing;
mod topics;
mod windows;
mod writer;

#[cfg(test)]
mod tests;

pub use lines::{Line, LineSplitter};
pub use options::{Lateness, StreamOptions, StreamSettings};
pub use reader::ReadingsReader;
pub use reading::Cause;
pub use reading_stream::{Message, ReadingStream, StreamTick};
pub use resumption::JournalEntry;
pub use topics::TOPIC;
pub use writer::{READINGS_FILE, ReadingsWriter};

/// The name that stands for standard input among the files of readings.
pub const STANDARD_INPUT: &str = "-";
