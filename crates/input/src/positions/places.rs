//! The two columns of a table that place its rows.

use super::degrees::{self, Completion};
use super::options::{Coordinates, PositionOptions};
use super::points;
use crate::error::Result;
use crate::projection::wrap_longitude;
use crate::table::titles::{LATITUDE, LONGITUDE, X, Y};
use crate::table::{Table, angle, kind::Kind, number};

const FLAGS: [&str; 2] = ["--x-column", "--y-column"];

pub(crate) struct PlaceColumns {
    /// x or longitude, then y or latitude.
    pub columns: [usize; 2],
    pub on_earth: bool,
    completions: [Completion; 2],
}

impl PlaceColumns {
    /// By flags and titles, or else from a column of points; `None` if there is no such pair.
    pub fn find(table: &Table, options: &PositionOptions) -> Result<Option<Self>> {
        let in_degrees = [LONGITUDE, LATITUDE].map(|titles| {
            let mut found = table.titled(titles);
            if found.iter().any(|&column| !degrees::is_fraction(table, column)) {
                found.retain(|&column| !degrees::is_fraction(table, column));
            }
            found
        });
        let planar = [X, Y].map(|titles| table.titled(titles));
        let is_pair = |pair: &[Vec<usize>; 2]| pair.iter().all(|found| !found.is_empty());
        let wants_planar = options.coordinates == Some(Coordinates::Planar) || !is_pair(&in_degrees);
        let titled = if wants_planar && is_pair(&planar) { planar } else { in_degrees };
        let pick = |axis: usize| match [&options.x_column, &options.y_column][axis] {
            Some(name) => table.named(name, FLAGS[axis]).map(Some),
            None => table.at_most_one(
                titled[axis].clone(),
                ["x or longitude", "y or latitude"][axis],
                FLAGS[axis],
            ),
        };
        match [pick(0)?, pick(1)?] {
            [Some(x), Some(y)] if x == y => {
                Err(table.error(format!("{} cannot be both x and y; name two columns", table.label(x))))
            }
            [Some(x), Some(y)] => Ok(Some(Self::at(table, options, [x, y]))),
            [Some(_), None] => Err(table.lacks("y or latitude", FLAGS[1])),
            [None, Some(_)] => Err(table.lacks("x or longitude", FLAGS[0])),
            [None, None] => {
                Ok(points::find(table, options)?.map(|columns| Self::at(table, options, columns)))
            }
        }
    }

    /// The last two columns of a table that holds only `x,y` or `id,x,y`, and has no header to say so.
    pub fn by_order(table: &Table, options: &PositionOptions) -> Result<Self> {
        let [first, second] = [2, 1].map(|back| table.width.saturating_sub(back));
        if table.has_header
            || table.width > 3
            || [first, second].iter().any(|&column| table.kind(column) != Kind::Number)
        {
            return Err(table.lacks("positions", "--x-column` and `--y-column"));
        }
        if table.width == 3 && table.kind(0) == Kind::Number && !could_be_ids(table) {
            return Err(table.error("may hold id,x,y or x,y,z; add `--x-column 2 --y-column 3` for the first, or `--x-column 1 --y-column 2`"));
        }
        let could_be_latitude = |column| {
            let mut angles = table.column(column).filter_map(angle::parse);
            angles.all(|(degrees, axis)| degrees.abs() <= 90.0 && axis != Some(0))
        };
        let [plain, swapped] =
            [[first, second], [second, first]].map(|columns| Self::at(table, options, columns));
        match [(&plain, second), (&swapped, first)].map(|(pair, y)| pair.on_earth && could_be_latitude(y)) {
            [false, true] => Ok(swapped),
            [true, true] => Err(table.error(format!(
                "either of columns {0} and {1} could be the latitude; add `--y-column {0} --x-column {1}` or the \
                 reverse, or `--coordinates planar`",
                first + 1,
                second + 1
            ))),
            _ => Ok(plain),
        }
    }

