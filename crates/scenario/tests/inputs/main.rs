//! Scenarios, flags and small files of each kind, through the crate's public API.

mod fields;
mod firms;
mod flags;
mod geometry;
mod geotiff;
mod grids;
mod positions;
mod readings;
mod scenario_files;
mod spellings;
mod support;
