//! Rasters, and series of them.

mod ascii;
mod crs;
mod extent;
mod formats;
mod frames;
mod geokeys;
mod geotiff;
mod options;
mod raster;

pub use crs::Crs;
pub use extent::Extent;
pub use frames::Frames;
pub use options::GridOptions;
pub use raster::Grid;
