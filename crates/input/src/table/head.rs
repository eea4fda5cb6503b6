//! Tells a table's data from its titles, header, units, comments and footer.

use super::kind::{Kind, SAMPLE};
use super::rows::{Origin, Rows, Sheet};
use super::titles;
use crate::error::{Error, Result};
use crate::notes::{excerpt, note_items};
use std::collections::BTreeSet;

pub(super) const NO_DATA: &str = "has no rows of data; a table needs two or more columns, with numbers";
/// What loggers and exports write after their last row.
const END_MARKS: [&str; 6] = ["end", "eof", "eod", "end of file", "end of data", "endofdata"];

/// What becomes of a row that lacks a cell, where spaces cannot show which.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ShortRows {
    Refuse,
    /// For logs, in which a lost row is a gap.
    LeaveOut,
}

/// Leaves only the data and its header; `None` if there is at most a header. Adds no note if it fails.
pub(super) fn strip(
    mut rows: Rows,
    name: &str,
    short_rows: ShortRows,
    notes: &mut Vec<String>,
) -> Result<Option<Sheet>> {
    let shape = Shape::of(&rows);
    let first_full = shape.as_ref().and_then(|shape| (0..rows.len()).find(|&row| shape.is_full_data(row)));
    let (Some(shape), Some(first_full)) = (shape, first_full) else { return without_data(&rows, name) };
    let header_row = shape.header_before(first_full);
    let keep = shape.data_rows(first_full, header_row, name)?;
    let skipped = (0..rows.len()).filter(|&row| !keep[row] && Some(row) != header_row);
    let mut own_notes = Vec::new();
    note_items(
        &mut own_notes,
        format!("{name}: lines skipped as titles, units, comments or totals"),
        skipped.map(|row| rows.line(row)),
    );
    let header = header_row.map(|row| rows.cells(row).map(String::from).collect());
    let widest = shape.kinds.len();
    rows.retain(keep);
    if rows.len() == 0 {
        return Ok(None);
    }
    let header = header.map_or_else(Vec::new, |titles| fit_header(titles, &rows));
    let width = if header.is_empty() { widest } else { header.len() };
    check_widths(&mut rows, name, width, short_rows, &mut own_notes)?;
    notes.extend(own_notes);
    Ok(Some(Sheet { header, width, rows, origins: vec![Origin::lines(name)] }))
}

/// The rows at which a header stands, if the file has several that are not all alike.
pub(super) fn unlike_headers(rows: &Rows) -> Vec<usize> {
    let Some(shape) = Shape::of(rows) else { return Vec::new() };
    let first_full = (0..rows.len()).find(|&row| shape.is_full_data(row));
    let Some(known) = first_full.and_then(|row| shape.header_before(row)) else { return Vec::new() };
    let is_header = |row: usize| row == known || shape.is_other_header(row, known);
    // A header may have a second row.
    let headers: Vec<_> =
        (0..rows.len()).filter(|&row| is_header(row) && (row == 0 || !is_header(row - 1))).collect();
    let are_alike = headers.iter().all(|&row| plain_cells(rows, row).eq(plain_cells(rows, headers[0])));
    if are_alike { Vec::new() } else { headers }
}

/// Names a row that may have been meant as data.
fn without_data(rows: &Rows, name: &str) -> Result<Option<Sheet>> {
    let has_digit = |&row: &usize| {
        !rows.cell(row, 0).starts_with('#')
            && rows.cells(row).any(|cell| cell.contains(|letter: char| letter.is_ascii_digit()))
    };
    let Some(row) = (1..rows.len()).find(has_digit) else { return Ok(None) };
    let cells: Vec<_> = rows.cells(row).take(8).map(excerpt).collect();
    Err(Error::at(
        format!("{name}:{}", rows.line(row)),
        format!(
            "`{}` cannot be read as a row of data; a table needs two or more columns, with plain numbers or times",
            cells.join("`, `")
        ),
    ))
}

