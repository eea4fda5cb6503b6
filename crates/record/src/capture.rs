//! Streams the frames of a shared radio to a record's pcapng file.

use crate::run::{CAPTURE_FILE, RecordError};
use bettinet_radio::PcapWriter;
use std::{
    fs::File,
    io::{self, BufWriter},
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

pub struct Capture {
    path: PathBuf,
    /// The error, once a write has failed.
    writer: Mutex<io::Result<PcapWriter<BufWriter<File>>>>,
}

impl Capture {
    pub fn create(folder: &Path) -> Result<Self, RecordError> {
        let path = folder.join(CAPTURE_FILE);
        let writer = File::create(&path).map(BufWriter::new).and_then(PcapWriter::new);
        let writer = writer.map_err(|error| RecordError::unwritable(&path, error))?;
        Ok(Self { path, writer: Mutex::new(Ok(writer)) })
    }

    /// A failure shows at the next [`Self::flush`].
    pub fn write(&self, nanoseconds: u64, frame: &[u8], comment: &str) {
        let mut state = self.writer.lock().unwrap_or_else(PoisonError::into_inner);
        if let Ok(writer) = &mut *state
            && let Err(error) = writer.write(nanoseconds, frame, comment)
        {
            *state = Err(error);
        }
    }

    /// Makes all that has been written readable, even if the process is then killed.
    pub fn flush(&self) -> Result<(), RecordError> {
        match &mut *self.writer.lock().unwrap_or_else(PoisonError::into_inner) {
            Ok(writer) => writer.flush().map_err(|error| RecordError::unwritable(&self.path, error)),
            Err(error) => Err(RecordError::unwritable(&self.path, error)),
        }
    }
}
