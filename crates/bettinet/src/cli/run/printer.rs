//! Prints a run's output from other threads, so that a reader that has stalled cannot keep it from ending.

use super::stream::POLL;
use crate::cli::{Failure, print};
use std::{
    cell::Cell,
    io::{self, Write},
    sync::mpsc::{self, Receiver, Sender},
    time::{Duration, Instant},
};
use tokio_util::sync::CancellationToken;

/// How long an interrupted run still waits for a write.
const GRACE: Duration = Duration::from_secs(1);

pub struct Printer {
    out: Writer<Vec<u8>>,
    notes: Writer<String>,
}

impl Printer {
    pub fn start(interrupt: &CancellationToken) -> Result<Self, Failure> {
        let write_out = |text: Vec<u8>| anstream::stdout().write_all(&text);
        let write_note = |text: String| {
            print::note(&text);
            Ok(())
        };
        Ok(Self { out: Writer::start(write_out, interrupt)?, notes: Writer::start(write_note, interrupt)? })
    }

    /// Prints what `render` writes to standard output.
    pub fn print(&self, render: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Result<(), Failure> {
        let mut text = Vec::new();
        render(&mut text)?;
        self.out.write(text)
    }

    pub fn note(&self, text: &str) {
        _ = self.notes.write(text.into());
    }
}

/// A thread that makes one blocking write at a time.
struct Writer<T> {
    texts: Sender<T>,
    results: Receiver<io::Result<()>>,
    interrupt: CancellationToken,
    has_stalled: Cell<bool>,
}

impl<T: Send + 'static> Writer<T> {
    fn start(write: fn(T) -> io::Result<()>, interrupt: &CancellationToken) -> Result<Self, Failure> {
        let (texts, queue) = mpsc::channel();
        let (written, results) = mpsc::channel();
        let serve = move || {
            for text in queue {
                _ = written.send(write(text));
            }
        };
        std::thread::Builder::new().name("print".into()).spawn(serve)?;
        Ok(Self { texts, results, interrupt: interrupt.clone(), has_stalled: Cell::new(false) })
    }

    /// Waits until it is written, or until the run is interrupted and the reader does not take it.
    fn write(&self, text: T) -> Result<(), Failure> {
        _ = self.texts.send(text);
        let began = Instant::now();
        while !self.has_stalled.get() {
            if let Ok(result) = self.results.recv_timeout(POLL) {
                return Ok(result?);
            }
            self.has_stalled.set(self.interrupt.is_cancelled() && began.elapsed() > GRACE);
        }
        Err(Failure::Interrupted)
    }
}
