use super::Entry;
use crate::run::{RecordError, TRACE_FILE};
use flate2::read::GzDecoder;
use std::{
    fs::File,
    io::{BufRead, BufReader, ErrorKind, Read, Seek, SeekFrom},
    path::{Path, PathBuf},
};

/// The entries of a record's trace, in the order written. A file that was cut off ends them quietly.
pub struct Entries {
    path: PathBuf,
    lines: Option<BufReader<GzDecoder<File>>>,
    sensors: usize,
    line: u64,
    was_cut_off: bool,
}

impl Entries {
    /// Every sensor id in the entries will be below `sensors`.
    pub fn open(folder: &Path, sensors: usize) -> Result<Self, RecordError> {
        let path = folder.join(TRACE_FILE);
        let file = File::open(&path).map_err(|error| {
            RecordError::new(&path, format_args!("{error}; record the run with `--trace`"))
        })?;
        Ok(Self {
            path,
            lines: Some(BufReader::new(GzDecoder::new(file))),
            sensors,
            line: 0,
            was_cut_off: false,
        })
    }

    /// Whether the file ended in mid-stream.
    pub fn was_cut_off(&self) -> bool {
        self.was_cut_off
    }

    /// Whether the file ends where a tick's entries were flushed, which leaves an empty deflate block. That
    /// is how a run that was killed leaves it.
    pub fn ends_between_ticks(&self) -> bool {
        const EMPTY_BLOCK: [u8; 4] = [0, 0, 0xff, 0xff];
        let Ok(mut file) = File::open(&self.path) else { return false };
        let mut end = [0; 4];
        file.seek(SeekFrom::End(-4)).is_ok() && file.read_exact(&mut end).is_ok() && end == EMPTY_BLOCK
    }

    fn parse(&self, line: &[u8]) -> Result<Entry, String> {
        let entry: Entry = serde_json::from_slice(line).map_err(|error| error.to_string())?;
        let stranger = entry
            .peers
            .iter()
            .copied()
            .chain([entry.sensor])
            .chain(entry.collided_with.map(|other| other.sensor))
            .find(|&id| id as usize >= self.sensors);
        stranger.map_or(Ok(entry), |id| Err(format!("sensor {id} is not in the network")))
    }
}

impl Iterator for Entries {
    type Item = Result<Entry, RecordError>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut line = Vec::new();
        self.line += 1;
        let entry = match self.lines.as_mut()?.read_until(b'\n', &mut line) {
            Ok(0) => return None,
            Ok(_) => self.parse(&line),
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                self.lines = None;
                self.was_cut_off = true;
                return None;
            }
            Err(error) => Err(error.to_string()),
        };
        Some(entry.map_err(|problem| {
            self.lines = None;
            RecordError::damaged(&self.path, format_args!("line {}: {problem}", self.line))
        }))
    }
}
