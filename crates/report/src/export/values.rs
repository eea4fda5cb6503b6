//! Each sensor's value in each tick.

use super::table::Table;
use crate::{
    Written,
    field::{FIELD_FILE, FieldReader},
    replay::Replay,
};
use bettinet_record::{RecordError, TickRecord, text::grouped};
use bettinet_topology::{Network, SensorId};
use serde_json::{Value, json};
use std::path::Path;

pub const VALUES: &str = "values.csv";
/// About 200 MB. A raster at full size would take far more than all the rest of an export.
const MOST_ROWS: u64 = 5_000_000;

pub struct Values<'a> {
    network: &'a Network,
    table: Table,
    reader: Option<FieldReader>,
    notes: Vec<String>,
}

impl<'a> Values<'a> {
    pub fn create(
        record: &Path,
        network: &'a Network,
        ticks: u32,
        folder: &Path,
    ) -> Result<Self, RecordError> {
        let columns = ["tick", "time", "sensor", "sensor_name", "value", "on", "held_ticks"];
        let table = Table::create(&folder.join(VALUES), columns)?;
        let mut values = Self { network, table, reader: None, notes: Vec::new() };
        match FieldReader::open(record, network.mesh.len()) {
            Ok(reader) => values.take(reader, ticks),
            Err(why) => values.notes.push(format!("{VALUES} is empty, because {why}.")),
        }
        Ok(values)
    }

    fn take(&mut self, reader: FieldReader, ticks: u32) {
        let header = reader.header;
        let rows = header.values() as u64 * u64::from(ticks);
        if rows > MOST_ROWS {
            let most = MOST_ROWS / header.values() as u64;
            self.notes.push(format!(
                "{VALUES} is empty, because it would have {} rows; choose up to {most} ticks with `--tick`.",
                grouped(rows)
            ));
            return;
        }
        if header.stride > 1 {
            self.notes.push(format!("The record has the value of only one sensor in {}.", header.stride));
        }
        if let Some(decimals) = header.decimals() {
            self.notes.push(format!("The record keeps values to {decimals} decimals, and no gaps."));
        }
        self.reader = Some(reader);
    }

    pub fn add(&mut self, tick: &TickRecord, replay: &Replay) -> Result<(), RecordError> {
        let Some(reader) = &mut self.reader else { return Ok(()) };
        if reader.read_until(tick.tick).is_err() {
            self.notes.push(format!("{FIELD_FILE} ends before tick {}, and so does {VALUES}.", tick.tick));
            self.reader = None;
            return Ok(());
        }
        let header = reader.header;
        self.table.add(reader.values.iter().zip(&reader.ages).enumerate().map(|(index, (&value, &age))| {
            let sensor = index * header.stride;
            let name = self.network.name(sensor as SensorId);
            // As text, since JSON would spell a 32-bit 0.1 with 17 digits.
            let text = header.decimals().map_or_else(|| value.to_string(), |it| format!("{value:.it$}"));
            let [value, age] = match value.is_nan() {
                true => [Value::Null, Value::Null],
                false => [text.into(), json!(header.marks_gaps().then_some(age))],
            };
            json!([tick.tick, tick.time, sensor, name, value, replay.sampled[sensor], age])
        }))
    }

    pub fn finish(self, written: &mut Written) -> Result<(), RecordError> {
        written.notes.extend(self.notes);
        written.files.push(self.table.finish()?);
        Ok(())
    }
}
