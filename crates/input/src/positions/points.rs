//! Which coordinate comes first, where one column holds both.

use super::options::{Coordinates, PositionOptions};
use crate::error::Result;
use crate::table::point::{self, SplitPoints};
use crate::table::titles::{LATITUDE, LONGITUDE};
use crate::table::{Table, angle};

fn could_be(table: &Table, column: usize, axis: usize) -> bool {
    let fits = |(degrees, named): (f64, Option<usize>)| {
        degrees.abs() <= [360.0, 90.0][axis] && named.is_none_or(|named| named == axis)
    };
    table.column(column).filter_map(angle::parse).all(fits)
}

/// Points are degrees if they can be, unless all are whole numbers or the title says `x`.
pub(super) fn are_degrees(table: &Table, [x, y]: [usize; 2]) -> bool {
    let Some(points) = table.points.iter().find(|points| points.parts.contains(&x)) else { return false };
    let mut numbers = table.column(x).chain(table.column(y)).filter_map(angle::parse);
    let has_fractions = numbers.any(|(degrees, _)| degrees.fract() != 0.0);
    could_be(table, x, 0)
        && could_be(table, y, 1)
        && has_fractions
        && !table.mentions(points.column, &["x", "xy"])
}

/// The columns of x and y; `None` if no column holds points.
pub(super) fn find(table: &Table, options: &PositionOptions) -> Result<Option<[usize; 2]>> {
    let Some(&SplitPoints { column, parts: [first, second] }) = table.points.first() else { return Ok(None) };
    let flags = |x: usize, y: usize| {
        format!("`--x-column '{}' --y-column '{}'`", table.reference(x), table.reference(y))
    };
    if let Some(other) = table.points.get(1) {
        let labels = [column, other.column].map(|column| table.label(column)).join(" or ");
        return Err(table.error(format!(
            "the positions could be in {labels}; name the parts of one, as in {}",
            flags(first, second)
        )));
    }
    let title = table.words(column).concat();
    let place_of = |words: &[&str]| words.iter().filter_map(|word| title.find(word)).min();
    let x_first = [first, second];
    let y_first = [second, first];
    if table.column(column).any(|cell| point::well_known_text(cell).is_some()) {
        return Ok(Some(x_first));
    }
    if let (Some(longitude), Some(latitude)) = (place_of(LONGITUDE), place_of(LATITUDE)) {
        return Ok(Some(if longitude < latitude { x_first } else { y_first }));
    }
    let is_planar = options.coordinates == Some(Coordinates::Planar);
    match [x_first, y_first].map(|columns| !is_planar && are_degrees(table, columns)) {
        [true, true] => Err(table.error(format!(
            "either number in {} could be the latitude; add {} if it is the first, {} if the second, or `--coordinates planar`",
            table.label(column),
            flags(second, first),
            flags(first, second)
        ))),
        [false, true] => Ok(Some(y_first)),
        _ => Ok(Some(x_first)),
    }
}
