//! The box of `--bbox`: west, south, east and north.

use crate::error::{Error, Result};

/// For places on Earth, where the box must be in degrees.
pub(crate) fn check_degrees([west, south, east, north]: [f64; 4]) -> Result<()> {
    if west.abs() <= 180.0 && east.abs() <= 180.0 && south >= -90.0 && north <= 90.0 {
        return Ok(());
    }
    Err(Error::new(
        "`--bbox` is not a box on Earth; give west, south, east and north in degrees, in that order",
    ))
}

/// A box whose west is greater than its east lies across 180 degrees.
pub(crate) fn contains([west, south, east, north]: [f64; 4], [x, y]: [f64; 2]) -> bool {
    let across = if west <= east { (west..=east).contains(&x) } else { x >= west || x <= east };
    across && (south..=north).contains(&y)
}
