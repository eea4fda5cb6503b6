//! Follows a topic of an MQTT 3.1.1 broker, and publishes to one. It knows nothing of what messages mean.
//!
//! An [`Address`] and an [`Access`] make a [`Broker`]. A [`Subscriber`] and a [`Publisher`] each have a
//! connection and a thread of their own, so that neither can hold the other up, and each reconnects by itself.
//! A [`Spool`] keeps what is acknowledged but not yet saved, and [`Losses`] tells when messages may be missing.
//!
//! An inner crate of `bettinet`, with no stable API of its own.

mod address;
mod backoff;
mod broker;
mod connection;
mod error;
mod inbox;
mod losses;
mod publisher;
mod session;
mod spool;
mod subscriber;
mod tls;

pub use address::{Address, refuse_password};
pub use broker::{Access, Broker};
pub use error::Error;
pub use inbox::{Event, Message};
pub use losses::{Loss, Losses};
pub use publisher::Publisher;
pub use spool::{SPOOL_FILES, Spool};
pub use subscriber::{Grant, Subscriber, Subscription};
