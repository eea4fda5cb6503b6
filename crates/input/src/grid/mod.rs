//! Rasters, and series of them.

mod ascii;
mod extent;
mod formats;
mod frame_order;
mod frames;
mod geokeys;
mod geotiff;
mod netcdf;
mod options;
mod raster;
mod sidecars;
mod tiff_bands;

pub use extent::Extent;
pub use frames::Frames;
pub use options::GridOptions;
pub use raster::Grid;
