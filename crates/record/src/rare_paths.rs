//! Paths of the emulator that few runs reach. They are counted for the coverage of `stress`, and not stored.

pub const FRAGMENTED: &str = "message of several frames";
/// An actor found enough items in its inbox to fill one of the default capacity.
pub const FULL_BATCH: &str = "full batch on actors";
