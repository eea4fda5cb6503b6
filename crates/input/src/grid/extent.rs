use crate::crs::Crs;
use crate::error::{Error, Result};
use crate::plane::Bounds;
use crate::{bbox, limits};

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

    /// The cells whose centres lie in `bbox`, which is in degrees if there is a `crs`.
    ///
    /// On a grid round the whole Earth they may run past its edge in x, and go on at the other.
    pub fn cropped(&self, bbox: [f64; 4], crs: Option<&Crs>) -> Result<Self> {
        let area = match crs {
            Some(crs) => {
                bbox::check_degrees(bbox)?;
                crs.bounds_of(bbox, self.bounds().middle()[0])
            }
            None => Bounds { low: [bbox[0], bbox[1]], high: [bbox[2], bbox[3]] },
        };
        let mut first = [0.0; 2];
        let mut size = [0; 2];
        for axis in 0..2 {
            let count = f64::from(self.size[axis]);
            let [a, b] =
                [area.low, area.high].map(|edge| (edge[axis] - self.corner[axis]) / self.cell[axis] - 0.5);
            // A centre on the box's edge counts, whatever rounding does to it.
            let mut start = (a.min(b) - 1e-6).ceil();
            let mut end = (a.max(b) + 1e-6).floor() + 1.0;
            if axis == 1 || !self.circles_earth(crs) {
                start = start.max(0.0);
                end = end.min(count);
            }
            first[axis] = start;
            size[axis] = (end - start).min(count) as u32;
        }
        if size.contains(&0) || area.low[0] > area.high[0] {
            let Bounds { low, high } = self.bounds();
            let corners =
                [low, high].map(|corner| crs.and_then(|crs| crs.to_degrees(corner)).unwrap_or(corner));
            let [[west, south], [east, north]] = corners;
            return Err(Error::new(format!(
                "no cell lies in `--bbox`; the grid spans about {west:.2},{south:.2},{east:.2},{north:.2}"
            )));
        }
        Ok(Self { size, corner: self.point(first), cell: self.cell })
    }

    fn circles_earth(&self, crs: Option<&Crs>) -> bool {
        let width = (f64::from(self.size[0]) + 0.5) * self.cell[0].abs();
        crs.and_then(Crs::period).is_some_and(|period| width > period)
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
