//! Tells a grid's format from its first bytes.

use super::{ascii, geotiff, raster::Grid};
use crate::error::{Error, Result};
use crate::text;
use std::path::Path;

/// The endings of the files that a folder of frames is searched for.
pub(super) const ENDINGS: [&str; 3] = ["asc", "tif", "tiff"];

impl Grid {
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let bytes = text::read_bytes(path)?;
        let mut grid = match bytes[..] {
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => {
                geotiff::parse(&bytes).map_err(|error| Error::at(&name, error))?
            }
            _ => ascii::parse(
                &text::decode(bytes).map_err(|problem| {
                    Error::at(&name, format!("{problem}; grids are ESRI ASCII or GeoTIFF"))
                })?,
                &name,
            )?,
        };
        let sidecar =
            ["prj", "PRJ"].map(|ending| path.with_extension(ending)).into_iter().find(|path| path.is_file());
        if let (None, Some(sidecar)) = (&grid.crs, sidecar) {
            grid.crs = Some(text::read(&sidecar)?);
        }
        Ok(grid)
    }
}
