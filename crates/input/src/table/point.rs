//! A position in one cell: `41.6, -120.16`, `(41.6; -120.16)`, `41°36'N, 120°10'W` or `POINT (-120.16 41.6)`.

use super::{Table, angle, kind::Kind, number};
use crate::error::Result;

/// The two coordinates, as they are written.
pub(crate) fn parts(cell: &str) -> Option<[&str; 2]> {
    if let Some(inner) = well_known_text(cell) {
        let mut numbers = inner.split_whitespace();
        return Some([numbers.next()?, numbers.next()?])
            .filter(|pair| pair.iter().all(|part| part.parse::<f64>().is_ok()));
    }
    let inner = cell.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
    let (first, second) = inner.unwrap_or(cell).split_once([',', ';'])?;
    // `41,6` is one number, and `4, 12` may be any list.
    let is_coordinate = |part: &&str| !part.contains([',', ';']) && angle::parse(part).is_some();
    let pair = [first.trim(), second.trim()];
    let is_marked = inner.is_some()
        || pair.iter().all(|part| part.contains(['.', '°']))
        || second.starts_with(' ') && cell.contains('.');
    (is_marked && pair.iter().all(is_coordinate)).then_some(pair)
}

/// What stands in the brackets of a point in WKT, which has x first.
pub(crate) fn well_known_text(cell: &str) -> Option<&str> {
    let (kind, rest) = cell.split_once('(')?;
    let kind = kind.rsplit(';').next()?.trim_end_matches([' ', 'Z', 'z', 'M', 'm']);
    rest.strip_suffix(')').filter(|_| kind.eq_ignore_ascii_case("point"))
}

/// A column of points, and the two columns that were made of it.
#[derive(Clone, Copy)]
pub(crate) struct SplitPoints {
    pub column: usize,
    pub parts: [usize; 2],
}

impl Table {
    /// Adds the columns `TITLE.1` and `TITLE.2` for each column of points.
    pub fn split_points(&mut self) -> Result<()> {
        for column in self.columns_where(|column| self.kind(column) == Kind::Point) {
            let mut add = |index: usize| {
                self.add_column(&format!("{}.{}", self.reference(column), index + 1), |table, row| {
                    let cell = table.cell(row, column);
                    // A cell that is no point stays whole, so that an error can show it.
                    let part = parts(cell).map_or(cell, |parts| parts[index]);
                    part.parse().map_or(part.into(), number::spell)
                })
            };
            let parts = [add(0)?, add(1)?];
            self.hidden.push(column);
            self.points.push(SplitPoints { column, parts });
        }
        Ok(())
    }
}
