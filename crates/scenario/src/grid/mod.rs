//! Rasters: ESRI ASCII grids and GeoTIFFs.

mod ascii;
mod crs;
mod geokeys;
mod geotiff;
mod probes;

pub(crate) use probes::Probes;

use crate::error::{Error, Result};
use crate::layout::Bounds;
use crate::{limits, text};
use std::path::Path;

/// Where a grid's cells lie, in its own coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    /// Columns and rows.
    pub size: [u32; 2],
    /// The outer corner of the first cell.
    pub corner: [f64; 2],
    /// From one column and row to the next; the second is negative when the first row is the northern one.
    pub cell: [f64; 2],
}

impl Extent {
    /// The number of cells, unless the header makes no sense or asks for too many.
    fn cells(&self) -> Result<usize> {
        let [columns, rows] = self.size.map(f64::from);
        let is_sound = self.corner.iter().all(|along| along.abs() < 1e15)
            && self.cell.iter().all(|step| (1e-12..1e12).contains(&step.abs()));
        if !is_sound || columns * rows == 0.0 {
            return Err(Error::new(
                "the header gives no cells, or an impossible corner or cell size; correct it",
            ));
        }
        limits::check(
            columns * rows,
            limits::CELLS,
            "cells",
            "crop or thin the grid, as with `gdal_translate -outsize`",
        )?;
        Ok((columns * rows) as usize)
    }

    /// The point that lies this many columns and rows from the corner.
    fn point(&self, cells: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.corner[axis] + cells[axis] * self.cell[axis])
    }

    fn bounds(&self) -> Bounds {
        Bounds::of(&[self.corner, self.point(self.size.map(f64::from))])
    }

    fn cell_at(&self, point: [f64; 2]) -> Option<u32> {
        let along = |axis: usize| {
            let cells = (point[axis] - self.corner[axis]) / self.cell[axis];
            (0.0..=f64::from(self.size[axis]))
                .contains(&cells)
                .then(|| (cells as u32).min(self.size[axis] - 1))
        };
        Some(along(1)? * self.size[0] + along(0)?)
    }

    /// Whether the two differ by no more than a header's rounding.
    pub fn matches(&self, other: &Self) -> bool {
        let is_near = |cells| {
            (0..2).all(|axis| {
                (self.point(cells)[axis] - other.point(cells)[axis]).abs() < self.cell[axis].abs() / 20.0
            })
        };
        self.size == other.size && is_near([0.0; 2]) && is_near(self.size.map(f64::from))
    }
}

pub(crate) struct Grid {
    pub extent: Extent,
    /// Row by row; NaN where there is no data.
    cells: Vec<f64>,
    /// The coordinate system, if the file names one: an EPSG code, a PROJ string or WKT.
    crs: Option<String>,
}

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

    pub fn value(&self, cell: u32) -> Option<f64> {
        self.cells.get(cell as usize).copied().filter(|value| value.is_finite())
    }
}
