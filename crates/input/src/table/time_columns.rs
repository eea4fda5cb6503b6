//! Finds the columns that hold the times, and reads each row's time from them.

use super::calendar::{self, DAY};
use super::kind::Kind;
use super::number::{self, Number};
use super::times::{Epoch, NO_TIME, SERIAL_DAYS, Scale, Times, is_packed_date};
use super::titles::{DAY_OF_MONTH, DAY_OF_YEAR, HOUR, MINUTE, MONTH, SECOND, TIME, YEAR, ZONE};
use super::{Table, roles::id_rank};
use crate::error::Result;
use crate::options::DateOrder;
use crate::units::Column;
use std::collections::BTreeSet;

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

fn holds_serial_days(table: &Table, column: usize) -> bool {
    is_within(table, column, *SERIAL_DAYS.start() as u32, *SERIAL_DAYS.end() as u32)
}

/// Nearly all, so that a wrong date is named and does not turn the others into bare numbers.
fn holds_packed_dates(table: &Table, column: usize) -> bool {
    let allowed = table.rows().len() / 10;
    table.column(column).filter(|cell| !is_packed_date(cell)).nth(allowed).is_none()
}

/// Without the `.0` that programs add to whole numbers.
fn whole(cell: &str) -> &str {
    cell.strip_suffix(".0")
        .or(cell.strip_suffix(",0"))
        .filter(|rest| rest.bytes().all(|digit| digit.is_ascii_digit()))
        .unwrap_or(cell)
}

