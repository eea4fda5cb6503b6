use super::{Action, Entry, TraceScope};
use crate::{
    run::{RecordError, TRACE_FILE},
    summary::TraceSummary,
};
use bettinet_topology::SensorId;
use flate2::{Compression, write::GzEncoder};
use std::{
    fs::File,
    io::{self, Write},
    path::{Path, PathBuf},
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

/// Entries are compressed, and the size cap is checked, in chunks of this size.
const CHUNK_BYTES: usize = 1 << 16;

/// Streams entries to a record's trace file. A send is always written before its receives.
pub struct Tracer {
    path: PathBuf,
    scope: TraceScope,
    cap_bytes: u64,
    has_ended: AtomicBool,
    stream: Mutex<Stream>,
}

struct Stream {
    chunk: Vec<u8>,
    file: GzEncoder<File>,
    summary: TraceSummary,
    failure: Option<io::Error>,
}

impl Tracer {
    /// The trace stops when its file has `cap_bytes`.
    pub fn create(folder: &Path, mut scope: TraceScope, cap_bytes: u64) -> Result<Self, RecordError> {
        scope.sensors.sort_unstable();
        let path = folder.join(TRACE_FILE);
        let file = File::create(&path).map_err(|error| RecordError::unwritable(&path, error))?;
        let file = GzEncoder::new(file, Compression::new(2));
        Ok(Self {
            path,
            scope,
            cap_bytes,
            has_ended: AtomicBool::new(false),
            stream: Mutex::new(Stream {
                chunk: Vec::new(),
                file,
                summary: TraceSummary::default(),
                failure: None,
            }),
        })
    }

    /// A kind also stands for those that extend it, as `ring` does for `ring-token`.
    pub fn kind_matches(wanted: &str, kind: &str) -> bool {
        kind.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    }

    pub fn wants(&self, sensor: SensorId, tick: u32, action: Action, kind: &str) -> bool {
        let is_filtered = matches!(action, Action::Send | Action::Receive | Action::Transmit)
            && !self.scope.kinds.is_empty();
        self.scope.ticks.is_none_or(|[first, last]| (first..=last).contains(&tick))
            && (self.scope.sensors.is_empty() || self.scope.sensors.binary_search(&sensor).is_ok())
            && (!is_filtered || self.scope.kinds.iter().any(|wanted| Self::kind_matches(wanted, kind)))
            && !self.has_ended.load(Ordering::Relaxed)
    }

    fn stream(&self) -> MutexGuard<'_, Stream> {
        self.stream.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn write(&self, entry: &Entry) {
        let stream = &mut *self.stream();
        if self.has_ended.load(Ordering::Relaxed) || serde_json::to_writer(&mut stream.chunk, entry).is_err()
        {
            return;
        }
        stream.chunk.push(b'\n');
        stream.summary.entries += 1;
        if stream.chunk.len() >= CHUNK_BYTES {
            self.compress(stream, entry.tick, |_| Ok(()));
        }
    }

    fn compress(
        &self,
        stream: &mut Stream,
        tick: u32,
        then: impl FnOnce(&mut GzEncoder<File>) -> io::Result<()>,
    ) {
        let written = stream.file.write_all(&stream.chunk).and_then(|()| then(&mut stream.file));
        stream.chunk.clear();
        match written.and_then(|()| stream.file.get_ref().metadata()) {
            Ok(file) if file.len() < self.cap_bytes => return,
            Ok(_) => stream.summary.cut_at_tick = stream.summary.cut_at_tick.or(Some(tick)),
            Err(error) => stream.failure = Some(error),
        }
        self.has_ended.store(true, Ordering::Relaxed);
    }

    /// Makes all that has been written readable, even if the process is then killed.
    pub fn end_tick(&self, tick: u32) -> Result<(), RecordError> {
        let stream = &mut *self.stream();
        if !self.has_ended.load(Ordering::Relaxed) {
            self.compress(stream, tick, Write::flush);
        }
        match stream.failure.take() {
            Some(error) => Err(RecordError::unwritable(&self.path, error)),
            None => Ok(()),
        }
    }

    pub fn finish(&self) -> TraceSummary {
        let stream = &mut *self.stream();
        self.has_ended.store(true, Ordering::Relaxed);
        // Each whole tick is on disk already; a reader takes a missing end as a cut.
        _ = stream.file.write_all(&std::mem::take(&mut stream.chunk)).and_then(|()| stream.file.try_finish());
        stream.summary
    }
}
