//! Readers of users' recorded data.

mod entries;
mod hold;
mod names;
mod places;
pub(crate) mod readings;
mod roles;
pub(crate) mod sites;
mod timeline;
