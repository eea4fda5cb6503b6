//! Reads a table from one or more files, in any of the formats that hold one.

use super::head::{self, ShortRows};
use super::rows::{Rows, Sheet};
use super::{Table, TableOptions, blocks, cooja, fixed_width, geojson, json_records, workbook};
use crate::error::{Error, Result};
use crate::file::{self, Format, InputFile};
use crate::notes::{note_count, note_items};
use crate::{limits, text};
use std::path::{Path, PathBuf};

/// What a folder or an archive is searched for: the first set that it has.
const ENDINGS: [&[&str]; 3] =
    [&["csv", "tsv", "xlsx", "geojson", "csc"], &["txt", "dat", "log", "tab", "json"], &["jsonl", "ndjson"]];
/// Of many files, only this many have their notes shown.
const FILES_WITH_NOTES: usize = 3;

impl Table {
    /// A list of sensors, in which no row may be lost.
    pub fn read_list(path: &Path, options: &TableOptions, notes: &mut Vec<String>) -> Result<Self> {
        let files = file::list(&[path.into()], &ENDINGS, notes)?;
        Self::of_files(path, &files, ShortRows::Refuse, options, notes)
    }

    /// Readings or detections, which may lie in one folder with the list of sensors.
    pub fn read_log(
        paths: &[PathBuf],
        list: Option<&Path>,
        options: &TableOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let mut files = file::list(paths, &ENDINGS, notes)?;
        let is_list = |file: &InputFile| list.is_some_and(|list| file.is_at(list));
        if !files.iter().all(is_list) {
            files.retain(|file| !is_list(file));
        }
        let mut table = Self::of_files(&paths[0], &files, ShortRows::LeaveOut, options, notes)?;
        if paths.len() > 1 {
            table.name = format!("{} and {} more", paths[0].display(), paths.len() - 1);
        }
        Ok(table)
    }

    /// The first lines of a stream; `None` if they hold no data yet.
    pub fn of_text(text: &str, name: &str) -> Result<Option<Self>> {
        let sheet = head::strip(Rows::split(text, name)?, name, ShortRows::LeaveOut, &mut Vec::new())?;
        Ok(sheet.map(|sheet| Self::new(name.into(), sheet, None)))
    }

    fn of_files(
        given: &Path,
        files: &[InputFile],
        short_rows: ShortRows,
        options: &TableOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let name = if let [file] = files { file.name.clone() } else { given.display().to_string() };
        let mut sheets = Vec::new();
        let mut empty = Vec::new();
        let mut bytes = 0;
        let mut files_with_notes = 0;
        for file in files {
            let mut own_notes = Vec::new();
            let own_sheets = read_sheets(file, short_rows, &mut own_notes)?;
            if own_sheets.is_empty() {
                empty.push(&file.name);
                continue;
            }
            bytes += own_sheets.iter().map(|sheet| sheet.rows.bytes()).sum::<usize>();
            if files.len() > 1 {
                limits::check(
                    bytes as f64,
                    limits::FILE_BYTES,
                    "bytes or more, in all files,",
                    "give fewer files",
                )
                .map_err(|error| Error::at(&name, error))?;
            }
            files_with_notes += usize::from(!own_notes.is_empty());
            if files_with_notes <= FILES_WITH_NOTES {
                notes.extend(own_notes);
            }
            sheets.extend(own_sheets.into_iter().map(|sheet| (file, sheet)));
        }
        if sheets.is_empty() {
            return Err(files[0].error(head::NO_DATA));
        }
        if files.len() == 1 && sheets.len() == 1 {
            let (file, sheet) = sheets.remove(0);
            return Ok(Self { stems: vec![file.stem()], ..Self::new(name, sheet, options.decimal) });
        }
        note_count(notes, "further files with such notes", files_with_notes.saturating_sub(FILES_WITH_NOTES));
        note_items(notes, "files with no rows of data", empty);
        Self::joined(name, sheets, options, notes)
    }
}

/// None if the file is empty but for a header, and several if it has blocks.
fn read_sheets(file: &InputFile, short_rows: ShortRows, notes: &mut Vec<String>) -> Result<Vec<Sheet>> {
    let name = &file.name;
    let (format, bytes) = file.read(&[Format::Text, Format::Zip])?;
    if format == Format::Zip {
        let rows = workbook::rows(bytes, file.sheet.as_deref(), name, notes)?;
        return blocks::sheets(rows, name, short_rows, notes);
    }
    if file.sheet.is_some() {
        return Err(file.error("is no workbook or archive; leave out the `#` and what follows it"));
    }
    let text = text::decode(bytes);
    let start = text.trim_start();
    let is_json_list = start.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '[']));
    if is_json_list {
        return Ok(vec![json_records::array(start, name)?]);
    }
    if start.starts_with('{') && json_records::is_lines(start) {
        return Ok(vec![json_records::lines(&text, name)?]);
    }
    if start.starts_with('{') {
        return geojson::points(start, name, notes).map(|sheet| vec![sheet]);
    }
    if start.starts_with('<') {
        return cooja::motes(start, name).map(|sheet| vec![sheet]);
    }
    delimited(&text, name, short_rows, notes)
}

/// Where spaces give rows of unequal length, the columns may have fixed widths, or some rows be cut short.
fn delimited(text: &str, name: &str, short_rows: ShortRows, notes: &mut Vec<String>) -> Result<Vec<Sheet>> {
    let rows = Rows::split(text, name)?;
    if rows.separator != b' ' {
        return blocks::sheets(rows, name, short_rows, notes);
    }
    if let Ok(sheets) = blocks::sheets(rows, name, ShortRows::Refuse, notes) {
        return Ok(sheets);
    }
    if let Some(rows) = fixed_width::rows(text)
        && let Ok(sheets) = blocks::sheets(rows, name, ShortRows::Refuse, notes)
    {
        notes.push(format!("{name}: read as columns of fixed width"));
        return Ok(sheets);
    }
    blocks::sheets(Rows::split(text, name)?, name, short_rows, notes)
}