/// A row's cells without what differs between the files of one export.
fn plain_cells(rows: &Rows, row: usize) -> impl Iterator<Item = String> {
    rows.cells(row).take(used_width(rows, row)).map(|cell| cell.trim_start_matches(['#', ' ']).to_lowercase())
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

fn check_widths(
    rows: &mut Rows,
    name: &str,
    width: usize,
    short_rows: ShortRows,
    notes: &mut Vec<String>,
) -> Result<()> {
    if let Some(row) = (0..rows.len()).find(|&row| used_width(rows, row) > width) {
        let problem = format!(
            "has {} cells, but the table has {width} columns; name every column, and quote cells that hold `{}`",
            used_width(rows, row),
            rows.separator as char
        );
        return Err(Error::at(format!("{name}:{}", rows.line(row)), problem));
    }
    let is_full: Vec<_> = (0..rows.len()).map(|row| rows.cells(row).len() >= width).collect();
    let short: Vec<_> = (0..rows.len()).filter(|&row| !is_full[row]).map(|row| rows.line(row)).collect();
    if rows.separator != b' ' {
        note_items(notes, format!("{name}: lines that end early, their last cells taken as missing"), short);
    } else if short.is_empty() || short_rows == ShortRows::LeaveOut && 3 * short.len() <= rows.len() {
        note_items(
            notes,
            format!("{name}: short lines left out, since spaces cannot show which cell is missing"),
            short,
        );
        rows.retain(is_full);
    } else {
        let problem =
            format!("has fewer than {width} cells, and spaces cannot show which is missing; write NA");
        return Err(Error::at(format!("{name}:{}", short[0]), problem));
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

    /// Which rows are data. Files that were joined repeat their titles, headers and footers in between.
    fn data_rows(&self, first_full: usize, header_row: Option<usize>, name: &str) -> Result<Vec<bool>> {
        let rows = self.rows;
        let first_data = || (0..first_full).find(|&row| self.is_data(row)).unwrap_or(first_full);
        let start = header_row.map_or_else(first_data, |row| row + 1);
        let last = (0..rows.len())
            .rfind(|&row| !self.is_footer(row) && !self.is_end_mark(row))
            .unwrap_or(first_full);
        let is_units = |row: usize| row < first_full && !self.has_value(row);
        let head: Vec<_> = (0..first_full).filter(|&row| row < start || is_units(row)).take(SAMPLE).collect();
        let repeats = |row: usize, above: usize| {
            let starts_alike = rows
                .cell(row, 0)
                .trim_start_matches(['#', ' '])
                .eq_ignore_ascii_case(rows.cell(above, 0).trim_start_matches(['#', ' ']));
            starts_alike && plain_cells(rows, row).eq(plain_cells(rows, above))
        };
        let mut keep = vec![false; rows.len()];
        let mut precedes_header = false;
        for row in (start..=last).rev() {
            let is_header = header_row.is_some_and(|header| repeats(row, header));
            precedes_header = is_header || precedes_header && (!self.has_value(row) || self.is_footer(row));
            keep[row] = !(precedes_header
                || is_units(row)
                || self.is_comment(row)
                || self.is_end_mark(row)
                || head.iter().any(|&above| repeats(row, above)));
            if keep[row] && header_row.is_some_and(|header| self.is_other_header(row, header)) {
                let problem = "is a header with other columns, or another order of them; give the files one by one, and do not join them";
                return Err(Error::at(format!("{name}:{}", rows.line(row)), problem));
            }
        }
        Ok(keep)
    }

    /// Whether a row starts with one of the header's titles, and holds most of them or else no value.
    fn is_other_header(&self, row: usize, header: usize) -> bool {
        let rows = self.rows;
        let titles = |row| plain_cells(rows, row).collect::<BTreeSet<_>>();
        let first = rows.cell(row, 0);
        let shares_titles = || 2 * titles(row).intersection(&titles(header)).count() > titles(header).len();
        let starts_alike = || {
            first.eq_ignore_ascii_case(rows.cell(header, 0))
                && 2 * filled(rows, row) > self.usually_filled
                && !self.is_comment(row)
                && rows.cells(row).all(|cell| !Kind::of(cell).is_value())
        };
        rows.cells(header).take(SAMPLE).any(|title| title.eq_ignore_ascii_case(first))
            && Kind::of(first) == Kind::Text
            && (shares_titles() || starts_alike())
    }

    fn is_end_mark(&self, row: usize) -> bool {
        let word = self.rows.cell(row, 0).trim_matches(|letter: char| !letter.is_alphanumeric());
        END_MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(word)) && !self.has_value(row)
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
            let units = |row: usize| rows.cells(row).filter(|cell| titles::is_unit(cell)).count();
            let is_under_names = row > 0 && is_candidate(&(row - 1)) && units(row) > units(row - 1).max(1);
            let is_wide = used_width(rows, row) >= self.kinds.len();
            (is_wide, !self.is_comment(row), fits, !is_under_names, known, filled(rows, row))
        })
    }
}
