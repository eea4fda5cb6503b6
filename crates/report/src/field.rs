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
/// The same, and then whether each is held over a gap.
const SINGLES_AND_GAPS: u32 = 3;
/// Larger networks keep levels where they can, which take less than half the room.
const MOST_EXACT_VALUES: usize = 20_000;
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
    pub fn values(&self) -> usize {
        self.sensors.div_ceil(self.stride)
    }

    fn tick_bytes(&self) -> usize {
        let each = match self.format {
            SINGLES_AND_GAPS => 5,
            SINGLES => 4,
            _ => 2,
        };
        self.values() * each
    }

    pub fn marks_gaps(&self) -> bool {
        self.format == SINGLES_AND_GAPS
    }

    /// How many decimals of a value can be trusted; `None` if values are exact.
    pub fn decimals(&self) -> Option<usize> {
        let grain = (f64::from(self.high) - f64::from(self.low)) / f64::from(Level::MAX - 1);
        (self.format < SINGLES && grain > 0.0).then(|| (-grain.log10()).floor().clamp(0.0, 45.0) as usize)
    }

    /// NaN stands for no value.
    pub fn level(&self, value: f32) -> Level {
        if value.is_nan() {
            return 0;
        }
        let share = (f64::from(value) - f64::from(self.low)) / (f64::from(self.high) - f64::from(self.low));
        // A field of one value gives NaN, which the cast makes 0.
        1 + (share.clamp(0.0, 1.0) * f64::from(Level::MAX - 1) + 0.5) as Level
    }

    fn value(&self, level: Level) -> f32 {
        let Some(steps) = level.checked_sub(1) else { return f32::NAN };
        let share = f64::from(steps) / f64::from(Level::MAX - 1);
        (f64::from(self.low) + (f64::from(self.high) - f64::from(self.low)) * share) as f32
    }
}

