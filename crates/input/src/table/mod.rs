//! Tables as people and spreadsheets save them.

pub(crate) mod angle;
mod blocks;
pub(crate) mod calendar;
mod columns;
mod cooja;
pub(crate) mod filter;
mod fixed_width;
mod formats;
pub(crate) mod geojson;
mod head;
mod join;
mod json_records;
pub(crate) mod kind;
pub(crate) mod number;
pub(crate) mod point;
pub(crate) mod qualifiers;
pub(crate) mod roles;
pub(crate) mod row_times;
mod rows;
pub(crate) mod time_columns;
pub(crate) mod times;
pub(crate) mod titles;
mod words;
mod workbook;
pub(crate) mod zone;

use crate::error::{Error, Result};
use crate::limits;
use crate::notes::excerpt;
use crate::options::DecimalMark;
use crate::units::Column;
use kind::{Kind, SAMPLE};
use number::Number;
pub(crate) use rows::split_line;
use rows::{Origin, Rows, Sheet};
use std::{cell::OnceCell, collections::BTreeMap, fmt::Display};
use workbook::{NO_STORED_VALUE, RECALCULATE};

/// What the flags say of a table before its columns are known.
pub(crate) struct TableOptions {
    decimal: Option<DecimalMark>,
    /// The columns that flags give by their numbers, from 0.
    numbered: Vec<usize>,
}

impl TableOptions {
    pub fn new<'a>(
        decimal: Option<DecimalMark>,
        columns: impl IntoIterator<Item = &'a Option<Column>>,
    ) -> Self {
        let parts = columns.into_iter().flatten().flat_map(|Column(name)| name.split('+'));
        let numbered = parts.filter_map(|part| part.trim().parse::<usize>().ok()?.checked_sub(1)).collect();
        Self { decimal, numbered }
    }
}

/// The data rows of a file, and its header if it has one.
pub(crate) struct Table {
    /// The file, as messages name it.
    pub name: String,
    /// Without a header, only the columns that were added have titles.
    pub header: Vec<String>,
    pub has_header: bool,
    pub width: usize,
    /// The name of each part's file, without folder or ending.
    pub stems: Vec<String>,
    /// For several parts: the added columns of those names, and of their dates.
    pub file_column: Option<usize>,
    pub file_date_column: Option<usize>,
    pub points: Vec<point::SplitPoints>,
    /// Columns that inference passes over.
    hidden: Vec<usize>,
    rows: Rows,
    origins: Vec<Origin>,
    /// If it is joined from files or blocks: the columns that each has, with its own titles for them.
    own_titles: Vec<BTreeMap<usize, String>>,
    decimal: Option<DecimalMark>,
    /// The decimal mark that each column's numbers prove, and after those the whole table's.
    proven_marks: Vec<OnceCell<Option<DecimalMark>>>,
}

impl Table {
    fn new(name: String, sheet: Sheet, decimal: Option<DecimalMark>) -> Self {
        let Sheet { header, width, rows, origins } = sheet;
        Self {
            name,
            has_header: !header.is_empty(),
            header,
            width,
            stems: Vec::new(),
            file_column: None,
            file_date_column: None,
            points: Vec::new(),
            hidden: Vec::new(),
            rows,
            origins,
            own_titles: Vec::new(),
            decimal,
            proven_marks: vec![OnceCell::new(); width + 1],
        }
    }

    /// Adds a column that inference passes over, with a text for each row.
    fn add_column(&mut self, title: &str, text: impl Fn(&Self, usize) -> String) -> Result<usize> {
        let mut rows = Rows::new(self.rows.separator);
        for row in self.rows() {
            let added = text(self, row);
            let cells = (0..self.width).map(|column| self.cell(row, column)).chain([added.as_str()]);
            rows.push_from(self.rows.file(row), self.rows.line(row), cells);
            limits::check(
                rows.bytes() as f64,
                3 * limits::FILE_BYTES,
                "bytes in memory",
                "give a smaller table",
            )
            .map_err(|error| self.error(error))?;
        }
        self.rows = rows;
        self.header.resize(self.width, String::new());
        self.header.push(title.into());
        self.hidden.push(self.width);
        self.width += 1;
        self.proven_marks = vec![OnceCell::new(); self.width + 1];
        Ok(self.width - 1)
    }

    /// The same with a text for each file.
    pub fn add_file_column(&mut self, title: &str, texts: &[String]) -> Result<usize> {
        self.add_column(title, |table, row| texts[table.rows.file(row)].clone())
    }

    /// Which of the files or blocks a row is from.
    fn part(&self, row: usize) -> usize {
        self.rows.file(row)
    }

    pub fn separator(&self) -> u8 {
        self.rows.separator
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

    /// A row as messages name it.
    pub fn place(&self, row: usize) -> String {
        self.origins[self.rows.file(row)].place(self.rows.line(row))
    }

    /// A column as a flag names it.
    pub fn reference(&self, column: usize) -> String {
        self.header.get(column).filter(|title| !title.is_empty()).cloned().unwrap_or((column + 1).to_string())
    }

    pub fn error(&self, problem: impl Display) -> Error {
        Error::at(&self.name, problem)
    }

    pub fn cell_error(&self, row: usize, column: usize, problem: impl Display) -> Error {
        self.cells_error(row, &[column], problem)
    }

    pub fn cells_error(&self, row: usize, columns: &[usize], problem: impl Display) -> Error {
        if let Some(&column) = columns.iter().find(|&&column| self.cell(row, column) == NO_STORED_VALUE) {
            return self.formula_error(row, column);
        }
        let cells: Vec<_> = columns.iter().map(|&column| self.cell(row, column)).collect();
        let labels: Vec<_> = columns.iter().map(|&column| self.label(column)).collect();
        Error::at(
            self.place(row),
            format!("`{}` in {} {problem}", excerpt(&cells.join(" ")), labels.join(" + ")),
        )
    }

    fn formula_error(&self, row: usize, column: usize) -> Error {
        Error::at(
            self.place(row),
            format!("the formula in {} has no stored value; {RECALCULATE}", self.label(column)),
        )
    }

    /// For a column that takes any text, in which a formula without a value would else pass for a name.
    pub fn check_stored(&self, column: usize) -> Result<()> {
        match self.column(column).position(|cell| cell == NO_STORED_VALUE) {
            Some(row) => Err(self.formula_error(row, column)),
            None => Ok(()),
        }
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
