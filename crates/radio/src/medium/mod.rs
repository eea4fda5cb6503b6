//! What becomes of a frame between its sender and its receivers.

mod added_faults;
mod delay_line;
mod faulty;
mod link_faults;
mod shared;

pub use added_faults::AddedFaults;
pub use delay_line::DelayLine;
pub use faulty::{ChannelOutcome, FaultyLinks, OutgoingLinks, Replica};
pub use link_faults::LinkFaults;
pub use shared::{
    AirFrame, Confirm, Counters, Interferer, LossCause, Observer, Request, SharedChannel, TooDense, Usage,
};
