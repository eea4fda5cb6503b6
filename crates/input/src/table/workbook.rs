//! A sheet of an Excel workbook.

use super::{number, rows::Rows};
use crate::error::{Error, Result, contain_panic};
use crate::limits;
use crate::notes::list;
use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use std::fmt::Display;
use std::io::{self, Cursor, Read};
use zip::ZipArchive;

/// Stands in the cell of a formula that no spreadsheet has worked out, as in a workbook that a script wrote.
pub(super) const NO_STORED_VALUE: &str = "=formula";

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) const RECALCULATE: &str = "open the workbook in a spreadsheet program, recalculate it and save it";

#[derive(Default)]
struct Formulas {
    count: usize,
    zeros: usize,
}

fn damaged(cause: impl Display) -> Error {
    Error::new(format!("cannot be read as an .xlsx workbook: {cause}; save it again, or as CSV"))
}

/// The rows of the sheet that the user named, or else of the only one that holds anything.
pub(super) fn rows(bytes: Vec<u8>, sheet: Option<&str>, name: &str, notes: &mut Vec<String>) -> Result<Rows> {
    let read = || {
        check_unpacked_size(&bytes)?;
        let mut book = Xlsx::new(Cursor::new(&bytes[..])).map_err(damaged)?;
        let title = pick_sheet(&mut book, sheet, name)?;
        read_sheet(&mut book, &title)
    };
    let (rows, formulas) = contain_panic(read, damaged).map_err(|error| Error::at(name, error))?;
    if formulas.count > 1 && formulas.zeros == formulas.count {
        notes.push(format!(
            "{name}: every formula gives 0, as some scripts store them; if that is wrong, {RECALCULATE}"
        ));
    }
    Ok(rows)
}

/// By unpacking, since the sizes that an archive states may be false.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let check = |size: u64| {
        limits::check(
            size as f64,
            limits::FILE_BYTES,
            "bytes or more, once unpacked,",
            "save the sheet as CSV",
        )
    };
    let mut size = 0u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        check(size.saturating_add(part.size()))?;
        size += io::copy(&mut part.take(limits::FILE_BYTES + 1), &mut io::sink()).map_err(damaged)?;
        check(size)?;
    }
    Ok(())
}

fn pick_sheet(book: &mut Workbook, wanted: Option<&str>, name: &str) -> Result<String> {
    let sheets = book.sheets_metadata().to_vec();
    if let Some(wanted) = wanted {
        let found = sheets.iter().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase());
        let titles = list(sheets.iter().map(|sheet| &sheet.name), 25).unwrap_or_default();
        return found
            .map(|sheet| sheet.name.clone())
            .ok_or_else(|| Error::new(format!("there is no such sheet; pick one of {titles}")));
    }
    let mut filled = Vec::new();
    for sheet in sheets {
        if sheet.typ == SheetType::WorkSheet
            && sheet.visible == SheetVisible::Visible
            && !is_empty(book, &sheet.name)?
        {
            filled.push(sheet.name);
        }
    }
    match &filled[..] {
        [] => Err(Error::new("has no sheet with anything in it; give another file")),
        [only] => Ok(only.clone()),
        [first, ..] => {
            let titles = list(&filled, 25).unwrap_or_default();
            Err(Error::new(format!("has the sheets {titles}; name one, as in `{name}#{first}`")))
        }
    }
}

fn is_empty(book: &mut Workbook, title: &str) -> Result<bool> {
    let mut cells = book.worksheet_cells_reader(title).map_err(damaged)?;
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        if *cell.get_value() != DataRef::Empty {
            return Ok(false);
        }
    }
    Ok(true)
}

fn read_sheet(book: &mut Workbook, title: &str) -> Result<(Rows, Formulas)> {
    let mut cells = book.worksheet_cells_reader(title).map_err(damaged)?;
    let mut lines: Vec<(u32, Vec<(usize, String)>)> = Vec::new();
    let mut first_column = usize::MAX;
    let mut last_column = 0;
    let mut bytes = 0;
    let mut formulas = Formulas::default();
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let (row, column) = cell.pos;
        let is_formula = cell.formula.is_some();
        let text = if is_formula && cell.value == DataRef::Empty {
            NO_STORED_VALUE.into()
        } else {
            text_of(&cell.value)
        };
        formulas.count += usize::from(is_formula);
        formulas.zeros += usize::from(is_formula && text == "0");
        if text.is_empty() {
            continue;
        }
        first_column = first_column.min(column as usize);
        last_column = last_column.max(column as usize);
        // Many cells may share one long text.
        bytes += text.len();
        limits::check(bytes as f64, limits::FILE_BYTES, "bytes of text", "save the sheet as CSV")?;
        match lines.last_mut() {
            Some((last, line)) if *last == row => line.push((column as usize, text)),
            _ => lines.push((row, vec![(column as usize, text)])),
        }
        let area = lines.len() as f64 * (last_column - first_column + 1) as f64;
        limits::check(
            area,
            limits::WORKBOOK_CELLS,
            "cells",
            "clear what lies beside the table, or save it as CSV",
        )?;
    }
    let mut rows = Rows::new(b',');
    for (row, line) in lines {
        let mut cells = vec![""; last_column - first_column + 1];
        for (column, text) in &line {
            cells[column - first_column] = text;
        }
        rows.push(row.saturating_add(1), cells);
    }
    Ok((rows, formulas))
}

fn text_of(value: &DataRef) -> String {
    match value {
        DataRef::Int(whole) => whole.to_string(),
        DataRef::Float(value) => number::spell(*value),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => text.to_string(),
        DataRef::Bool(holds) => holds.to_string(),
        DataRef::DateTime(time) => time_text(time),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

fn time_text(time: &ExcelDateTime) -> String {
    /// The last day that a spreadsheet can show, in the year 9999.
    const LAST_DAY: f64 = 2_958_465.0;
    let days = time.as_f64();
    if !(0.0..=LAST_DAY).contains(&days) || time.is_duration() && days > 1.0 {
        return number::spell(days);
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    let date = format!("{year}-{month:02}-{day:02}");
    let clock = format!("{hour:02}:{minute:02}:{second:02}.{milli:03}");
    match days {
        ..1.0 => clock,
        1.0 => "24:00".into(),
        _ if days.fract() == 0.0 => date,
        _ => format!("{date} {clock}"),
    }
}
