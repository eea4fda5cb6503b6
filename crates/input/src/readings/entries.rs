//! Takes single readings out of a table, whatever its shape.

use super::observations::{Observation, Observations};
use super::shape::Shape;
use crate::error::Result;
use crate::missing::MissingValues;
use crate::names::Names;
use crate::notes::note_items;
use crate::options::CommonOptions;
use crate::table::{Table, number, roles, row_times, times::Times};
use crate::timeline;
use bettinet_topology::SensorId;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// The readings found so far.
struct Entries<'a> {
    table: &'a Table,
    missing: MissingValues,
    /// For each column that has needed it: whether it holds words such as `on`.
    holds_words: FxHashMap<usize, bool>,
    found: Vec<Observation>,
    rows: Vec<u32>,
}

impl Entries<'_> {
    fn take(&mut self, row: usize, column: usize, time: f64, sensor: SensorId) -> Result<()> {
        let table = self.table;
        let cell = table.cell(row, column);
        if self.missing.has_text(cell) {
            return Ok(());
        }
        let value = match number::of_switch_word(cell) {
            Some(value)
                if *self
                    .holds_words
                    .entry(column)
                    .or_insert_with(|| roles::holds_switch_words(table, column)) =>
            {
                Some(value)
            }
            _ => table.number(row, column, "correct it, or name it with `--missing` if it marks a gap")?,
        };
        if let Some(value) = value.and_then(|value| self.missing.admit(value)) {
            self.found.push(Observation { time, sensor, value });
            self.rows.push(row as u32);
        }
        Ok(())
    }
}

/// Also gives each observation's row. `by_row` holds the sensors of rows whose name has several.
pub(super) fn read(
    table: &Table,
    shape: &Shape,
    names: &Names,
    by_row: &FxHashMap<usize, Option<SensorId>>,
    common: &CommonOptions,
    notes: &mut Vec<String>,
) -> Result<(Observations, Vec<u32>)> {
    notes.push(format!("{}: {}", table.name, shape.describe(table)));
    shape.id().map(|id| table.check_stored(id)).transpose()?;
    let Times { scale, values: times, epoch } = read_times(table, shape, common, notes)?;
    let place = |at: usize| match shape {
        Shape::Transposed { dates, .. } => table.label(dates[at]),
        _ => table.place(at),
    };
    timeline::note_far_off(&times, scale, place, notes);
    let mut entries = Entries {
        table,
        missing: MissingValues::new(&common.missing),
        holds_words: FxHashMap::default(),
        found: Vec::new(),
        rows: Vec::new(),
    };
    let mut unplaced = BTreeSet::new();
    let mut sensor_of = |row: usize, id: usize| {
        let name = table.cell(row, id);
        let sensor = by_row.get(&row).copied().unwrap_or_else(|| names.find(name));
        if sensor.is_none() {
            unplaced.insert(if name.is_empty() { "(no name)" } else { name });
        }
        sensor
    };
    match shape {
        Shape::Long { id, value, .. } => {
            for row in table.rows() {
                let Some(sensor) = sensor_of(row, *id) else { continue };
                entries.take(row, *value, times[row], sensor)?;
            }
        }
        Shape::Transposed { id, dates } => {
            for row in table.rows() {
                let Some(sensor) = sensor_of(row, *id) else { continue };
                for (&column, &time) in dates.iter().zip(&times) {
                    entries.take(row, column, time, sensor)?;
                }
            }
        }
        Shape::Wide { sensors, .. } => {
            let sensors: Vec<_> = sensors
                .iter()
                .filter_map(|&column| Some((column, names.find(&table.header[column])?)))
                .collect();
            for row in table.rows() {
                let present = table.cells(row).count();
                for &(column, sensor) in sensors.iter().take_while(|(column, _)| *column < present) {
                    entries.take(row, column, times[row], sensor)?;
                }
            }
            let others = table.columns_besides(&shape.columns()).into_iter();
            unplaced
                .extend(others.map(|column| table.header[column].as_str()).filter(|title| !title.is_empty()));
        }
    }
    let cause = if common.bbox.is_some() { "no position in `--bbox`" } else { "no position" };
    note_items(notes, format!("{}: sensors with readings but {cause}, left out", table.name), unplaced);
    if entries.holds_words.values().any(|&holds| holds) {
        notes.push(format!("{}: words such as on and off are read as 1 and 0", table.name));
    }
    entries.missing.finish(&table.name, notes)?;
    Ok((Observations { entries: entries.found, times, scale, epoch }, entries.rows))
}

/// A time for each row or, if the table is transposed, for each column of dates.
fn read_times(
    table: &Table,
    shape: &Shape,
    common: &CommonOptions,
    notes: &mut Vec<String>,
) -> Result<Times> {
    let Shape::Transposed { dates, .. } = shape else {
        return row_times::read(table, shape.time(), common.date_order, notes);
    };
    let titles = dates.iter().map(|&column| table.header[column].clone());
    let fault = |(index, problem): (usize, String)| {
        table.error(format!("the title {} {problem}", table.label(dates[index])))
    };
    Ok(Times::of_texts(titles, common.date_order).map_err(fault)?.0)
}
