//! Readers of users' recorded data.

pub(crate) mod arrival;
mod burn;
mod detections;
mod entries;
mod filter;
pub(crate) mod firms;
pub(crate) mod frames;
mod hold;
mod names;
mod places;
pub(crate) mod readings;
mod roles;
pub(crate) mod sites;
mod timeline;
