//! The field's values at each tick, which a record keeps for the heat map. `docs/report.md` has the format.

use bettinet_record::RecordError;
use bettinet_topology::SensorId;
use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use serde::{Deserialize, Serialize};
use std::{
    fs::File,
    io::{self, BufRead, BufReader, ErrorKind, Read, Write},
    path::{Path, PathBuf},
};

pub const FIELD_FILE: &str = "field.bin.gz";
/// A tick holds levels within a range that was known before the run.
const LEVELS: u32 = 1;
/// A tick holds the values themselves, and the reader finds their range.
const SINGLES: u32 = 2;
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

    fn tick_bytes(&self) -> usize {
        self.values() * if self.format == SINGLES { 4 } else { 2 }
    }

    fn level(&self, value: f32) -> Level {
        let share = (f64::from(value) - f64::from(self.low)) / (f64::from(self.high) - f64::from(self.low));
        // A field of one value gives NaN, which the cast makes 0.
        1 + (share.clamp(0.0, 1.0) * f64::from(Level::MAX - 1) + 0.5) as Level
    }
}

/// JSON has no infinity.
fn finite(value: f32) -> f32 {
    value.clamp(f32::MIN, f32::MAX)
}

fn singles(bytes: &[u8]) -> impl Iterator<Item = f32> {
    bytes.as_chunks().0.iter().map(|&four| f32::from_be_bytes(four))
}

/// Streams a field into a record's folder.
pub struct FieldWriter {
    path: PathBuf,
    header: Header,
    file: GzEncoder<File>,
}

impl FieldWriter {
    /// `range` is the lowest and highest value of the run, if they are known in advance.
    pub fn create(
        folder: &Path,
        sensors: usize,
        threshold: f32,
        range: Option<[f32; 2]>,
    ) -> Result<Self, RecordError> {
        let threshold = finite(threshold);
        let [low, high] = range.unwrap_or([threshold; 2]).map(finite);
        let format = if range.is_some() { LEVELS } else { SINGLES };
        let stride = sensors.div_ceil(MOST_VALUES).max(1);
        let header = Header { format, sensors, stride, low, high, threshold };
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

    /// Adds a tick, and makes it readable even if the process is then killed.
    pub fn write(&mut self, value_of: impl Fn(SensorId) -> Option<f32>) -> Result<(), RecordError> {
        let count = self.header.values();
        let mut bytes = vec![0; self.header.tick_bytes()];
        for at in 0..count {
            let value = value_of((at * self.header.stride) as SensorId);
            if self.header.format == SINGLES {
                bytes[4 * at..][..4].copy_from_slice(&value.map_or(f32::NAN, finite).to_be_bytes());
            } else {
                // Like bytes side by side compress better.
                let [high, low] = value.map_or(0, |value| self.header.level(value)).to_be_bytes();
                bytes[at] = high;
                bytes[count + at] = low;
            }
        }
        let written = self.file.write_all(&bytes).and_then(|()| self.file.flush());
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
        let mut reader = Self::at_first_tick(folder, sensors)?;
        if reader.header.format == SINGLES {
            let mut scan = Self::at_first_tick(folder, sensors)?;
            while let Ok(bytes) = scan.next_bytes() {
                for value in singles(&bytes).filter(|value| value.is_finite()) {
                    reader.header.low = reader.header.low.min(value);
                    reader.header.high = reader.header.high.max(value);
                }
            }
        }
        Ok(reader)
    }

    fn at_first_tick(folder: &Path, sensors: usize) -> Result<Self, String> {
        let file = File::open(folder.join(FIELD_FILE)).map_err(|error| match error.kind() {
            ErrorKind::NotFound => format!("the record has no {FIELD_FILE}"),
            _ => format!("{FIELD_FILE} cannot be read: {error}"),
        })?;
        let mut file = BufReader::new(GzDecoder::new(file));
        let mut line = Vec::new();
        let read = (&mut file).take(LONGEST_HEADER).read_until(b'\n', &mut line);
        let header: Header = read
            .and_then(|_| Ok(serde_json::from_slice(&line)?))
            .map_err(|error| format!("{FIELD_FILE} is damaged: {error}"))?;
        if header.format > SINGLES {
            return Err(format!("{FIELD_FILE} has format {}; upgrade bettinet", header.format));
        }
        if header.sensors != sensors || header.stride == 0 {
            return Err(format!("{FIELD_FILE} belongs to another network"));
        }
        Ok(Self { header, file })
    }

    fn next_bytes(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; self.header.tick_bytes()];
        self.file.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    /// The next tick's levels, one for each sensor that was kept.
    pub fn next_tick(&mut self) -> io::Result<Vec<Level>> {
        let bytes = self.next_bytes()?;
        if self.header.format == SINGLES {
            let level = |value: f32| if value.is_nan() { 0 } else { self.header.level(value) };
            return Ok(singles(&bytes).map(level).collect());
        }
        let (high, low) = bytes.split_at(self.header.values());
        Ok(high.iter().zip(low).map(|(&high, &low)| Level::from_be_bytes([high, low])).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sensor 1 has no value, and the others have their id.
    fn ramp(sensor: SensorId) -> Option<f32> {
        (sensor != 1).then_some(sensor as f32)
    }

    #[test]
    fn each_tick_can_be_read_before_the_file_is_closed() {
        let folder = tempfile::tempdir().unwrap();
        let mut writer = FieldWriter::create(folder.path(), 5, 1.0, Some([0.0, 4.0])).unwrap();
        writer.write(ramp).unwrap();
        let mut reader = FieldReader::open(folder.path(), 5).unwrap();
        assert_eq!(reader.next_tick().unwrap(), [1, 0, 32_768, 49_152, 65_535]);
        assert!(reader.next_tick().is_err());
        assert!(FieldReader::open(folder.path(), 6).is_err_and(|why| why.contains("another network")));
    }

    #[test]
    fn a_million_sensors_keep_every_fourth_value() {
        let folder = tempfile::tempdir().unwrap();
        let mut writer = FieldWriter::create(folder.path(), 1_000_000, 1.0, Some([0.0, 4.0])).unwrap();
        writer.write(ramp).unwrap();
        let levels = FieldReader::open(folder.path(), 1_000_000).unwrap().next_tick().unwrap();
        assert_eq!(levels.len(), 250_000);
        assert_eq!(levels[..2], [1, 65_535]);
    }

    #[test]
    fn a_range_that_was_not_known_in_advance_is_found_from_all_ticks() {
        let folder = tempfile::tempdir().unwrap();
        let mut writer = FieldWriter::create(folder.path(), 3, 1.0, None).unwrap();
        writer.write(ramp).unwrap();
        writer.write(|_| Some(4.0)).unwrap();
        let mut reader = FieldReader::open(folder.path(), 3).unwrap();
        assert_eq!(reader.next_tick().unwrap(), [1, 0, 32_768]);
        assert_eq!(reader.next_tick().unwrap(), [65_535; 3]);
    }
}