fn is_within(table: &Table, column: usize, low: u32, high: u32) -> bool {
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

/// Each row's time, from one column or from several that hold its parts.
pub(crate) fn read(
    table: &Table,
    columns: &[usize],
    order: Option<DateOrder>,
    notes: &mut Vec<String>,
) -> Result<Times> {
    let first = columns[0];
    let is_numeric = table.kind(first) == Kind::Number && !holds_packed_dates(table, first);
    if columns.len() == 1 && is_numeric {
        let advice = "give every row a number or every row a date";
        let time =
            |row| table.number(row, first, advice)?.ok_or_else(|| table.cell_error(row, first, NO_TIME));
        let values: Vec<_> = table.rows().map(time).collect::<Result<_>>()?;
        let epoch = Epoch::of(&values, &table.words(first));
        return Ok(Times { scale: Scale::Bare, values, epoch });
    }
    // The other parts would move up into the place of one that is missing.
    for &column in columns.iter().take(if columns.len() > 2 { columns.len() } else { 1 }) {
        if let Some(row) = table.column(column).position(number::is_missing) {
            return Err(table.cell_error(row, column, NO_TIME));
        }
    }
    let (day, clock_columns) = DayColumns::of(table, columns, is_numeric);
    let clock = ClockColumns::of(table, clock_columns);
    let texts = table.rows().map(|row| day.text(table, row) + &clock.text(table, row));
    let order = order.or(table.is_titled(first, YEAR).then_some(DateOrder::Ymd));
    let mut times = of_cells(table, columns, texts, order, notes)?;
    match times.scale {
        Scale::TimeOfDay => {
            check_one_day(table, first, &times.values)?;
            notes.push(format!("{}: the times have no dates, so they are taken as of one day", table.name))
        }
        Scale::Local => apply_zones(table, columns, &mut times, notes),
        Scale::Bare | Scale::Utc => {}
    }
    Ok(times)
}

/// Refuses times of day that only rise, but for falling back at midnight.
fn check_one_day(table: &Table, column: usize, times: &[f64]) -> Result<()> {
    let falls: Vec<_> = (1..times.len()).filter(|&row| times[row] < times[row - 1]).collect();
    let only_at_midnight = falls.iter().all(|&row| times[row - 1] - times[row] > DAY / 2.0);
    let rises = times.windows(2).any(|pair| pair[0] < pair[1]);
    match falls.first() {
        Some(&row) if only_at_midnight && rises && times[times.len() - 1] < times[0] => Err(table
            .cell_error(
                row,
                column,
                "seems to be of the next day; add a column of dates, or sort the rows if all are of one day",
            )),
        _ => Ok(()),
    }
}

/// The times in a text for each row; errors point at `columns`.
pub(crate) fn of_cells(
    table: &Table,
    columns: &[usize],
    texts: impl Iterator<Item = String>,
    order: Option<DateOrder>,
    notes: &mut Vec<String>,
) -> Result<Times> {
    let (times, remarks) =
        Times::of_texts(texts, order).map_err(|(row, problem)| table.cells_error(row, columns, problem))?;
    notes.extend(remarks.into_iter().map(|remark| format!("{}: {remark}", table.name)));
    Ok(times)
}

/// How the first columns give a day.
enum DayColumns<'a> {
    Written(&'a [usize]),
    /// A spreadsheet's count of days.
    Serial(usize),
    YearAndDay([usize; 2]),
    YearAndMonth([usize; 2]),
}

impl<'a> DayColumns<'a> {
    /// Also returns the columns that are left for the time of day.
    fn of(table: &Table, columns: &'a [usize], is_numeric: bool) -> (Self, &'a [usize]) {
        let first = columns[0];
        if !is_numeric {
            return (Self::Written(&columns[..1]), &columns[1..]);
        }
        if holds_serial_days(table, first) {
            return (Self::Serial(first), &columns[1..]);
        }
        let second = columns[1];
        let is_day = table.is_titled(second, DAY_OF_YEAR)
            || table.is_titled(second, DAY_OF_MONTH)
            || table.kind(second) == Kind::Number
                && !table.is_titled(second, MONTH)
                && !is_within(table, second, 1, 12);
        match columns.len() {
            _ if is_day && is_within(table, first, 1000, 9999) => {
                (Self::YearAndDay([first, second]), &columns[2..])
            }
            2 => (Self::YearAndMonth([first, second]), &[]),
            _ => (Self::Written(&columns[..3]), &columns[3..]),
        }
    }

    fn text(&self, table: &Table, row: usize) -> String {
        let cell = |column: usize| whole(table.cell(row, column));
        match *self {
            Self::Written(columns) => {
                columns.iter().map(|&column| cell(column)).collect::<Vec<_>>().join(" ")
            }
            Self::Serial(column) => calendar::serial_date(cell(column)).unwrap_or_default(),
            Self::YearAndDay([year, day]) => {
                calendar::ordinal_date(cell(year), cell(day)).unwrap_or(cell(day).into())
            }
            Self::YearAndMonth([year, month]) => format!("{}-{:0>2}", cell(year), cell(month)),
        }
    }
}

/// How the other columns give a time of day.
enum ClockColumns<'a> {
    Written(&'a [usize]),
    Hhmm(usize),
    /// A number with a fraction, and the seconds in its unit.
    Fraction(usize, f64),
}

impl<'a> ClockColumns<'a> {
    fn of(table: &Table, columns: &'a [usize]) -> Self {
        let &[column] = columns else { return Self::Written(columns) };
        let numbers = || table.column(column).filter_map(Number::small);
        // A spreadsheet strips the zeros from 0006, so only the whole column tells hours from hhmm.
        if table.column(column).any(|cell| whole(cell).parse::<u16>().is_ok_and(|number| number > 24)) {
            Self::Hhmm(column)
        } else if numbers().any(|number| number.fract() != 0.0) {
            let is_of_day = !table.mentions(column, HOUR) && numbers().all(|number| number <= 1.0);
            Self::Fraction(column, if is_of_day { DAY } else { 3600.0 })
        } else {
            Self::Written(columns)
        }
    }

    fn text(&self, table: &Table, row: usize) -> String {
        let cell = |column: usize| whole(table.cell(row, column));
        match *self {
            Self::Written(columns) => columns.iter().map(|&column| format!(" {}", cell(column))).collect(),
            Self::Hhmm(column) => format!(" {:0>4}", cell(column)),
            Self::Fraction(column, unit) => match Number::small(cell(column)).filter(|&number| number >= 0.0)
            {
                Some(number) => {
                    let seconds = (number * unit).round() as u64;
                    format!(" {}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
                }
                None => format!(" {}", cell(column)),
            },
        }
    }
}

/// Makes local times UTC by a column of zones. With only one zone, they stay as they are written.
fn apply_zones(table: &Table, columns: &[usize], times: &mut Times, notes: &mut Vec<String>) {
    let is_utc = columns.iter().any(|&column| table.mentions(column, &["utc", "gmt"]));
    if is_utc || times.values.iter().all(|time| time % DAY == 0.0) {
        return;
    }
    for column in
        table.columns_where(|column| table.is_titled(column, ZONE) || table.kind(column) == Kind::Text)
    {
        let is_titled = table.is_titled(column, ZONE);
        let offsets: Option<Vec<_>> = table.column(column).map(calendar::offset_of_zone_cell).collect();
        let is_varied = || table.column(column).collect::<BTreeSet<_>>().len() > 1;
        match offsets {
            Some(offsets) if offsets.iter().any(|&offset| offset != offsets[0]) => {
                for (time, offset) in times.values.iter_mut().zip(offsets) {
                    *time -= offset;
                }
                times.scale = Scale::Utc;
                return notes.push(format!(
                    "{}: times are made UTC by the zones in {}",
                    table.name,
                    table.label(column)
                ));
            }
            None if is_titled && is_varied() => notes.push(format!(
                "{}: {} names several zones but not their offsets, so the times stay as written",
                table.name,
                table.label(column)
            )),
            _ => {}
        }
    }
}
