//! Plane geometry.

use std::cmp::Ordering;

/// Top to bottom, then left to right, as a hex grid is numbered.
pub fn sweep_order(a: &[f64; 2], b: &[f64; 2]) -> Ordering {
    b[1].total_cmp(&a[1]).then(a[0].total_cmp(&b[0]))
}

/// A rectangle along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub low: [f64; 2],
    pub high: [f64; 2],
}

impl Bounds {
    pub fn of(points: &[[f64; 2]]) -> Self {
        let extreme = |pick: fn(f64, f64) -> f64| {
            [0, 1].map(|axis| points.iter().map(|point| point[axis]).reduce(pick).unwrap_or(0.0))
        };
        Self { low: extreme(f64::min), high: extreme(f64::max) }
    }

    pub fn middle(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.low[axis].midpoint(self.high[axis]))
    }
}
