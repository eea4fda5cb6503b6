//! Makes one table of several, such as the files or blocks for each station or day.

use super::rows::{Rows, Sheet};
use super::titles::words;
use super::{Table, TableOptions};
use crate::error::{Error, Result};
use crate::file::InputFile;
use crate::limits;
use crate::notes::note_items;
use rustc_hash::FxHashMap;

/// The title of the column that holds the name of each row's file.
const FILE_TITLE: &str = "file";

impl Table {
    /// Columns are matched by their titles, so the parts may order them differently. `sheets` is not empty.
    pub(super) fn joined(
        name: String,
        sheets: Vec<(&InputFile, Sheet)>,
        options: &TableOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let (header, targets) = match_columns(&sheets, &options.numbered)?;
        let width = header.len().max(sheets[0].1.width);
        let mut partial: Vec<_> =
            sheets.iter().filter(|(_, sheet)| sheet.width < width).map(|(file, _)| &file.name).collect();
        partial.dedup();
        let hint = if options.numbered.is_empty() {
            " (a column's number, as in `--value-column 3`, fits any title)"
        } else {
            ""
        };
        note_items(notes, format!("files that lack some columns of the others{hint}"), partial);
        let row_count: usize = sheets.iter().map(|(_, sheet)| sheet.rows.len()).sum();
        limits::check(
            row_count as f64 * width as f64,
            limits::TABLE_CELLS,
            "cells",
            "give fewer files, or long tables",
        )
        .map_err(|error| Error::at(&name, error))?;

        let has_blocks = sheets.windows(2).any(|pair| std::ptr::eq(pair[0].0, pair[1].0));
        let parts = if has_blocks { "blocks, each with its own header," } else { "files" };
        notes.push(format!("{name}: {} {parts} are read as one table", sheets.len()));
        let has_semicolons = sheets.iter().any(|(_, sheet)| sheet.rows.separator == b';');
        let mut rows = Rows::new(if has_semicolons { b';' } else { b',' });
        let mut stems = Vec::new();
        let mut origins = Vec::new();
        let mut own_titles = Vec::new();
        for ((file, sheet), targets) in sheets.into_iter().zip(targets) {
            for row in 0..sheet.rows.len() {
                let mut cells = vec![""; width];
                for (cell, &column) in sheet.rows.cells(row).zip(&targets) {
                    cells[column] = cell;
                }
                rows.push_from(origins.len(), sheet.rows.line(row), cells);
            }
            let titles = sheet.header.into_iter().chain(std::iter::repeat(String::new()));
            own_titles.push(targets.into_iter().zip(titles).collect());
            stems.push(file.stem());
            origins.extend(sheet.origins);
        }
        let mut table = Self::new(name, Sheet { header, width, rows, origins }, options.decimal);
        table.own_titles = own_titles;
        for &column in &options.numbered {
            table.note_other_titles(column, notes);
        }
        table.file_column = Some(table.add_file_column(FILE_TITLE, &stems)?);
        table.stems = stems;
        Ok(table)
    }

    /// The title that a column has in each file or block of a joined table, if it is there.
    pub(super) fn titles_by_part(&self, column: usize) -> impl Iterator<Item = Option<&str>> {
        self.own_titles.iter().map(move |titles| titles.get(&column).map(String::as_str))
    }

    /// Whether the row's own file or block has the column.
    pub(super) fn has_cell(&self, row: usize, column: usize) -> bool {
        self.own_titles.get(self.part(row)).is_none_or(|titles| titles.contains_key(&column))
    }

    /// Those that differ in more than a serial number come first, since they may be of another unit.
    fn note_other_titles(&self, column: usize, notes: &mut Vec<String>) {
        let Some(first) = self.header.get(column) else { return };
        let letters = |title: &str| title.replace(|letter: char| letter.is_ascii_digit(), "");
        let mut others: Vec<_> = self
            .titles_by_part(column)
            .flatten()
            .filter(|title| title != first && !title.is_empty())
            .collect();
        others.sort_by_cached_key(|title| (letters(title) == letters(first), *title));
        others.dedup();
        let what =
            format!("{}: column {} is `{first}`, and is also read under the titles", self.name, column + 1);
        note_items(notes, what, others.iter().map(|title| format!("`{title}`")));
    }
}

/// A title's words, without the offset in `GMT-08:00`, and how often these have come in its header.
type Key = (String, usize);

fn keys(header: &[String]) -> Vec<Key> {
    let mut repeats = FxHashMap::<_, usize>::default();
    let key = |title: &String| {
        let mut words = words(title);
        if let Some(zone) = words.iter().position(|word| word == "gmt" || word == "utc") {
            let offset = words[zone + 1..].iter().take_while(|word| word.parse::<u16>().is_ok()).count();
            words.drain(zone + 1..zone + 1 + offset);
        }
        let repeat = repeats.entry(words.join(" ")).or_default();
        *repeat += 1;
        (words.join(" "), *repeat)
    };
    header.iter().map(key).collect()
}

/// A header with the `first` header's titles at the `numbered` places, unless the titles show that such a
/// column has moved or is absent. A title that extends one, as that of its flags does, changes with it.
fn retitled(header: &[String], first: &[String], numbered: &[usize]) -> Vec<String> {
    let mut titles = header.to_vec();
    let is_place =
        |&&at: &&usize| at < header.len().min(first.len()) && !first.contains(&(at + 1).to_string());
    for &at in numbered.iter().filter(is_place) {
        let [own_keys, first_keys] = [header, first].map(keys);
        if own_keys.contains(&first_keys[at]) || first_keys.contains(&own_keys[at]) {
            continue;
        }
        for (title, own) in titles.iter_mut().zip(header) {
            if let Some(rest) = own.strip_prefix(&header[at]).filter(|rest| rest.starts_with(['_', ' '])) {
                *title = format!("{}{rest}", first[at]);
            }
        }
        titles[at].clone_from(&first[at]);
    }
    titles
}

/// The joint header, and for each part the place of each of its columns in it.
fn match_columns(
    sheets: &[(&InputFile, Sheet)],
    numbered: &[usize],
) -> Result<(Vec<String>, Vec<Vec<usize>>)> {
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
        let own_keys = keys(&retitled(&sheet.header, &first.header, numbered));
        let mut own = Vec::new();
        for (key, title) in own_keys.into_iter().zip(&sheet.header) {
            let place = *places.entry(key).or_insert(header.len());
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
