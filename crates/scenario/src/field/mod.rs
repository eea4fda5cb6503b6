//! What the sensors sense, tick by tick.

mod blobs;
pub(crate) mod burn;
mod heard;
mod hold;
mod noise;
mod recorded;
pub(crate) mod scripted;
mod stream;
mod streamed;
mod switch;
mod wildfire;

pub(crate) use blobs::Blobs;

pub(crate) use hold::SampleAndHold;
pub(crate) use noise::Noise;
pub(crate) use recorded::Recorded;
pub use stream::Field;
pub use streamed::StreamField;
pub(crate) use switch::Switch;
pub(crate) use wildfire::Wildfire;
