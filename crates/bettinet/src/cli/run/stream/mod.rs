//! Feeds a field from standard input or a broker, and hands its ticks on.

mod broker;
mod journal;
mod standard_input;

use super::printer::Printer;
use crate::cli::Failure;
use bettinet_input::limits::MESSAGE_BYTES;
use bettinet_input::stream::{Cause, ReadingStream, ReadingsWriter};
use bettinet_mqtt::Spool;
use bettinet_record::{StreamSummary, Summary, TickRecord};
use bettinet_scenario::{Scenario, StreamField};
use bettinet_topology::Network;
use broker::BrokerLink;
pub use journal::JOURNAL_FILE;
use journal::{Journal, Saved, State};
use standard_input::StandardInput;
use std::{
    io::{self, IsTerminal},
    path::Path,
    time::{Duration, Instant},
};
use tokio_util::sync::CancellationToken;

/// How soon a wait notices Ctrl-C.
pub const POLL: Duration = Duration::from_millis(50);

enum Source {
    StandardInput(StandardInput),
    Broker(BrokerLink),
}

/// How a run has ended.
#[derive(Clone, Copy)]
pub struct Ending {
    pub is_early: bool,
    /// It leaves a record that can be resumed.
    pub is_recorded: bool,
}

/// How the run that this one resumes has left the stream.
struct EarlierRun {
    state: State,
    /// What it had acknowledged to the broker, but not yet taken in.
    spooled: Vec<bettinet_mqtt::Message>,
    ended_at: Instant,
}

pub struct Stream {
    pub field: Box<StreamField>,
    /// `None` until it is connected.
    source: Option<Source>,
    writer: Option<ReadingsWriter>,
    journal: Option<Journal>,
    earlier: Option<EarlierRun>,
    is_watched: bool,
}

impl Stream {
    pub fn new(field: Box<StreamField>, is_watched: bool) -> Self {
        Self { field, source: None, writer: None, journal: None, earlier: None, is_watched }
    }

    /// Takes up what the run in `folder` left open, once its ticks have run again. `summary` is that run's.
    pub fn resume(&mut self, folder: &Path, summary: &Summary) -> Result<(), Failure> {
        let Saved { entries, state, age } = Saved::read(folder)?;
        let without_journal =
            || State { counts: summary.stream.clone().unwrap_or_default(), ..State::default() };
        let state = state.unwrap_or_else(without_journal);
        let spooled = Spool::read(folder, state.last_serial, MESSAGE_BYTES);
        let ended_at = Instant::now().checked_sub(age).unwrap_or_else(Instant::now);
        self.field.readings.resume(entries, ended_at);
        self.earlier = Some(EarlierRun { state, spooled, ended_at });
        Ok(())
    }

    /// For a broker, it returns once the subscription stands. `folder` is where the record is written.
    pub fn connect(
        &mut self,
        scenario: &Scenario,
        folder: Option<&Path>,
        notes: &mut Vec<String>,
    ) -> Result<(), Failure> {
        let readings = &mut self.field.readings;
        self.source = Some(match &scenario.field.source.mqtt {
            Some(url) => Source::Broker(BrokerLink::open(
                url.parse()?,
                &scenario.field.stream,
                self.earlier.as_mut(),
                folder.map(Spool::create).transpose()?,
                readings,
                notes,
            )?),
            None if self.is_watched && io::stdin().is_terminal() => {
                return Err(Failure::Input(
                    "`--live` needs the keyboard; pipe the readings into `--readings -`".into(),
                ));
            }
            None => Source::StandardInput(StandardInput::open()?),
        });
        Ok(())
    }

    pub fn is_connected(&self) -> bool {
        self.source.is_some()
    }

    /// The live view has the terminal that notes go to, so they must wait for the end.
    fn holds_notes(&self) -> bool {
        self.is_watched && io::stderr().is_terminal()
    }

    pub fn record_in(&mut self, folder: &Path) -> Result<(), Failure> {
        self.writer = Some(ReadingsWriter::create(folder)?);
        Ok(())
    }

    /// Writes the journal anew. Every tick that the field has given must be in the record.
    pub fn start_journal(&mut self, folder: &Path) -> Result<(), Failure> {
        self.field.readings.take_journal_entries();
        self.journal = Some(Journal::create(folder, self.field.readings.journal_entries(), self.state())?);
        Ok(())
    }

    pub fn has_long_journal(&self) -> bool {
        self.journal.as_ref().is_some_and(Journal::is_long)
    }

