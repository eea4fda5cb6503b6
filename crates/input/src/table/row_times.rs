//! Reads each row's time from the columns that hold it.

use super::calendar::{self, DAY};
use super::number::{self, Number};
use super::time_columns::{holds_packed_dates, holds_serial_days, is_within, whole};
use super::times::{Epoch, NO_TIME, Scale, Times, is_short_packed_date};
use super::titles::{DAY_OF_MONTH, DAY_OF_YEAR, HOUR, MONTH, YEAR, ZONE};
use super::zone;
use super::{Table, kind::Kind};
use crate::error::Result;
use crate::options::DateOrder;
use std::collections::BTreeSet;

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
        // As Unix times, these would be of 2033 or later.
        let may_be_dates = table.column(first).all(|cell| cell >= "2" && is_short_packed_date(cell));
        if may_be_dates && order == Some(DateOrder::Ymd) {
            return of_cells(
                table,
                columns,
                table.column(first).map(|cell| format!("20{cell}")),
                order,
                notes,
            );
        }
        if may_be_dates {
            let advice = "add `--date-order ymd` if they are dates with a short year";
            notes.push(format!("{}: the times are taken as bare numbers; {advice}", table.name));
        }
        let epoch = Epoch::of(&values, &table.words(first)).filter(|_| !may_be_dates);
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
        Scale::Local => match offsets_in_titles(table, columns)? {
            Some(offsets) => {
                for (row, time) in times.values.iter_mut().enumerate() {
                    *time -= offsets[table.part(row)];
                }
                times.scale = Scale::Utc;
                notes.push(format!("{}: times are made UTC by the zones in their titles", table.name));
            }
            None => apply_zones(table, columns, &mut times, notes),
        },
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

/// For each file or block, the zone that the title of its times names; `None` unless these differ.
fn offsets_in_titles(table: &Table, columns: &[usize]) -> Result<Option<Vec<f64>>> {
    for &column in columns {
        let offsets: Vec<_> =
            table.titles_by_part(column).map(|title| zone::offset_in_title(title?)).collect();
        if offsets.iter().all(|&offset| offset == offsets[0]) {
            continue;
        }
        if let Some(row) = table.rows().find(|&row| offsets[table.part(row)].is_none()) {
            let problem =
                "has no zone in its title, as the times elsewhere have; add it there, as in `time GMT-08:00`";
            return Err(table.cell_error(row, column, problem));
        }
        return Ok(Some(offsets.into_iter().map(Option::unwrap_or_default).collect()));
    }
    Ok(None)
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
        let offsets: Option<Vec<_>> = table.column(column).map(zone::offset_of_cell).collect();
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
