//! Finds the columns that hold the times.

use super::times::{SERIAL_DAYS, is_packed_date};
use super::titles::{DAY_OF_MONTH, DAY_OF_YEAR, HOUR, MINUTE, MONTH, SECOND, TIME, YEAR};
use super::{Table, kind::Kind, roles::id_rank};
use crate::error::Result;
use crate::units::Column;

const FLAG: &str = "--time-column";

/// The column of times, or the columns of their parts.
pub(crate) fn find(table: &Table, named: Option<&Column>, taken: &[usize]) -> Result<Vec<usize>> {
    if let Some(name) = named {
        return table.named_parts(name, FLAG);
    }
    let others = table.columns_besides(taken);
    let free = |test: &dyn Fn(usize) -> bool| {
        others.iter().copied().filter(|&column| test(column)).collect::<Vec<_>>()
    };
    let one = |found| table.at_most_one(found, "the times", FLAG);
    let is_packed = |column| table.mentions(column, TIME) && holds_packed_dates(table, column);
    let date = one(free(&|column| {
        id_rank(table, column) == 0 && (table.kind(column) == Kind::Date || is_packed(column))
    }))?;
    let holds_clock = |column| {
        table.column(column).any(|cell| cell.contains(':') || cell.len() > 8 && is_packed_date(cell))
    };
    if let Some(date) = date.filter(|&date| holds_clock(date)) {
        return Ok(vec![date]);
    }
    let clock = one(free(&|column| table.kind(column) == Kind::Clock))?;
    let hour = one(free(&|column| is_hour(table, column) && Some(column) != date));
    let by_title = free(&|column| table.mentions(column, TIME) || table.is_titled(column, &["t"]));
    let mut found = date.map_or_else(|| date_parts(table, &others), |date| vec![date]);
    if found.is_empty() {
        let is_of_day = |&column: &usize| Some(column) == clock || table.is_titled(column, HOUR);
        found.extend(table.file_date_column.filter(|_| by_title.iter().all(is_of_day)));
    }
    if let Some(clock) = clock {
        if found.is_empty() {
            found.extend(counted_days(table, clock, &others)?);
        }
        found.push(clock);
    } else if !found.is_empty() {
        found.extend(hour?.map_or(Vec::new(), |hour| clock_parts(table, hour, &others)));
    }
    if !found.is_empty() {
        return Ok(found);
    }
    let first =
        (!taken.contains(&0) && table.words(0).is_empty() && table.kind(0) == Kind::Number).then_some(0);
    one(by_title)?.or(first).map(|column| vec![column]).ok_or_else(|| table.lacks("the times", FLAG))
}

/// A spreadsheet's count of days beside a time of day. Days that are counted in another way stop the run.
fn counted_days(table: &Table, clock: usize, free: &[usize]) -> Result<Option<usize>> {
    let is_day = |&column: &usize| {
        let is_titled = table.mentions(column, &["date", "datum", "fecha", "day"])
            || table.is_titled(column, DAY_OF_YEAR);
        column != clock && is_titled && table.column(column).any(|cell| cell != table.cell(0, column))
    };
    match free.iter().copied().find(is_day) {
        Some(column) if !holds_serial_days(table, column) => Err(table.cell_error(
            0,
            column,
            format!(
                "is not a date, so the times in {} cannot be ordered; write it as 2024-01-31",
                table.label(clock)
            ),
        )),
        found => Ok(found),
    }
}

pub(super) fn holds_serial_days(table: &Table, column: usize) -> bool {
    is_within(table, column, *SERIAL_DAYS.start() as u32, *SERIAL_DAYS.end() as u32)
}

/// Nearly all, so that a wrong date is named and does not turn the others into bare numbers.
pub(super) fn holds_packed_dates(table: &Table, column: usize) -> bool {
    let allowed = table.rows().len() / 10;
    table.column(column).filter(|cell| !is_packed_date(cell)).nth(allowed).is_none()
}

/// Without the `.0` that programs add to whole numbers.
pub(super) fn whole(cell: &str) -> &str {
    cell.strip_suffix(".0")
        .or(cell.strip_suffix(",0"))
        .filter(|rest| rest.bytes().all(|digit| digit.is_ascii_digit()))
        .unwrap_or(cell)
}

pub(super) fn is_within(table: &Table, column: usize, low: u32, high: u32) -> bool {
    table.column(column).all(|cell| whole(cell).parse().is_ok_and(|number| (low..=high).contains(&number)))
}

fn is_hour(table: &Table, column: usize) -> bool {
    let is_plain = table.is_titled(column, &["hour", "time", "hhmm", "uhrzeit", "heure", "hora"]);
    // `HR` is also relative humidity.
    is_plain && table.column(column).all(|cell| cell.len() <= 4)
        || table.mentions(column, HOUR)
            && table.words(column).len() <= 2
            && is_hour_title(table, column)
            && is_within(table, column, 0, 24)
}

/// Such as `Hr` or `hour (UTC)`, but not `24 hr`.
fn is_hour_title(table: &Table, column: usize) -> bool {
    let is_known = |word: &String| {
        HOUR.contains(&word.as_str()) || ["utc", "gmt", "local", "lst"].contains(&word.as_str())
    };
    table.words(column).iter().all(is_known)
}

/// A year with a month and a day, with a day of the year, or with a month alone.
fn date_parts(table: &Table, free: &[usize]) -> Vec<usize> {
    let titled = |titles| free.iter().copied().find(|&column| table.is_titled(column, titles));
    let Some(year) = titled(YEAR) else { return Vec::new() };
    match (titled(MONTH), titled(DAY_OF_MONTH), titled(DAY_OF_YEAR)) {
        (Some(month), Some(day), _) => vec![year, month, day],
        (_, _, Some(day)) | (None, Some(day), _) => vec![year, day],
        (Some(month), ..) if table.is_titled(month, &["month", "monat"]) => vec![year, month],
        _ => Vec::new(),
    }
}

/// The hour, with the minute and the second if they follow it.
fn clock_parts(table: &Table, hour: usize, free: &[usize]) -> Vec<usize> {
    let mut parts = vec![hour];
    // `min` beside `max` is a minimum, and `mm` is rain unless it follows `hh`.
    let has_max = !table.titled(&["max"]).is_empty();
    for titles in [MINUTE, SECOND] {
        let is_part = |&column: &usize| {
            let is_doubtful = table.is_titled(column, &["min"]) && has_max
                || table.is_titled(column, &["mm"]) && !table.is_titled(hour, &["hh"]);
            column > hour
                && table.is_titled(column, titles)
                && !is_doubtful
                && is_within(table, column, 0, 59)
        };
        match free.iter().copied().find(is_part) {
            Some(column) => parts.push(column),
            None => break,
        }
    }
    parts
}
