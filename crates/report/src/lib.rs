//! Turns a recorded run into an HTML report, CSV tables and GeoJSON.
//!
//! An inner crate of `bettinet`, with no stable API of its own.

mod draft;
mod export;
mod field;
mod lineage;
mod page;
mod replay;

pub use export::{EXPORT_FILES, EXPORT_FOLDER, export};
pub use field::{FIELD_FILE, FieldWriter};
pub use page::{REPORT_FILE, report};

use std::path::PathBuf;

/// What a report or an export made.
pub struct Written {
    /// Each file, with a few words on what it holds.
    pub files: Vec<(PathBuf, String)>,
    /// What was thinned, missing or doubtful.
    pub notes: Vec<String>,
}