/// JSON has no infinity.
fn finite(value: f32) -> f32 {
    value.clamp(f32::MIN, f32::MAX)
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
        let format = if range.is_some() && sensors > MOST_EXACT_VALUES { LEVELS } else { SINGLES_AND_GAPS };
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
    pub fn write(
        &mut self,
        value_of: impl Fn(SensorId) -> Option<f32>,
        is_held: impl Fn(SensorId) -> bool,
    ) -> Result<(), RecordError> {
        let count = self.header.values();
        let mut bytes = vec![0; self.header.tick_bytes()];
        for at in 0..count {
            let sensor = (at * self.header.stride) as SensorId;
            let value = value_of(sensor).map_or(f32::NAN, finite);
            if self.header.marks_gaps() {
                bytes[4 * at..][..4].copy_from_slice(&value.to_be_bytes());
                bytes[4 * count + at] = is_held(sensor).into();
            } else {
                // Like bytes side by side compress better.
                let [high, low] = self.header.level(value).to_be_bytes();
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
    /// In the latest tick, for each sensor that was kept. NaN stands for no value.
    pub values: Vec<f32>,
    /// For how many ticks each has been held or, if the file does not mark gaps, has been the same.
    pub ages: Vec<u32>,
    pub ticks_read: u32,
    file: BufReader<GzDecoder<File>>,
}

impl FieldReader {
    /// The error says why there can be no heat map.
    pub fn open(folder: &Path, sensors: usize) -> Result<Self, String> {
        let mut reader = Self::at_first_tick(folder, sensors)?;
        if reader.header.format >= SINGLES {
            let mut scan = Self::at_first_tick(folder, sensors)?;
            while scan.read_tick().is_ok() {
                for &value in scan.values.iter().filter(|value| value.is_finite()) {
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
        if header.format > SINGLES_AND_GAPS {
            return Err(format!("{FIELD_FILE} has format {}; upgrade bettinet", header.format));
        }
        if header.sensors != sensors || header.stride == 0 {
            return Err(format!("{FIELD_FILE} belongs to another network"));
        }
        let count = header.values();
        Ok(Self { header, values: vec![f32::NAN; count], ages: vec![0; count], ticks_read: 0, file })
    }

    /// Ticks must be asked for in rising order.
    pub fn read_until(&mut self, tick: u32) -> io::Result<()> {
        (self.ticks_read..tick).try_for_each(|_| self.read_tick())
    }

    fn read_tick(&mut self) -> io::Result<()> {
        let mut bytes = vec![0; self.header.tick_bytes()];
        self.file.read_exact(&mut bytes)?;
        let count = self.header.values();
        for at in 0..count {
            let value = match self.header.format {
                SINGLES.. => f32::from_be_bytes(bytes.as_chunks().0[at]),
                _ => self.header.value(Level::from_be_bytes([bytes[at], bytes[count + at]])),
            };
            let is_old =
                if self.header.marks_gaps() { bytes[4 * count + at] != 0 } else { value == self.values[at] };
            self.ages[at] = if is_old && !value.is_nan() { self.ages[at] + 1 } else { 0 };
            self.values[at] = value;
        }
        self.ticks_read += 1;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sensor 1 has no value, and the others have their id.
    fn ramp(sensor: SensorId) -> Option<f32> {
        (sensor != 1).then_some(sensor as f32)
    }

    fn next_levels(reader: &mut FieldReader) -> io::Result<Vec<Level>> {
        reader.read_tick()?;
        Ok(reader.values.iter().map(|&value| reader.header.level(value)).collect())
    }

    #[test]
    fn a_value_is_exact_and_as_old_as_its_gap() {
        let folder = tempfile::tempdir().unwrap();
        let mut writer = FieldWriter::create(folder.path(), 3, 1.0, Some([0.0, 900.0])).unwrap();
        for tick in 1..=4 {
            writer.write(|_| Some(0.1), |sensor| tick > 1 && (sensor == 0 || tick == sensor + 2)).unwrap();
        }
        let mut reader = FieldReader::open(folder.path(), 3).unwrap();
        reader.read_until(4).unwrap();
        assert_eq!((reader.values, reader.ages), (vec![0.1; 3], vec![3, 0, 1]));
    }

    #[test]
    fn a_file_of_singles_without_gaps_tells_how_long_a_value_has_been_the_same() {
        let folder = tempfile::tempdir().unwrap();
        let header = r#"{"format":2,"sensors":2,"stride":1,"low":1.0,"high":1.0,"threshold":1.0}"#;
        let mut file =
            GzEncoder::new(File::create(folder.path().join(FIELD_FILE)).unwrap(), Compression::fast());
        writeln!(file, "{header}").unwrap();
        file.write_all([7.5, 2.0, 7.5, 3.0].map(f32::to_be_bytes).as_flattened()).unwrap();
        file.finish().unwrap();
        let mut reader = FieldReader::open(folder.path(), 2).unwrap();
        reader.read_until(2).unwrap();
        assert!(!reader.header.marks_gaps() && reader.header.high == 7.5);
        assert_eq!((reader.values, reader.ages), (vec![7.5, 3.0], vec![1, 0]));
    }

    #[test]
    fn each_tick_can_be_read_before_the_file_is_closed() {
        let folder = tempfile::tempdir().unwrap();
        let mut writer = FieldWriter::create(folder.path(), 5, 1.0, Some([0.0, 4.0])).unwrap();
        writer.write(ramp, |_| false).unwrap();
        let mut reader = FieldReader::open(folder.path(), 5).unwrap();
        assert_eq!(next_levels(&mut reader).unwrap(), [1, 0, 32_768, 49_152, 65_535]);
        assert!(next_levels(&mut reader).is_err());
        assert!(FieldReader::open(folder.path(), 6).is_err_and(|why| why.contains("another network")));
    }

    #[test]
    fn a_million_sensors_keep_every_fourth_value() {
        let folder = tempfile::tempdir().unwrap();
        let mut writer = FieldWriter::create(folder.path(), 1_000_000, 1.0, Some([0.0, 4.0])).unwrap();
        writer.write(ramp, |_| false).unwrap();
        let levels = next_levels(&mut FieldReader::open(folder.path(), 1_000_000).unwrap()).unwrap();
        assert_eq!(levels.len(), 250_000);
        assert_eq!(levels[..2], [1, 65_535]);
    }

    #[test]
    fn a_range_that_was_not_known_in_advance_is_found_from_all_ticks() {
        let folder = tempfile::tempdir().unwrap();
        let mut writer = FieldWriter::create(folder.path(), 3, 1.0, None).unwrap();
        writer.write(ramp, |_| false).unwrap();
        writer.write(|_| Some(4.0), |_| false).unwrap();
        let mut reader = FieldReader::open(folder.path(), 3).unwrap();
        assert_eq!(next_levels(&mut reader).unwrap(), [1, 0, 32_768]);
        assert_eq!(next_levels(&mut reader).unwrap(), [65_535; 3]);
    }
}
