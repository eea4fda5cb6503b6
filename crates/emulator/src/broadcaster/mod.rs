//! Sends the ticks, ends slots when the network is quiet, and moves virtual time.
//!
//! It wakes only sensors whose reading changed or that asked, so a tick costs what happens in it.
//! A wake carries nothing: the sensor then reads its own clock and its own reading.

mod node_table;
mod ticks;
mod timer_queue;

pub use ticks::{Broadcaster, Pacing};
