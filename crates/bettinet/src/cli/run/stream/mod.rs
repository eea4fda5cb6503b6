//! Feeds a field from standard input or a broker, and hands its ticks on.

mod broker;
mod standard_input;

use super::printer::Printer;
use crate::cli::Failure;
use bettinet_input::stream::{Cause, ReadingStream, ReadingsWriter};
use bettinet_record::{StreamSummary, TickRecord};
use bettinet_scenario::{Scenario, StreamField};
use bettinet_topology::Network;
use broker::BrokerLink;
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

pub struct Stream {
    pub field: Box<StreamField>,
    /// `None` until it is connected.
    source: Option<Source>,
    writer: Option<ReadingsWriter>,
    is_watched: bool,
}

impl Stream {
    pub fn new(field: Box<StreamField>, is_watched: bool) -> Self {
        Self { field, source: None, writer: None, is_watched }
    }

    /// For a broker, it returns once the subscription stands.
    pub fn connect(&mut self, scenario: &Scenario, notes: &mut Vec<String>) -> Result<(), Failure> {
        let readings = &mut self.field.readings;
        self.source = Some(match &scenario.field.source.mqtt {
            Some(url) => {
                Source::Broker(BrokerLink::open(url.parse()?, &scenario.field.stream, readings, notes)?)
            }
            None if self.is_watched && io::stdin().is_terminal() => {
                return Err(Failure::Input(
                    "`--live` needs the keyboard; pipe the readings into `--readings -`".into(),
                ));
            }
            None => Source::StandardInput(StandardInput::open()?),
        });
        Ok(())
    }

    /// The live view has the terminal that notes go to, so they must wait for the end.
    fn holds_notes(&self) -> bool {
        self.is_watched && io::stderr().is_terminal()
    }

    pub fn record_in(&mut self, folder: &Path) -> Result<(), Failure> {
        self.writer = Some(ReadingsWriter::create(folder)?);
        Ok(())
    }

    /// Takes in readings for up to `wait`. Returns whether the next tick, or the end, is known.
    pub fn wait(&mut self, wait: Duration, printer: &Printer) -> Result<bool, Failure> {
        let deadline = Instant::now() + wait;
        while !self.is_ready() {
            let Some(left) = deadline.checked_duration_since(Instant::now()) else { return Ok(false) };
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
        Ok(true)
    }

    fn is_ready(&self) -> bool {
        let has_ended = matches!(&self.source, Some(Source::StandardInput(input)) if input.has_ended);
        has_ended || self.field.is_complete() || self.field.readings.has_tick()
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

    /// Adds to `notes`, and prints those that the user has yet to see.
    pub fn finish(&mut self, network: &Network, notes: &mut Vec<String>, printer: &Printer) -> StreamSummary {
        let remarks = self.field.readings.remarks();
        let shown = notes.len() + if self.holds_notes() { 0 } else { remarks.len() };
        notes.extend_from_slice(remarks);
        self.field.readings.finish(notes);
        let mut summary = StreamSummary::default();
        add_counts(&mut summary, &self.field.readings);
        self.field.note_gaps(network, notes);
        match self.source.take() {
            Some(Source::Broker(link)) => link.finish(&mut summary, notes),
            _ => summary.source = "standard input".into(),
        }
        for note in &notes[shown..] {
            printer.note(note);
        }
        summary
    }
}

fn add_counts(summary: &mut StreamSummary, readings: &ReadingStream) {
    summary.used = readings.used();
    summary.repeated += readings.rejected(Cause::Repeated);
    summary.late += readings.rejected(Cause::Late);
    summary.ahead += readings.rejected(Cause::Ahead);
    summary.malformed += readings.rejected(Cause::Malformed);
    summary.oversized += readings.rejected(Cause::Oversized);
    summary.unknown += readings.rejected(Cause::Unknown);
    summary.retained += readings.rejected(Cause::Retained);
    summary.overflow += readings.rejected(Cause::Overflow);
}
