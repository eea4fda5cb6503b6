//! Series of grids in NetCDF files, classic and version 4, by the CF conventions.

mod axes;
mod cf_time;
mod dataset;
mod dimensions;
mod grid_mapping;
mod moments;
mod series;

pub(super) use cf_time::Moment;
pub(super) use series::Series;
