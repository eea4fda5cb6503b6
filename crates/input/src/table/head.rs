//! Tells a table's data from its titles, header, units, comments and footer.

use super::kind::{Kind, SAMPLE};
use super::{rows::Rows, titles};
use crate::error::{Error, Result};
use crate::notes::some_of;

/// Leaves only data in `rows`. Returns the header, empty if there is none, and the number of columns.
pub(super) fn strip(rows: &mut Rows, name: &str, notes: &mut Vec<String>) -> Result<(Vec<String>, usize)> {
    let no_data = || Error::at(name, "has no rows of data; a table needs two or more columns, with numbers");
    let shape = Shape::of(rows).ok_or_else(no_data)?;
    let first_full = (0..rows.len()).find(|&row| shape.is_full_data(row)).ok_or_else(no_data)?;
    let header_row = shape.header_before(first_full);
    let start = header_row
        .map_or_else(|| (0..first_full).find(|&row| shape.is_data(row)).unwrap_or(first_full), |row| row + 1);
    let last = (0..rows.len()).rfind(|&row| !shape.is_footer(row)).unwrap_or(first_full);
    let is_kept = |row: usize| {
        let is_units = row < first_full && !shape.has_value(row);
        let repeats_header = header_row.is_some_and(|header| rows.cells(row).eq(rows.cells(header)));
        (start..=last).contains(&row) && !(is_units || repeats_header || shape.is_comment(row))
    };
    let keep: Vec<_> = (0..rows.len()).map(is_kept).collect();

    let skipped = (0..rows.len()).filter(|&row| !keep[row] && Some(row) != header_row);
    if let Some(lines) = some_of(skipped.map(|row| rows.line(row))) {
        notes.push(format!("{name}: lines skipped as titles, units, comments or totals: {lines}"));
    }
    let header = header_row.map(|row| rows.cells(row).map(String::from).collect());
    let widest = shape.kinds.len();
    rows.retain(keep);
    if rows.len() == 0 {
        return Err(no_data());
    }
    let header = header.map_or_else(Vec::new, |titles| fit_header(titles, rows));
    let width = if header.is_empty() { widest } else { header.len() };
    check_widths(rows, name, width, notes)?;
    Ok((header, width))
}

/// One title for each column of the data.
fn fit_header(mut titles: Vec<String>, rows: &Rows) -> Vec<String> {
    // R writes no title over its row numbers.
    let is_numbered =
        |row: usize| rows.cells(row).len() == titles.len() + 1 && rows.cell(row, 0) == (row + 1).to_string();
    if (0..rows.len()).all(is_numbered) && (0..rows.len()).any(|row| used_width(rows, row) > titles.len()) {
        titles.insert(0, String::new());
    }
    // A trailing separator is no column, unless every row has a cell under it.
    let narrowest = (0..rows.len()).map(|row| used_width(rows, row)).min().unwrap_or(0);
    while titles.len() > narrowest && titles.last().is_some_and(String::is_empty) {
        titles.pop();
    }
    if let Some(first) = titles.first_mut() {
        *first = first.trim_start_matches(['#', ' ']).into();
    }
    titles
}

fn check_widths(rows: &Rows, name: &str, width: usize, notes: &mut Vec<String>) -> Result<()> {
    if let Some(row) = (0..rows.len()).find(|&row| used_width(rows, row) > width) {
        let problem = format!(
            "has {} cells, but the table has {width} columns; name every column, and quote cells that hold `{}`",
            used_width(rows, row),
            rows.separator as char
        );
        return Err(Error::at(format!("{name}:{}", rows.line(row)), problem));
    }
    let mut short = (0..rows.len()).filter(|&row| rows.cells(row).len() < width).map(|row| rows.line(row));
    if rows.separator == b' '
        && let Some(line) = short.next()
    {
        let problem =
            format!("has fewer than {width} cells, and spaces cannot show which is missing; write NA");
        return Err(Error::at(format!("{name}:{line}"), problem));
    }
    if let Some(lines) = some_of(short) {
        notes.push(format!("{name}: lines that end early, their last cells taken as missing: {lines}"));
    }
    Ok(())
}

/// The row's length without trailing separators.
fn used_width(rows: &Rows, row: usize) -> usize {
    rows.cells(row).rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

fn filled(rows: &Rows, row: usize) -> usize {
    rows.cells(row).filter(|cell| !cell.is_empty()).count()
}

/// What the data rows look like, judged from the later rows, where no title is.
struct Shape<'a> {
    rows: &'a Rows,
    kinds: Vec<Kind>,
    usually_filled: usize,
}

