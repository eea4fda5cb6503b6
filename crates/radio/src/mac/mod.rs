//! Medium access control: when a frame is sent.

pub mod immediate;
