//! Finds users' files in folders and archives, and unpacks them within the limits.

mod contents;
mod listing;

mod signature;

pub(crate) use contents::InputFile;
pub use contents::read_text;
pub(crate) use listing::list;
pub(crate) use signature::Format;
