use crate::error::{Error, Result};
use crate::limits;
use crate::plane::Bounds;

/// Where a grid's cells lie, in its own coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    /// Columns and rows.
    pub size: [u32; 2],
    /// The outer corner of the first cell.
    pub corner: [f64; 2],
    /// From one column and row to the next; the second is negative when the first row is the northern one.
    pub cell: [f64; 2],
}

impl Extent {
    /// The number of cells, unless the header makes no sense or asks for too many.
    pub(super) fn cells(&self) -> Result<usize> {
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
    pub fn point(&self, cells: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.corner[axis] + cells[axis] * self.cell[axis])
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(&[self.corner, self.point(self.size.map(f64::from))])
    }

    pub fn cell_at(&self, point: [f64; 2]) -> Option<u32> {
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
