//! Turns a recorded run into an HTML report, CSV tables and GeoJSON.
//!
//! Open a [`bettinet_record::Recording`], then call [`report`] or [`export`] on a range of its ticks. Both
//! replay the ticks once, write their files atomically, and list them in a [`Written`].
//!
//! An inner crate of `bettinet`, with no stable API of its own.

mod export;
mod field;
mod page;
mod replay;
mod written;

pub use export::{EXPORT_FILES, EXPORT_FOLDER, export};
pub use field::{FIELD_FILE, FieldWriter};
pub use page::{REPORT_FILE, has_title, is_report, report};
pub use written::Written;
