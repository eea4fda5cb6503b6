use super::{Action, Entry, TRACE_FILE};
use crate::{
    Error,
    record::{RecordError, TraceSummary},
    settings::OutputSettings,
};
use bettinet_topology::{Network, SensorId};
use flate2::{Compression, write::GzEncoder};
use std::{
    fs::File,
    io::{self, Write},
    ops::RangeInclusive,
    path::{Path, PathBuf},
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

/// Entries are compressed, and the size cap is checked, in pieces of this size.
const PIECE_BYTES: usize = 1 << 16;

/// Streams entries to a record's trace file. A send is always written before its receives.
pub struct Tracer {
    path: PathBuf,
    /// Sorted.
    sensors: Vec<SensorId>,
    ticks: RangeInclusive<u32>,
    kinds: Vec<String>,
    cap_bytes: u64,
    has_ended: AtomicBool,
    stream: Mutex<Stream>,
}

struct Stream {
    piece: Vec<u8>,
    file: GzEncoder<File>,
    summary: TraceSummary,
    failure: Option<io::Error>,
}

impl Tracer {
    pub fn create(folder: &Path, settings: &OutputSettings, network: &Network) -> Result<Self, Error> {
        settings.validate()?;
        let mut sensors = settings.traced_sensors(network)?;
        sensors.sort_unstable();
        let path = folder.join(TRACE_FILE);
        let file = File::create(&path)
            .map_err(|error| Error::System(RecordError::unwritable(&path, error).to_string()))?;
        let file = GzEncoder::new(file, Compression::new(2));
        Ok(Self {
            path,
            sensors,
            ticks: settings.trace_ticks.map_or(0..=u32::MAX, |[first, last]| first..=last),
            kinds: settings.trace_kinds.clone(),
            cap_bytes: (settings.trace_cap_mb * 1e6) as u64,
            has_ended: AtomicBool::new(false),
            stream: Mutex::new(Stream {
                piece: Vec::new(),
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

    pub(crate) fn wants(&self, sensor: SensorId, tick: u32, action: Action, kind: &str) -> bool {
        let is_filtered = matches!(action, Action::Send | Action::Receive) && !self.kinds.is_empty();
        self.ticks.contains(&tick)
            && (self.sensors.is_empty() || self.sensors.binary_search(&sensor).is_ok())
            && (!is_filtered || self.kinds.iter().any(|wanted| Self::kind_matches(wanted, kind)))
            && !self.has_ended.load(Ordering::Relaxed)
    }

    fn stream(&self) -> MutexGuard<'_, Stream> {
        self.stream.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn write(&self, entry: &Entry) {
        let stream = &mut *self.stream();
        if self.has_ended.load(Ordering::Relaxed) || serde_json::to_writer(&mut stream.piece, entry).is_err()
        {
            return;
        }
        stream.piece.push(b'\n');
        stream.summary.entries += 1;
        if stream.piece.len() >= PIECE_BYTES {
            self.compress(stream, entry.tick, |_| Ok(()));
        }
    }

    fn compress(
        &self,
        stream: &mut Stream,
        tick: u32,
        then: impl FnOnce(&mut GzEncoder<File>) -> io::Result<()>,
    ) {
        let written = stream.file.write_all(&stream.piece).and_then(|()| then(&mut stream.file));
        stream.piece.clear();
        match written.and_then(|()| stream.file.get_ref().metadata()) {
            Ok(file) if file.len() < self.cap_bytes => return,
            Ok(_) => _ = stream.summary.cut_at_tick.get_or_insert(tick),
            Err(error) => stream.failure = Some(error),
        }
        self.has_ended.store(true, Ordering::Relaxed);
    }

    /// Makes all that has been written readable, even if the process is then killed.
    pub(crate) fn end_tick(&self, tick: u32) -> Result<(), Error> {
        let stream = &mut *self.stream();
        if !self.has_ended.load(Ordering::Relaxed) {
            self.compress(stream, tick, Write::flush);
        }
        let failure = stream.failure.take().map(|error| RecordError::unwritable(&self.path, error));
        failure.map_or(Ok(()), |failure| Err(Error::System(failure.to_string())))
    }

    pub(crate) fn finish(&self) -> TraceSummary {
        let stream = &mut *self.stream();
        self.has_ended.store(true, Ordering::Relaxed);
        // Each whole tick is on disk already; a reader takes a missing end as a cut.
        _ = stream.file.write_all(&std::mem::take(&mut stream.piece)).and_then(|()| stream.file.try_finish());
        stream.summary
    }
}