    fn at(table: &Table, options: &PositionOptions, [x, y]: [usize; 2]) -> Self {
        let on_earth = match options.coordinates {
            Some(kind) => kind == Coordinates::Degrees,
            None if [x, y]
                .iter()
                .any(|&column| table.mentions(column, LONGITUDE) || table.mentions(column, LATITUDE)) =>
            {
                true
            }
            None => {
                !table.mentions(x, X) && look_like_degrees(table, [x, y])
                    || points::are_degrees(table, [x, y])
            }
        };
        Self::new(table, [x, y], on_earth)
    }

    pub fn new(table: &Table, columns: [usize; 2], on_earth: bool) -> Self {
        let completions = if on_earth { Completion::of(table, columns) } else { Default::default() };
        Self { columns, on_earth, completions }
    }

    /// The columns of the positions, and of their minutes and hemispheres.
    pub fn used(&self) -> Vec<usize> {
        self.columns.into_iter().chain(self.completions.iter().flat_map(Completion::columns)).collect()
    }

    pub fn describe(&self, table: &Table) -> String {
        let [x, y] = [0, 1]
            .map(|axis| table.label(self.columns[axis]) + &self.completions[axis].describe(table, axis));
        if self.on_earth {
            format!("longitude from {x}, latitude from {y}")
        } else {
            format!("planar x from {x}, y from {y}")
        }
    }

    /// `None` if the row's position is missing.
    pub fn read(&self, table: &Table, row: usize) -> Result<Option<[f64; 2]>> {
        let along = |axis: usize| {
            let column = self.columns[axis];
            let fault = |problem: &str| Err(table.cell_error(row, column, problem));
            if !self.on_earth {
                return match table.number(
                    row,
                    column,
                    "correct it, or for degrees add `--coordinates degrees`",
                )? {
                    Some(number) if number.abs() > 1e15 => fault("is too large for a position; correct it"),
                    number => Ok(number),
                };
            }
            match angle::parse(table.cell(row, column)) {
                Some((degrees, named))
                    if degrees.abs() > [360.0, 90.0][axis] || named.is_some_and(|named| named != axis) =>
                {
                    fault(&format!(
                        "is not a {}; correct it, swap `--x-column` and `--y-column`, or add `--coordinates planar`",
                        ["longitude", "latitude"][axis]
                    ))
                }
                Some((degrees, named)) => {
                    let degrees = self.completions[axis].apply(degrees, named.is_some(), table, row)?;
                    if axis == 1 && degrees.abs() > 90.0 {
                        return fault("is beyond the pole with its minutes; correct it");
                    }
                    Ok(Some(wrap_longitude(degrees)))
                }
                None if number::is_missing(table.cell(row, column)) => Ok(None),
                None => fault("is not in degrees; write it as -33.86 or 33°51'36\"S"),
            }
        };
        // Adding zero turns -0 into 0, so that they are one position.
        Ok(along(0)?.zip(along(1)?).map(|(x, y)| [x + 0.0, y + 0.0]))
    }
}

/// Whether the first of three columns of numbers looks like ids, and not like x.
fn could_be_ids(table: &Table) -> bool {
    let mut ids: Vec<_> = table.column(0).filter_map(number::Number::small).collect();
    ids.sort_unstable_by(f64::total_cmp);
    let are_whole = ids.iter().all(|&id| id >= 0.0 && id.fract() == 0.0);
    let are_distinct = ids.windows(2).all(|pair| pair[0] < pair[1]);
    let are_consecutive = ids.windows(2).all(|pair| pair[1] - pair[0] <= 1.0);
    let is_level = table.column(2).all(|cell| cell == table.cell(0, 2));
    are_whole && (are_consecutive && (are_distinct || table.rows().len() <= 3) || are_distinct && !is_level)
}

/// In range, and mostly finer than a hundredth, which measured lengths seldom are.
fn look_like_degrees(table: &Table, [x, y]: [usize; 2]) -> bool {
    let angles = |column| table.column(column).filter_map(angle::parse);
    let is_fine = |&(degrees, axis): &(f64, Option<usize>)| {
        axis.is_some() || ((degrees * 100.0).round() - degrees * 100.0).abs() > 1e-6
    };
    let in_range = angles(x).all(|(degrees, _)| degrees.abs() <= 360.0)
        && angles(y).all(|(degrees, _)| degrees.abs() <= 90.0);
    in_range && angles(x).chain(angles(y)).filter(is_fine).count() >= table.rows().len()
}
