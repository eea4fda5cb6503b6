//! Takes a stream up from its record, and says what a journal must keep for that.

use super::reader::ReadingsReader;
use super::reading::Reading;
use super::reading_stream::ReadingStream;
use super::topics::Binding;
use crate::error::Result;
use serde::{Deserialize, Serialize};
use std::time::Instant;

/// Something that a stream holds, and that the readings of its ticks do not show.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum JournalEntry {
    /// It waits for its tick.
    Reading(Reading),
    Binding(Binding),
    /// Of a column that says what is measured, or how well.
    FirstText {
        column: String,
        text: String,
    },
}

impl ReadingStream {
    /// The entries since the last call.
    pub fn take_journal_entries(&mut self) -> Vec<JournalEntry> {
        std::mem::take(&mut self.decoder.cells.unsaved)
    }

    /// Those of all entries so far that still matter.
    pub fn journal_entries(&self) -> Vec<JournalEntry> {
        let bindings = self.decoder.topics.bindings().cloned().map(JournalEntry::Binding);
        let texts = self.decoder.cells.first_texts.iter();
        let texts = texts
            .map(|(column, text)| JournalEntry::FirstText { column: column.clone(), text: text.clone() });
        let readings = self.windows.waiting().filter(|reading| !reading.is_repeat);
        bindings.chain(texts).chain(readings.copied().map(JournalEntry::Reading)).collect()
    }

    /// Makes a record's next tick the stream's next. Returns `false` after the last.
    pub fn replay_tick(&mut self, record: &mut ReadingsReader) -> Result<bool> {
        let next = record.next_tick(&self.decoder.cells.names, &self.windows.timing)?;
        let Some((tick, readings)) = next else { return Ok(false) };
        self.windows.restore(tick, readings);
        Ok(true)
    }

    /// As [`Self::replay_tick`], and its readings count as repeats if they come again.
    pub fn resume_tick(&mut self, record: &mut ReadingsReader) -> Result<bool> {
        let next = record.next_tick(&self.decoder.cells.names, &self.windows.timing)?;
        let Some((tick, mut readings)) = next else { return Ok(false) };
        for reading in &mut readings {
            reading.is_repeat = !self.earlier.insert(reading);
        }
        self.windows.restore(tick, readings);
        Ok(true)
    }

    /// Takes up the journal, after the record's last tick. It was last written at `ended_at`.
    pub fn resume(&mut self, journal: Vec<JournalEntry>, ended_at: Instant) {
        let first_open = self.windows.first_open();
        for entry in journal {
            match entry {
                JournalEntry::Reading(reading) => {
                    let is_waiting = self.windows.timing.tick_of(reading.time) >= first_open;
                    if is_waiting && self.is_of_this_network(&reading) && self.earlier.insert(&reading) {
                        self.place(reading, ended_at);
                    }
                }
                JournalEntry::Binding(binding) => self.decoder.topics.bind(binding),
                JournalEntry::FirstText { column, text } => {
                    _ = self.decoder.cells.first_texts.insert(column, text)
                }
            }
        }
        self.windows.resume(ended_at);
    }

    fn is_of_this_network(&self, reading: &Reading) -> bool {
        (reading.sensor as usize) < self.sensors && self.windows.timing.can_count(reading.time)
    }

    /// Whether readings of the earlier run have come again, which shows that none was skipped since.
    pub fn overlaps_earlier_run(&self) -> bool {
        self.earlier.has_come_again
    }
}
