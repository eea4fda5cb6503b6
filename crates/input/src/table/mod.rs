//! Tables as people and spreadsheets save them.

pub(crate) mod angle;
pub(crate) mod calendar;
mod columns;
pub(crate) mod filter;
mod head;
pub(crate) mod kind;
pub(crate) mod number;
pub(crate) mod roles;
mod rows;
pub(crate) mod times;
pub(crate) mod titles;

use crate::error::{Error, Result};
use crate::options::DecimalMark;
use crate::text;
use kind::{Kind, SAMPLE};
use number::Number;
use rows::Rows;
use std::{cell::OnceCell, fmt::Display, path::Path};

/// The data rows of a file, and its header if it has one.
pub(crate) struct Table {
    /// The file, as messages name it.
    pub name: String,
    /// Empty if there is no header.
    pub header: Vec<String>,
    pub width: usize,
    rows: Rows,
    decimal: Option<DecimalMark>,
    /// The decimal mark that each column's numbers prove, and after those the whole table's.
    proven_marks: Vec<OnceCell<Option<DecimalMark>>>,
}

impl Table {
    pub fn read(path: &Path, decimal: Option<DecimalMark>, notes: &mut Vec<String>) -> Result<Self> {
        let name = path.display().to_string();
        let mut rows = Rows::split(&text::read(path)?, &name)?;
        let (header, width) = head::strip(&mut rows, &name, notes)?;
        Ok(Self { name, header, width, rows, decimal, proven_marks: vec![OnceCell::new(); width + 1] })
    }

    pub fn rows(&self) -> std::ops::Range<usize> {
        0..self.rows.len()
    }

    pub fn retain(&mut self, keep: Vec<bool>) {
        self.rows.retain(keep);
    }

    /// Trimmed; empty past the end of a short row.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.rows.cell(row, column)
    }

    /// The cells that the row really has.
    pub fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        self.rows.cells(row)
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows().map(move |row| self.cell(row, column))
    }

    pub fn kind(&self, column: usize) -> Kind {
        Kind::of_most(self.column(column).filter(|cell| !number::is_missing(cell)).take(SAMPLE))
    }

    /// A column as messages name it.
    pub fn label(&self, column: usize) -> String {
        match self.header.get(column).filter(|name| !name.is_empty()) {
            Some(name) => format!("`{name}`"),
            None => format!("column {}", column + 1),
        }
    }

    pub fn line(&self, row: usize) -> u32 {
        self.rows.line(row)
    }

    pub fn error(&self, problem: impl Display) -> Error {
        Error::at(&self.name, problem)
    }

    pub fn cell_error(&self, row: usize, column: usize, problem: impl Display) -> Error {
        let shown =
            self.cell(row, column).chars().take(60).collect::<String>().replace(char::is_control, " ");
        let place = format!("{}:{}", self.name, self.line(row));
        Error::at(place, format!("`{shown}` in {} {problem}", self.label(column)))
    }

    /// `None` for a missing value. `advice` is the way out when the cell is no number.
    pub fn number(&self, row: usize, column: usize, advice: &str) -> Result<Option<f64>> {
        let cell = self.cell(row, column);
        match Number::parse(cell) {
            Some(Number::Sure(value, _)) => Ok(Some(value)),
            Some(Number::Open { mark, as_decimal, as_group }) => match self.decimal_mark(column, mark) {
                Some(decimal) => Ok(Some(if decimal == mark { as_decimal } else { as_group })),
                None => Err(self.cell_error(
                    row,
                    column,
                    format!("may be {as_decimal} or {as_group}; add `--decimal point` or `--decimal comma`"),
                )),
            },
            None if number::is_missing(cell) => Ok(None),
            None => Err(self.cell_error(row, column, format!("is not a number; {advice}"))),
        }
    }

    /// The decimal mark of a column in which `seen` could also be grouping thousands.
    fn decimal_mark(&self, column: usize, seen: DecimalMark) -> Option<DecimalMark> {
        let of_column =
            || *self.proven_marks[column].get_or_init(|| number::proven_mark(self.column(column)));
        let all_cells = || self.rows().flat_map(|row| self.cells(row));
        let of_table = || *self.proven_marks[self.width].get_or_init(|| number::proven_mark(all_cells()));
        // Semicolons are the sign of a locale that groups with points.
        let customary = (seen == DecimalMark::Point && self.rows.separator != b';').then_some(seen);
        self.decimal.or_else(of_column).or_else(of_table).or(customary)
    }
}
