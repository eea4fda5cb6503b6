//! Turns a recorded run into an HTML report, CSV tables and GeoJSON.
//!
//! Open a [`bettinet_record::Recording`], then call [`report`] or [`export`] on an [`Excerpt`] of it. Both
//! replay the ticks once, write their files atomically, and list them in a [`Written`].
//!
//! An inner crate of `bettinet`, with no stable API of its own.

mod excerpt;
mod export;
mod field;
mod labels;
mod page;
mod plane;
mod replay;
mod written;

pub use excerpt::Excerpt;
pub use export::{EXPORT_FILES, EXPORT_FOLDER, export};
pub use field::{FIELD_FILE, FieldWriter};
pub use labels::Labels;
pub use page::{Backdrop, REPORT_FILE, Tiles, has_title, is_report, report};
pub use written::Written;
