//! What a run yields, and how it is stored. `docs/records.md` describes the files.

mod reader;
mod run;
mod summary;
mod tick;
mod totals;
mod writer;

pub use reader::{Recording, Ticks};
pub use run::{FORMAT, NETWORK_FILE, RUN_FILE, RecordError, Run, TICKS_FILE};
pub use summary::{Busiest, Energy, InitCost, Load, Summary, TraceSummary};
pub use tick::{EventRecord, Messages, RegionRecord, SensorRow, TickRecord, Verdict};
pub(crate) use totals::Totals;
pub use writer::Recorder;
