//! What a run yields, and how it is stored. `docs/records.md` describes the files.
//!
//! A run yields one [`TickRecord`] per tick, and [`Totals`] adds them up to a [`Summary`]. Its [`Tally`] gives
//! the verdict on the whole run. A [`ChangeFinder`] says what became of the regions in each tick.
//!
//! - To write a record: [`RecordFolder::lock`], [`Recorder::start`], [`Recorder::write`] each tick, and
//!   [`Recorder::finish`]. A [`trace::Tracer`] writes the messages beside it.
//! - To read one: [`Recording::open`], then [`Recording::ticks`]. [`trace::Entries`] reads the messages.
//!
//! An inner crate of `bettinet`, which re-exports its stable part.

mod atomic_file;
mod capture;
mod changes;
mod components;
mod energy;
mod folder;
mod lineage;
mod radio;
pub mod rare_paths;
mod reader;
mod routes;
mod run;
mod shard;
mod sink;
mod stream;
mod summary;
mod tally;
pub mod text;
mod tick;
mod totals;
pub mod trace;
mod true_regions;
mod writer;

pub use atomic_file::{AtomicFile, replace_file};
pub use capture::Capture;
pub use changes::{Change, ChangeFilter, ChangeFinder, ChangeKind, Place, RegionSize, RegionSource};
pub use folder::RecordFolder;
pub use lineage::{Lineage, LineageId};
pub use radio::{RadioLoad, RadioRecord, RadioSummary};
pub use reader::{Recording, Ticks};
pub use routes::Routes;
pub use run::{FORMAT, NETWORK_FILE, RUN_FILE, RecordError, Run, TICKS_FILE};
pub use shard::Shard;
pub use sink::{SinkEvent, SinkRecord, SinkSummary};
pub use stream::StreamSummary;
pub use summary::{Busiest, Energy, InitCost, Load, REGION_IDS, Summary, TraceSummary};
pub use tally::{Status, Tally};
pub use tick::{EventRecord, Messages, RegionRecord, SensorRow, TickRecord, Verdict};
pub use totals::Totals;
pub use true_regions::TrueRegions;
pub use writer::Recorder;
