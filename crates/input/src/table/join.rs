//! Makes one table of several files, such as one for each station or day.

use super::Table;
use super::rows::{Rows, Sheet};
use super::titles::words;
use crate::error::{Error, Result};
use crate::file::InputFile;
use crate::limits;
use crate::notes::note_items;
use crate::options::DecimalMark;
use rustc_hash::FxHashMap;

/// The title of the column that holds the name of each row's file.
const FILE_TITLE: &str = "file";

impl Table {
    /// Columns are matched by their titles, so the files may order them differently. `sheets` is not empty.
    pub(super) fn joined(
        name: String,
        sheets: Vec<(&InputFile, Sheet)>,
        decimal: Option<DecimalMark>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let (header, targets) = match_columns(&sheets)?;
        let width = header.len().max(sheets[0].1.width);
        let partial = sheets.iter().filter(|(_, sheet)| sheet.width < width);
        note_items(notes, "files that lack some columns of the others", partial.map(|(file, _)| &file.name));
        let row_count: usize = sheets.iter().map(|(_, sheet)| sheet.rows.len()).sum();
        limits::check(
            row_count as f64 * width as f64,
            limits::TABLE_CELLS,
            "cells",
            "give fewer files, or long tables",
        )
        .map_err(|error| Error::at(&name, error))?;

        let has_semicolons = sheets.iter().any(|(_, sheet)| sheet.rows.separator == b';');
        let mut rows = Rows::new(if has_semicolons { b';' } else { b',' });
        let mut stems = Vec::new();
        let mut origins = Vec::new();
        for ((file, sheet), targets) in sheets.into_iter().zip(targets) {
            for row in 0..sheet.rows.len() {
                let mut cells = vec![""; width];
                for (cell, &column) in sheet.rows.cells(row).zip(&targets) {
                    cells[column] = cell;
                }
                rows.push_from(origins.len(), sheet.rows.line(row), cells);
            }
            stems.push(file.stem());
            origins.extend(sheet.origins);
        }
        notes.push(format!("{name}: {} files are read as one table", stems.len()));
        let mut table = Self::new(name, Sheet { header, width, rows, origins }, decimal);
        table.file_column = Some(table.add_file_column(FILE_TITLE, &stems)?);
        table.stems = stems;
        Ok(table)
    }
}

/// The joint header, and for each file the place of each of its columns in it.
fn match_columns(sheets: &[(&InputFile, Sheet)]) -> Result<(Vec<String>, Vec<Vec<usize>>)> {
    let (first_file, first) = &sheets[0];
    let mut header = Vec::new();
    let mut places = FxHashMap::default();
    let mut targets = Vec::new();
    for (file, sheet) in sheets {
        let unlike = || {
            file.error(format!(
                "has other columns than {}; leave one out, or give both the same header",
                first_file.name
            ))
        };
        if sheet.header.is_empty() || first.header.is_empty() {
            // Only the first part of a table that was split keeps the header.
            if sheet.width != first.width || !sheet.header.is_empty() {
                return Err(unlike());
            }
            targets.push((0..sheet.width).collect());
            continue;
        }
        let mut repeats = FxHashMap::<_, usize>::default();
        let mut own = Vec::new();
        for title in &sheet.header {
            let key = words(title).join(" ");
            let repeat = repeats.entry(key.clone()).or_default();
            *repeat += 1;
            let place = *places.entry((key, *repeat)).or_insert(header.len());
            if place == header.len() {
                header.push(title.clone());
            }
            own.push(place);
        }
        if own.iter().all(|&place| place >= first.width) {
            return Err(unlike());
        }
        targets.push(own);
    }
    Ok((header, targets))
}