    pub fn save_journal(&mut self) -> Result<(), Failure> {
        let entries = self.field.readings.take_journal_entries();
        let state = self.state();
        let Some(journal) = &mut self.journal else { return Ok(()) };
        journal.append(entries, state)?;
        if let Some(Source::Broker(link)) = &self.source {
            link.release_spool();
        }
        Ok(())
    }

    /// With the counts of the runs that this one resumes.
    fn state(&self) -> State {
        let readings = &self.field.readings;
        let mut state = self.earlier.as_ref().map(|earlier| earlier.state.clone()).unwrap_or_default();
        state.counts.used = 0;
        state.counts.resumptions += u64::from(self.earlier.is_some());
        add_rejections(&mut state.counts, readings);
        state.has_ended = self.has_ended();
        if let Some(Source::Broker(link)) = &self.source {
            link.add_to(&mut state);
            return state;
        }
        // What was in the pipe when the earlier run stopped is lost, unless it comes again.
        let was_cut_off = self.earlier.as_ref().is_some_and(|earlier| !earlier.state.has_ended);
        state.counts.sessions_lost += u64::from(was_cut_off && !readings.overlaps_earlier_run());
        state.counts.source = "standard input".into();
        state
    }

    /// Takes in readings for up to `wait`. Returns whether the next tick, or the end, is known.
    pub fn wait(&mut self, wait: Duration, printer: &Printer) -> Result<bool, Failure> {
        let deadline = Instant::now() + wait;
        while !self.is_ready() {
            let Some(left) = deadline.checked_duration_since(Instant::now()) else { break };
            let readings = &mut self.field.readings;
            let news = match &mut self.source {
                Some(Source::StandardInput(input)) => input.feed(readings, left).map(|()| None)?,
                Some(Source::Broker(link)) => link.feed(readings, left)?,
                None => break,
            };
            for notice in readings.take_notices().into_iter().chain(news) {
                if !self.holds_notes() {
                    printer.note(&notice);
                }
            }
        }
        self.save_journal()?;
        Ok(self.is_ready())
    }

    fn has_ended(&self) -> bool {
        matches!(&self.source, Some(Source::StandardInput(input)) if input.has_ended)
    }

    fn is_ready(&self) -> bool {
        self.has_ended() || self.field.is_complete() || self.field.readings.has_tick()
    }

    /// Keeps the readings of the tick that has just run.
    pub fn record_readings(&mut self, network: &Network) -> Result<(), Failure> {
        if let Some((writer, tick)) = self.writer.as_mut().zip(self.field.latest()) {
            writer.write(tick, network)?;
        }
        Ok(())
    }

    /// Waits only while the publisher's queue is full.
    pub fn publish(&mut self, tick: &TickRecord, interrupt: &CancellationToken) -> Result<(), Failure> {
        let Some(Source::Broker(BrokerLink { publisher: Some(publisher), .. })) = &mut self.source else {
            return Ok(());
        };
        let mut line = serde_json::to_vec(tick).map_err(io::Error::from)?;
        while let Err(refused) = publisher.try_publish(line) {
            if interrupt.is_cancelled() {
                return Err(Failure::Interrupted);
            }
            line = refused;
            std::thread::sleep(Duration::from_millis(2));
        }
        Ok(())
    }

    /// Leaves the broker, and gives the notes on that.
    pub fn close(&mut self, ending: Ending) -> Vec<String> {
        let mut notes = Vec::new();
        if let Some(Source::Broker(link)) = &mut self.source {
            link.close(&mut self.field.readings, ending, &mut notes);
        }
        notes
    }

    /// Adds to `notes`, and prints those that the user has yet to see.
    pub fn finish(&mut self, network: &Network, notes: &mut Vec<String>, printer: &Printer) -> StreamSummary {
        let remarks = self.field.readings.remarks();
        let shown = notes.len() + if self.holds_notes() { 0 } else { remarks.len() };
        notes.extend_from_slice(remarks);
        self.field.readings.finish(notes);
        self.field.note_gaps(network, notes);
        for note in &notes[shown..] {
            printer.note(note);
        }
        let State { mut counts, losses, .. } = self.state();
        counts.used = self.field.readings.used();
        counts.sessions_lost += losses.count();
        counts
    }
}

fn add_rejections(summary: &mut StreamSummary, readings: &ReadingStream) {
    summary.repeated += readings.rejected(Cause::Repeated);
    summary.late += readings.rejected(Cause::Late);
    summary.ahead += readings.rejected(Cause::Ahead);
    summary.malformed += readings.rejected(Cause::Malformed);
    summary.oversized += readings.rejected(Cause::Oversized);
    summary.unknown += readings.rejected(Cause::Unknown);
    summary.retained += readings.rejected(Cause::Retained);
    summary.overflow += readings.rejected(Cause::Overflow);
}
