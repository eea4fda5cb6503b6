//! The field's values at each tick, which a record keeps for the heat map. `docs/report.md` has the format.

use bettinet_record::RecordError;
use bettinet_scenario::Field;
use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use serde::{Deserialize, Serialize};
use std::{
    fs::File,
    io::{self, BufRead, BufReader, ErrorKind, Read, Write},
    path::{Path, PathBuf},
};

pub const FIELD_FILE: &str = "field.bin.gz";
const FORMAT: u32 = 1;
/// The most values in one tick. No screen shows more, and it bounds what recording costs.
const MOST_VALUES: usize = 1 << 18;
const LONGEST_HEADER: u64 = 4096;

/// 0 for no value; 1 to 65,535 run evenly from the header's `low` to its `high`.
pub(crate) type Level = u16;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Header {
    format: u32,
    sensors: usize,
    /// Values are kept for the ids that are multiples of this.
    pub stride: usize,
    low: f32,
    high: f32,
    threshold: f32,
}

impl Header {
    fn values(&self) -> usize {
        self.sensors.div_ceil(self.stride)
    }

    fn level(&self, value: f32) -> Level {
        let share = (f64::from(value) - f64::from(self.low)) / (f64::from(self.high) - f64::from(self.low));
        // A field of one value gives NaN, which the cast makes 0.
        1 + (share.clamp(0.0, 1.0) * f64::from(Level::MAX - 1) + 0.5) as Level
    }
}

/// Streams a field into a record's folder.
pub struct FieldWriter {
    path: PathBuf,
    header: Header,
    file: GzEncoder<File>,
}

impl FieldWriter {
    pub fn create(folder: &Path, field: &dyn Field, sensors: usize) -> Result<Self, RecordError> {
        // JSON has no infinity.
        let finite = |value: f32| value.clamp(f32::MIN, f32::MAX);
        let ([low, high], threshold) = (field.value_range().map(finite), finite(field.threshold()));
        let stride = sensors.div_ceil(MOST_VALUES).max(1);
        let header = Header { format: FORMAT, sensors, stride, low, high, threshold };
        let path = folder.join(FIELD_FILE);
        let begin = |file| {
            let mut file = GzEncoder::new(file, Compression::fast());
            serde_json::to_writer(&mut file, &header)?;
            file.write_all(b"\n").map(|()| file)
        };
        let file =
            File::create(&path).and_then(begin).map_err(|error| RecordError::unwritable(&path, error))?;
        Ok(Self { path, header, file })
    }

    /// Adds the field's latest sample, and makes it readable even if the process is then killed.
    pub fn write(&mut self, field: &dyn Field) -> Result<(), RecordError> {
        let count = self.header.values();
        // Like bytes side by side compress better.
        let mut planes = vec![0; 2 * count];
        for at in 0..count {
            let value = field.value((at * self.header.stride) as u32);
            [planes[at], planes[count + at]] =
                value.map_or(0, |value| self.header.level(value)).to_be_bytes();
        }
        let written = self.file.write_all(&planes).and_then(|()| self.file.flush());
        written.map_err(|error| RecordError::unwritable(&self.path, error))
    }
}

pub(crate) struct FieldReader {
    pub header: Header,
    file: BufReader<GzDecoder<File>>,
}

impl FieldReader {
    /// The error says why there can be no heat map.
    pub fn open(folder: &Path, sensors: usize) -> Result<Self, String> {
        let file = File::open(folder.join(FIELD_FILE)).map_err(|error| match error.kind() {
            ErrorKind::NotFound => format!("the record has no {FIELD_FILE}"),
            _ => format!("{FIELD_FILE} cannot be read: {error}"),
        })?;
        let (mut file, mut line) = (BufReader::new(GzDecoder::new(file)), Vec::new());
        let read = (&mut file).take(LONGEST_HEADER).read_until(b'\n', &mut line);
        let header: Header = read
            .and_then(|_| Ok(serde_json::from_slice(&line)?))
            .map_err(|error| format!("{FIELD_FILE} is damaged: {error}"))?;
        if header.format > FORMAT {
            return Err(format!("{FIELD_FILE} has format {}; upgrade bettinet", header.format));
        }
        if header.sensors != sensors || header.stride == 0 {
            return Err(format!("{FIELD_FILE} belongs to another network"));
        }
        Ok(Self { header, file })
    }

    /// The next tick's levels, one for each sensor that was kept.
    pub fn next_tick(&mut self) -> io::Result<Vec<Level>> {
        let mut planes = vec![0; 2 * self.header.values()];
        self.file.read_exact(&mut planes)?;
        let (high, low) = planes.split_at(self.header.values());
        Ok(high.iter().zip(low).map(|(&high, &low)| Level::from_be_bytes([high, low])).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use bettinet_emulator::Sample;

    /// Sensor 1 has no value, and the others have their id.
    struct Ramp;

    impl Field for Ramp {
        fn next_sample(&mut self) -> Option<Sample> {
            None
        }
        fn ticks(&self) -> u32 {
            0
        }
        fn value(&self, sensor: u32) -> Option<f32> {
            (sensor != 1).then_some(sensor as f32)
        }
        fn value_range(&self) -> [f32; 2] {
            [0.0, 4.0]
        }
        fn threshold(&self) -> f32 {
            1.0
        }
    }

    #[test]
    fn each_tick_can_be_read_before_the_file_is_closed() {
        let folder = tempfile::tempdir().unwrap();
        let mut writer = FieldWriter::create(folder.path(), &Ramp, 5).unwrap();
        writer.write(&Ramp).unwrap();
        let mut reader = FieldReader::open(folder.path(), 5).unwrap();
        assert_eq!(reader.next_tick().unwrap(), [1, 0, 32_768, 49_152, 65_535]);
        assert!(reader.next_tick().is_err());
        assert!(FieldReader::open(folder.path(), 6).is_err_and(|why| why.contains("another network")));
    }

    #[test]
    fn a_million_sensors_keep_every_fourth_value() {
        let folder = tempfile::tempdir().unwrap();
        FieldWriter::create(folder.path(), &Ramp, 1_000_000).unwrap().write(&Ramp).unwrap();
        let levels = FieldReader::open(folder.path(), 1_000_000).unwrap().next_tick().unwrap();
        assert_eq!((levels.len(), &levels[..2]), (250_000, &[1, 65_535][..]));
    }
}