impl<'a> Shape<'a> {
    fn of(rows: &'a Rows) -> Option<Self> {
        let plausible = |&row: &usize| {
            filled(rows, row) > 1
                && !rows.cell(row, 0).starts_with("# ")
                && rows.cells(row).any(|cell| Kind::of(cell).is_value())
        };
        let mut sample: Vec<_> = (0..rows.len()).rev().filter(plausible).take(SAMPLE).collect();
        sample.truncate((sample.len() * 2).div_ceil(3));
        let width = sample.iter().map(|&row| used_width(rows, row)).max()?;
        let kinds = (0..width).map(|column| Kind::of_most(sample.iter().map(|&row| rows.cell(row, column))));
        let mut counts: Vec<_> = sample.iter().map(|&row| filled(rows, row)).collect();
        counts.sort_unstable();
        Some(Self { rows, kinds: kinds.collect(), usually_filled: counts[counts.len() / 2] })
    }

    /// For each cell in a column of numbers or times: what it is, and what it should be.
    fn value_cells(&self, row: usize) -> impl Iterator<Item = (Kind, Kind)> {
        let cells = self.rows.cells(row).zip(&self.kinds).filter(|(_, kind)| kind.is_value());
        cells.map(|(cell, &kind)| (Kind::of(cell), kind))
    }

    fn has_value(&self, row: usize) -> bool {
        self.value_cells(row).any(|(is, should)| is == should)
    }

    fn is_data(&self, row: usize) -> bool {
        // Over a wide table, sensors' names may be numbers, but the first cell is no time.
        let first = self.rows.cell(row, 0);
        let heads_times = match (self.kinds[0], Kind::of(first)) {
            (Kind::Text | Kind::Missing, _) => false,
            (Kind::Date | Kind::Clock, Kind::Text) => true,
            (_, Kind::Text) => titles::is_known_title(first),
            _ => first.is_empty(),
        };
        let wrong = self.value_cells(row).filter(|&(is, should)| is != should && is != Kind::Missing).count();
        let right = self.value_cells(row).filter(|(is, should)| is == should).count();
        filled(self.rows, row) > 1 && right > 0 && right >= wrong && !heads_times && !self.is_comment(row)
    }

    /// Stricter, so that a title such as `Year,2024` does not pass.
    fn is_full_data(&self, row: usize) -> bool {
        let filled = filled(self.rows, row);
        2 * filled > self.usually_filled && filled >= self.usually_filled.min(3) && self.is_data(row)
    }

    /// An id may start with `#` too, so a comment must also fail to look like data.
    fn is_comment(&self, row: usize) -> bool {
        let first = self.rows.cell(row, 0);
        let could_be_id = self.kinds[0] == Kind::Text && !first.starts_with("# ") && self.has_value(row);
        let is_spreadsheet_error =
            Kind::of(first) == Kind::Missing || first.ends_with(['!', '?']) && !first.contains(' ');
        (first.starts_with('#') && !is_spreadsheet_error || first.starts_with("//")) && !could_be_id
    }

    fn is_footer(&self, row: usize) -> bool {
        let first = self.rows.cell(row, 0).to_lowercase();
        let is_total = ["total", "totals", "grand total", "sum", "mean", "average"]
            .contains(&first.trim_end_matches(':'));
        let could_be_id = self.kinds[0] == Kind::Text && !first.contains([' ', ':']);
        let is_sparse = 2 * filled(self.rows, row) <= self.usually_filled && !self.has_value(row);
        is_total || (is_sparse && Kind::of(&first) == Kind::Text && !could_be_id)
    }

    /// Of the rows above the data, the one that best names its columns.
    fn header_before(&self, first_data: usize) -> Option<usize> {
        let rows = self.rows;
        let is_candidate = |&row: &usize| 2 * filled(rows, row) > self.usually_filled && !self.is_data(row);
        (0..first_data).rev().filter(is_candidate).max_by_key(|&row| {
            let fits = rows.cells(row).len() == rows.cells(first_data).len();
            let known = rows.cells(row).filter(|cell| titles::is_known_title(cell)).count();
            (used_width(rows, row) >= self.kinds.len(), !self.is_comment(row), fits, known, filled(rows, row))
        })
    }
}
