//! Scenarios, flags and small files of each kind, through the crate's public API.

mod downloads;
mod fields;
mod firms;
mod flags;
mod frame_order;
mod geometry;
mod geotiff;
mod grids;
mod json_records;
mod loggers;
mod marks;
mod netcdf;
mod packed;
mod point_files;
mod positions;
mod qualifiers;
mod readings;
mod repeats;
mod scenario_files;
mod spellings;
mod support;
mod times;
