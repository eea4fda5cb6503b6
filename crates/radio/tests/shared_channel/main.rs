//! The shared channel with its MACs, as a caller sees it.

mod csma;
mod lpl;
mod properties;
mod support;
