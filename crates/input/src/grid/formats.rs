//! The list of the formats that hold grids.

use super::{ascii, geotiff, netcdf::Series, options::GridOptions, raster::Grid};
use crate::error::Result;
use crate::file::{Format, InputFile};
use crate::text;

/// What a folder or an archive is searched for: the first set, or failing that the second.
pub(super) const ENDINGS: [&[&str]; 2] = [&["asc", "tif", "tiff", "nc", "nc4", "cdf"], &["txt", "grd"]];

/// The grids in one file.
pub(super) enum Contents {
    One(Grid),
    Series(Box<Series>),
}

pub(super) fn open(file: &InputFile, options: &GridOptions, notes: &mut Vec<String>) -> Result<Contents> {
    let (format, bytes) = file.read(&[Format::Text, Format::Tiff, Format::NetCdf])?;
    for (flag, name) in [("--variable", &options.variable), ("--time-axis", &options.time_axis)] {
        if name.is_some() && format != Format::NetCdf {
            return Err(file.error(format!("is no NetCDF file, so `{flag}` does nothing; drop it")));
        }
    }
    match format {
        Format::Tiff => geotiff::read(file, bytes, options.band, notes).map(Contents::One),
        Format::NetCdf => Ok(Contents::Series(Box::new(Series::open(&file.name, bytes, options, notes)?))),
        _ if options.band.is_some_and(|band| band != 1) => Err(file.error("has one band; drop `--band`")),
        _ => ascii::read(file, &text::decode(bytes)).map(Contents::One),
    }
}
