//! Cuts a file into its tables, where it has a header of its own for each site.

use super::head::{self, ShortRows};
use super::kind::Kind;
use super::rows::{Rows, Sheet};
use crate::error::Result;
use crate::notes::note_count;

/// Of many blocks, only so many notes are shown.
const MOST_NOTES: usize = 3;

/// Those blocks that hold data. Where all headers are alike, the file is one. Adds no note if it fails.
pub(super) fn sheets(
    rows: Rows,
    name: &str,
    short_rows: ShortRows,
    notes: &mut Vec<String>,
) -> Result<Vec<Sheet>> {
    let headers = head::unlike_headers(&rows);
    if headers.is_empty() {
        return Ok(Vec::from_iter(head::strip(rows, name, short_rows, notes)?));
    }
    let is_data = |row: usize| {
        !rows.cell(row, 0).starts_with("# ") && rows.cells(row).any(|cell| Kind::of(cell).is_value())
    };
    let mut sheets = Vec::new();
    let mut own_notes = Vec::new();
    let mut start = 0;
    for (at, &header) in headers.iter().enumerate() {
        let next_header = headers.get(at + 1).copied();
        let last_data = (header + 1..next_header.unwrap_or(rows.len())).rfind(|&row| is_data(row));
        // What follows a block's data is the title of the next.
        let end = if next_header.is_some() { last_data.unwrap_or(header) + 1 } else { rows.len() };
        if last_data.is_some() {
            sheets.extend(head::strip(rows.part(start..end), name, short_rows, &mut own_notes)?);
        }
        start = end;
    }
    let hidden = own_notes.len().saturating_sub(MOST_NOTES);
    notes.extend(own_notes.into_iter().take(MOST_NOTES));
    note_count(notes, format!("{name}: further such notes"), hidden);
    Ok(sheets)
}
