//! What `--resume` needs beyond a record's ticks and their readings, as lines of JSON that outlast a kill.

use crate::cli::Failure;
use bettinet_input::stream::JournalEntry;
use bettinet_mqtt::Losses;
use bettinet_record::{RecordError, StreamSummary, replace_file};
use serde::{Deserialize, Serialize};
use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
    time::Duration,
};

pub const JOURNAL_FILE: &str = "stream-journal.jsonl";
/// The lines by which a journal may grow, beyond doubling, before it is written anew.
const SPARE_LINES: usize = 10_000;

/// How a stream stands. The last one in a journal holds.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct State {
    /// Without `used`, which the ticks give again, and without the gaps that `losses` counts.
    pub counts: StreamSummary,
    pub losses: Losses,
    /// Of the session on the broker.
    pub client_id: Option<String>,
    /// The serial number of the last message that the journal has taken in. Later ones are in the spool.
    pub last_serial: u64,
    /// Standard input was read to its end.
    pub has_ended: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Line {
    Entry(JournalEntry),
    State(Box<State>),
}

/// A journal as an earlier run left it.
#[derive(Default)]
pub struct Saved {
    pub entries: Vec<JournalEntry>,
    pub state: Option<State>,
    /// The real time since it was last written.
    pub age: Duration,
}

impl Saved {
    /// Empty for a record that has no journal, as those of earlier releases.
    pub fn read(folder: &Path) -> Result<Self, RecordError> {
        let path = folder.join(JOURNAL_FILE);
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Self::default()),
            bytes => bytes.map_err(|error| RecordError::damaged(&path, error))?,
        };
        let written = fs::metadata(&path).and_then(|file| file.modified()).ok();
        let age = written.and_then(|moment| moment.elapsed().ok()).unwrap_or_default();
        let mut saved = Self { age, ..Self::default() };
        for line in serde_json::Deserializer::from_slice(&bytes).into_iter() {
            match line {
                Ok(Line::Entry(entry)) => saved.entries.push(entry),
                Ok(Line::State(state)) => saved.state = Some(*state),
                // A kill has cut the last line short.
                Err(error) if error.is_eof() => break,
                Err(error) => return Err(RecordError::damaged(&path, error)),
            }
        }
        Ok(saved)
    }
}

pub struct Journal {
    path: PathBuf,
    file: File,
    state: State,
    lines: usize,
    lines_at_start: usize,
}

impl Journal {
    /// Writes the whole file, in place of one that is there.
    pub fn create(folder: &Path, entries: Vec<JournalEntry>, state: State) -> Result<Self, Failure> {
        let path = folder.join(JOURNAL_FILE);
        let lines = entries.len();
        replace_file(&path, |out| write_lines(out, entries, Some(&state)))?;
        let file = File::options().append(true).open(&path);
        let file = file.map_err(|error| RecordError::unwritable(&path, error))?;
        Ok(Self { path, file, state, lines, lines_at_start: lines })
    }

    pub fn append(&mut self, entries: Vec<JournalEntry>, state: State) -> Result<(), Failure> {
        let changed = Some(&state).filter(|&state| *state != self.state);
        self.lines += entries.len() + usize::from(changed.is_some());
        let mut text = Vec::new();
        let written = write_lines(&mut text, entries, changed).and_then(|()| self.file.write_all(&text));
        self.state = state;
        Ok(written.map_err(|error| RecordError::unwritable(&self.path, error))?)
    }

    /// Whether most of it is likely to be of ticks that have been recorded.
    pub fn is_long(&self) -> bool {
        self.lines > 2 * self.lines_at_start + SPARE_LINES
    }
}

fn write_lines(out: &mut impl Write, entries: Vec<JournalEntry>, state: Option<&State>) -> io::Result<()> {
    let state = state.map(|state| Line::State(Box::new(state.clone())));
    for line in entries.into_iter().map(Line::Entry).chain(state) {
        serde_json::to_writer(&mut *out, &line)?;
        out.write_all(b"\n")?;
    }
    Ok(())
}
