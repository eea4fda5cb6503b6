//! Standard input, read on a thread so that waiting for it can be given up.

use crate::cli::Failure;
use bettinet_input::stream::{LineSplitter, ReadingStream};
use std::{
    io::{self, Read},
    sync::mpsc::{self, Receiver, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};

const CHUNK_BYTES: usize = 1 << 16;
/// Beyond these, the pipe holds the writer back.
const CHUNKS: usize = 4;

pub struct StandardInput {
    chunks: Receiver<io::Result<Vec<u8>>>,
    lines: LineSplitter,
    is_closed: bool,
    pub has_ended: bool,
}

fn unreadable(error: io::Error) -> Failure {
    Failure::Input(format!("standard input cannot be read: {error}"))
}

impl StandardInput {
    pub fn open() -> Result<Self, Failure> {
        let (sender, chunks) = mpsc::sync_channel(CHUNKS);
        let read = move || {
            let mut buffer = vec![0; CHUNK_BYTES];
            loop {
                let chunk = match io::stdin().read(&mut buffer) {
                    Ok(0) => return,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                    read => read.map(|length| buffer[..length].to_vec()),
                };
                if sender.send(chunk).is_err() {
                    return;
                }
            }
        };
        thread::Builder::new().name("stdin".into()).spawn(read).map_err(unreadable)?;
        Ok(Self { chunks, lines: LineSplitter::default(), is_closed: false, has_ended: false })
    }

    /// Hands on one line, or waits up to `wait` for more.
    pub fn feed(&mut self, readings: &mut ReadingStream, wait: Duration) -> Result<(), Failure> {
        if let Some(line) = self.lines.next_line() {
            return Ok(readings.offer_line(line, Instant::now())?);
        }
        if self.is_closed {
            self.has_ended = true;
            return Ok(readings.end(Instant::now())?);
        }
        match self.chunks.recv_timeout(wait) {
            Ok(chunk) => self.lines.push(&chunk.map_err(unreadable)?),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                self.is_closed = true;
                self.lines.end();
            }
        }
        Ok(())
    }
}
