//! Degrees whose minutes, seconds or hemisphere stand outside their own cell.

use crate::error::Result;
use crate::table::titles::{self, LATITUDE, LONGITUDE};
use crate::table::{Table, angle, kind::Kind, number::Number};

const MINUTES: &[&str] = &["minutes", "minute", "min", "mins", "minuten"];
const SECONDS: &[&str] = &["seconds", "second", "sec", "secs", "sekunden"];

/// Whether a column holds minutes or seconds, although its title may also name the axis, as `lat_min` does.
pub(super) fn is_fraction(table: &Table, column: usize) -> bool {
    table.mentions(column, MINUTES) || table.mentions(column, SECONDS)
}

/// What completes the degrees of one axis.
#[derive(Clone, Default)]
pub(super) struct Completion {
    /// The columns of the minutes and perhaps the seconds.
    fractions: Vec<usize>,
    hemisphere: Hemisphere,
}

impl Completion {
    /// For the columns of the longitudes and the latitudes.
    pub fn of(table: &Table, columns: [usize; 2]) -> [Self; 2] {
        let fractions = [0, 1].map(|axis| fractions(table, columns[axis], axis));
        // Minutes beside one axis alone are those of a time.
        let has_fractions = fractions.iter().all(|found| !found.is_empty());
        [0, 1].map(|axis| {
            let fractions = if has_fractions { fractions[axis].clone() } else { Vec::new() };
            let last = fractions.last().copied().unwrap_or(columns[axis]);
            Self { hemisphere: Hemisphere::of(table, columns[axis], last + 1, axis), fractions }
        })
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let letters = if let Hemisphere::Column(column) = self.hemisphere { Some(column) } else { None };
        self.fractions.iter().copied().chain(letters)
    }

    /// What follows the label of the degrees in a note.
    pub fn describe(&self, table: &Table, axis: usize) -> String {
        let mut text: String = self.columns().map(|column| format!(" + {}", table.label(column))).collect();
        if self.hemisphere == Hemisphere::Title {
            text += [" as degrees west", " as degrees south"][axis];
        }
        text
    }

    /// `has_letter` says that the cell of the degrees names their hemisphere itself.
    pub fn apply(&self, degrees: f64, has_letter: bool, table: &Table, row: usize) -> Result<f64> {
        let mut size = degrees.abs();
        for (&column, per_degree) in self.fractions.iter().zip([60.0, 3600.0]) {
            let part = Number::small(table.cell(row, column)).filter(|part| (0.0..=60.0).contains(part));
            size += part.ok_or_else(|| table.cell_error(row, column, "is not from 0 to 60; correct it"))?
                / per_degree;
        }
        let degrees = size.copysign(degrees);
        Ok(if has_letter { degrees } else { self.hemisphere.signed(degrees, table, row) })
    }
}

/// Stops at columns of minutes beside whole degrees, if nothing shows which axis each belongs to.
pub(super) fn check_no_minutes_are_left(table: &Table, degrees: [usize; 2], used: &[usize]) -> Result<()> {
    let mut left = table.columns_besides(used);
    left.retain(|&column| table.mentions(column, MINUTES));
    if left.len() < 2 || !degrees.iter().all(|&column| are_whole(table, column)) {
        return Ok(());
    }
    Err(table.error(format!(
        "{} may hold the minutes of either axis; put each after its degrees, or title them `lat_min` and `lon_min`",
        table.label(left[0])
    )))
}

fn are_whole(table: &Table, column: usize) -> bool {
    table.column(column).filter_map(angle::parse).all(|(degrees, _)| degrees.fract() == 0.0)
}

/// The minutes and seconds of whole degrees: each in the next column, or in one whose title names the axis.
fn fractions(table: &Table, degrees: usize, axis: usize) -> Vec<usize> {
    if !are_whole(table, degrees) {
        return Vec::new();
    }
    let mut found: Vec<usize> = Vec::new();
    for titles in [MINUTES, SECONDS] {
        let next = found.last().unwrap_or(&degrees) + 1;
        let is_own = |column: usize| {
            let [own, other] =
                [axis, 1 - axis].map(|axis| table.mentions(column, [LONGITUDE, LATITUDE][axis]));
            own || column == next && !other
        };
        let columns = table
            .columns_where(|column| column != degrees && is_own(column) && table.mentions(column, titles));
        let Some(&column) = columns.first() else { break };
        found.push(column);
    }
    found
}

/// What says that degrees without a sign or a letter are west or south.
#[derive(Clone, Copy, Default, PartialEq)]
enum Hemisphere {
    #[default]
    Nothing,
    /// As in `Longitude (°W)`.
    Title,
    /// A column of letters beside them.
    Column(usize),
}

impl Hemisphere {
    /// `next` is the column after the last of the angle.
    fn of(table: &Table, column: usize, next: usize, axis: usize) -> Self {
        let [positive, negative] = [[["e", "east"], ["w", "west"]], [["n", "north"], ["s", "south"]]][axis];
        let is_letter = |cell: &str| [positive, negative].concat().contains(&cell.to_lowercase().as_str());
        if next < table.width
            && table.kind(next) == Kind::Text
            && table.column(next).all(|cell| cell.is_empty() || is_letter(cell))
        {
            return Self::Column(next);
        }
        // `º` is a letter, and often stands for `°`.
        let words =
            titles::words(&table.header.get(column).map_or(String::new(), |title| title.replace('º', " ")));
        let says = |any_of: [&str; 2]| words.iter().any(|word| any_of.contains(&word.as_str()));
        // With no number above zero, the sign says it already.
        let has_positive = table
            .column(column)
            .filter_map(angle::parse)
            .any(|(degrees, named)| degrees > 0.0 && named.is_none());
        if says(negative) && !says(positive) && has_positive { Self::Title } else { Self::Nothing }
    }

    fn signed(self, degrees: f64, table: &Table, row: usize) -> f64 {
        match self {
            Self::Title => -degrees,
            Self::Column(column) if table.cell(row, column).starts_with(['w', 'W', 's', 'S']) => {
                -degrees.abs()
            }
            _ => degrees,
        }
    }
}
