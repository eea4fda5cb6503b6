//! Takes single readings out of a table, whatever its shape.

use super::observations::{Observation, Observations};
use super::options::ReadingsOptions;
use crate::error::Result;
use crate::names::Names;
use crate::notes::{note_count, note_items};
use crate::options::CommonOptions;
use crate::table::{Table, kind::Kind, number::Number, roles, times::Times};
use bettinet_topology::SensorId;
use std::collections::BTreeSet;

/// Values that usually stand for a missing one.
const SENTINELS: [f64; 8] = [-999.0, -999.9, -9999.0, -99999.0, -99.9, -32768.0, 9999.0, 99999.0];

pub(super) enum Shape {
    /// A row for each reading.
    Long { id: usize, time: Vec<usize>, value: usize },
    /// A row for each time, and a column for each sensor.
    Wide { time: Vec<usize> },
    /// A row for each sensor, and a column for each date.
    Transposed { id: usize, dates: Vec<usize> },
}

impl Shape {
    /// For a table with a column of names. `taken` are the columns of positions.
    pub fn with_id(
        table: &Table,
        options: &ReadingsOptions,
        find_id: impl FnOnce(&[usize]) -> Result<usize>,
        mut taken: Vec<usize>,
    ) -> Result<Self> {
        let value =
            options.value_column.as_ref().map(|name| table.named(name, "--value-column")).transpose()?;
        let dates = table.columns_where(|column| {
            table.header.get(column).is_some_and(|title| Kind::of(title) == Kind::Date)
        });
        if !dates.is_empty() && value.is_none() && options.time_column.is_none() {
            taken.extend(&dates);
            return Ok(Self::Transposed { id: find_id(&taken)?, dates });
        }
        taken.extend(value);
        let time = roles::time(table, options.time_column.as_ref(), &taken)?;
        taken.extend(&time);
        let id = find_id(&taken)?;
        taken.push(id);
        Ok(Self::Long { id, time, value: value.map_or_else(|| roles::value(table, &taken), Ok)? })
    }

    pub fn id(&self) -> Option<usize> {
        match *self {
            Self::Long { id, .. } | Self::Transposed { id, .. } => Some(id),
            Self::Wide { .. } => None,
        }
    }

    fn describe(&self, table: &Table) -> String {
        let times =
            |time: &[usize]| time.iter().map(|&column| table.label(column)).collect::<Vec<_>>().join(" + ");
        match self {
            Self::Long { id, time, value } => {
                format!(
                    "times from {}, sensors from {}, values from {}",
                    times(time),
                    table.label(*id),
                    table.label(*value)
                )
            }
            Self::Wide { time } => format!("times from {}, and a column for each sensor", times(time)),
            Self::Transposed { id, .. } => {
                format!("sensors from {}, and a column for each date", table.label(*id))
            }
        }
    }
}

pub(super) fn read(
    table: &Table,
    shape: &Shape,
    names: &Names,
    common: &CommonOptions,
    notes: &mut Vec<String>,
) -> Result<Observations> {
    notes.push(format!("{}: {}", table.name, shape.describe(table)));
    let Times { scale, values: times } = match shape {
        Shape::Long { time, .. } | Shape::Wide { time } => {
            Times::of_rows(table, time, common.date_order, notes)?
        }
        Shape::Transposed { dates, .. } => {
            let titles = dates.iter().map(|&column| table.header[column].clone());
            let fault = |(index, problem): (usize, String)| {
                table.error(format!("the title {} {problem}", table.label(dates[index])))
            };
            Times::of_texts(titles, common.date_order).map_err(fault)?.0
        }
    };
    let marks = MissingMarks::new(&common.missing);
    let mut entries = Vec::new();
    let mut strangers = BTreeSet::new();
    let mut find = |name| names.find(name).or_else(|| strangers.insert(name).then_some(None)?);
    let mut take = |row, column, time, sensor: Option<SensorId>| -> Result<()> {
        if let Some(sensor) = sensor.filter(|_| !marks.has_text(table.cell(row, column))) {
            let value =
                table.number(row, column, "correct it, or name it with `--missing` if it marks a gap")?;
            entries.extend(value.filter(|&value| !marks.has_number(value)).map(|value| Observation {
                time,
                sensor,
                value,
            }));
        }
        Ok(())
    };
    match shape {
        Shape::Long { id, value, .. } => {
            for row in table.rows() {
                take(row, *value, times[row], find(table.cell(row, *id)))?;
            }
        }
        Shape::Wide { time } => {
            let titles = table.header.iter().enumerate();
            let sensors: Vec<_> = titles
                .map(|(column, title)| (!time.contains(&column) && !title.is_empty()).then(|| find(title))?)
                .collect();
            for row in table.rows() {
                for (column, &sensor) in sensors.iter().enumerate().take(table.cells(row).count()) {
                    take(row, column, times[row], sensor)?;
                }
            }
        }
        Shape::Transposed { id, dates } => {
            for row in table.rows() {
                let sensor = find(table.cell(row, *id));
                for (&column, &time) in dates.iter().zip(&times) {
                    take(row, column, time, sensor)?;
                }
            }
        }
    }
    let strangers = strangers.iter().map(|name| if name.is_empty() { "(no name)" } else { name });
    note_items(notes, format!("{}: sensors with readings but no position, left out", table.name), strangers);
    for mark in SENTINELS {
        let what =
            format!("{}: if {mark} marks a gap, add `--missing {mark}`; values taken as {mark}", table.name);
        note_count(notes, what, entries.iter().filter(|entry| entry.value == mark).count());
    }
    Ok(Observations { entries, times, scale })
}

/// The user's own marks for a missing value. `-9999` also matches `-9999.0`.
pub(super) struct MissingMarks<'a> {
    texts: &'a [String],
    numbers: Vec<f64>,
}

impl<'a> MissingMarks<'a> {
    pub fn new(texts: &'a [String]) -> Self {
        Self { texts, numbers: texts.iter().filter_map(|mark| Number::small(mark)).collect() }
    }

    fn has_text(&self, cell: &str) -> bool {
        self.texts.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
    }

    pub fn has_number(&self, value: f64) -> bool {
        self.numbers.contains(&value)
    }
}
