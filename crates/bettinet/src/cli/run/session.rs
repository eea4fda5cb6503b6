//! One run: its field, its emulation and its record, a tick at a time.

use super::record::{self, Record};
use super::resume::{self, Resumed};
use super::stream::{Ending, POLL, Stream};
use super::{destination::Destination, input::Input, printer::Printer};
use crate::cli::{Failure, interrupt};
use bettinet_emulator::{Emulation, Firmware, Options};
use bettinet_mqtt::Spool;
use bettinet_record::{Summary, TickRecord, trace::LinkLog};
use bettinet_report::Labels;
use bettinet_scenario::Scenario;
use bettinet_topology::Network;
use std::{rc::Rc, sync::Arc};
use tokio_util::sync::CancellationToken;

/// Ticks in which nothing was sensed are no result.
pub const NO_READING: &str =
    "no reading of the stream could be used; check the notes, the sensors' names and `--value-column`";

pub struct Session {
    pub scenario: Scenario,
    pub network: Arc<Network>,
    pub field: Input,
    pub emulation: Emulation,
    pub protocol: String,
    pub notes: Vec<String>,
    /// Cancelling it abandons the running tick.
    pub interrupt: CancellationToken,
    pub printer: Rc<Printer>,
    /// The running tick's messages. It stays empty unless the run is watched.
    pub link_log: Arc<LinkLog>,
    pub resumed: Resumed,
    labels: Labels,
    record: Option<Record>,
    recorded_ticks: u32,
}

impl Session {
    pub fn start(
        scenario: Scenario,
        firmware: &Firmware,
        destination: Option<Destination>,
        is_watched: bool,
    ) -> Result<Self, Failure> {
        let mut notes = Vec::new();
        let (mut field, network, settings) = Input::open(&scenario, is_watched, &mut notes)?;
        let network = Arc::new(network);
        let output = &scenario.output;
        let trace_scope = output.trace_scope(&network)?;
        let labels = match &output.label_column {
            Some(column) => Labels::read(&serde_json::json!(scenario), &network, None, column, &mut notes)?,
            None => Labels::default(),
        };
        let interrupt = interrupt::on_signal();
        let printer = Rc::new(Printer::start(&interrupt)?);
        let mut options = Options { interrupt: interrupt.clone(), ..Options::default() };
        options.keep_recent_messages = is_watched;
        options.snapshots = is_watched;
        options.min_size = output.min_size;
        options.min_ticks = output.min_ticks;
        let link_log = Arc::new(LinkLog::new(bettinet_live::MOST_LINK_EVENTS));
        options.link_log = is_watched.then(|| link_log.clone());
        let mut record = None;
        if let Some(destination) = &destination {
            let started =
                Record::start(destination, &scenario, firmware.name(), &network, &mut field, is_watched)?;
            record.insert(started).attach(&mut options, &scenario, trace_scope)?;
        } else if output.trace || output.snapshots || output.pcap {
            notes.push(
                "The scenario asks for a trace, snapshots or a capture, which need `--out DIR`; none is kept.".into(),
            );
        }
        let emulation = Emulation::start_with(Arc::clone(&network), firmware, &settings, options)?;
        let protocol = firmware.name().into();
        let mut session = Self {
            scenario,
            network,
            field,
            emulation,
            protocol,
            notes,
            interrupt,
            printer,
            link_log,
            resumed: Resumed::default(),
            labels,
            record,
            recorded_ticks: 0,
        };
        session.begin(destination.is_some_and(|destination| destination.resume))?;
        Ok(session)
    }

    /// A stream is connected last, since that takes or ends a session that the broker holds for its client id.
    fn begin(&mut self, resumes: bool) -> Result<(), Failure> {
        let with_a_run =
            self.record.as_ref().map(|record| &record.folder).filter(|folder| folder.holds_a_run());
        let earlier_run = with_a_run.map(|folder| folder.path().to_owned());
        match &earlier_run {
            Some(folder) if resumes => resume::catch_up(self, folder)?,
            None if resumes => {
                self.notes.push("the folder holds no run to resume, so a new one starts".into())
            }
            _ => {}
        }
        if let Some(stream) = self.field.stream() {
            stream.connect(&self.scenario, self.record.as_ref().map(Record::location), &mut self.notes)?;
        }
        self.start_journal()?;
        match &mut self.record {
            Some(record) if resumes || earlier_run.is_none() => record.put_in_place(),
            _ => Ok(()),
        }
    }

    pub fn stream(&mut self) -> Result<&mut Stream, Failure> {
        self.field.stream().ok_or_else(|| Failure::Input(resume::NO_STREAM.into()))
    }

    fn start_journal(&mut self) -> Result<(), Failure> {
        match self.field.stream().zip(self.record.as_ref()) {
            Some((stream, record)) => stream.start_journal(record.location()),
            None => Ok(()),
        }
    }

    /// Whether the folder of `--out` holds this run, and no longer an earlier one.
    pub fn has_record_in_place(&self) -> bool {
        self.record.as_ref().is_some_and(Record::is_in_place)
    }

    pub fn is_recorded(&self) -> bool {
        self.record.is_some()
    }

    /// Whether [`Self::step`] can start at once. On a stream it waits a moment for that.
    pub fn is_ready(&mut self) -> Result<bool, Failure> {
        let Some(stream) = self.field.stream() else { return Ok(true) };
        if self.interrupt.is_cancelled() {
            return Err(Failure::Interrupted);
        }
        stream.wait(POLL, &self.printer)
    }

    /// Runs, checks and records the next tick; `None` after the last.
    pub fn step(&mut self) -> Result<Option<TickRecord>, Failure> {
        while !self.is_ready()? {}
        let Some(mut sample) = self.field.next_sample()? else { return Ok(None) };
        if self.emulation.reads_values() {
            sample = sample.with_values(self.network.mesh.sensors().map(|sensor| self.field.value(sensor)));
        }
        let mut tick = self.emulation.step(sample)?;
        self.labels.name_places(&mut tick.changes);
        // A snapshot that only the live view wants stays out of the record.
        let for_view = tick.sensors.take_if(|_| !self.scenario.output.snapshots);
        self.record(&tick)?;
        if let Some(stream) = self.field.stream() {
            stream.publish(&tick, &self.interrupt)?;
        }
        tick.sensors = tick.sensors.or(for_view);
        Ok(Some(tick))
    }

    /// The first tick that has sensed anything replaces an earlier run's record.
    fn record(&mut self, tick: &TickRecord) -> Result<(), Failure> {
        let Some(record) = &mut self.record else { return Ok(()) };
        // The readings go first, so that a kill leaves no tick without them.
        if let Some(stream) = self.field.stream() {
            stream.record_readings(&self.network)?;
        }
        record.write(tick, &self.field)?;
        self.recorded_ticks = tick.tick;
        let Some(stream) = self.field.stream() else { return record.put_in_place() };
        if stream.is_connected() && stream.field.readings.used() > 0 {
            record.put_in_place()?;
        }
        if stream.has_long_journal() { self.start_journal() } else { Ok(()) }
    }

    /// Leaves the broker, and saves the readings that no tick has used.
    fn close_stream(&mut self, is_early: bool) -> Result<(), Failure> {
        let ending = Ending { is_early, is_recorded: self.has_record_in_place() };
        let Some(stream) = self.field.stream() else { return Ok(()) };
        for note in stream.close(ending) {
            self.printer.note(&note);
            self.notes.push(note);
        }
        // The readings of a tick that was abandoned are only in the journal as it stands.
        if stream.field.sampled() > self.recorded_ticks {
            stream.save_journal()?;
        } else {
            self.start_journal()?;
        }
        if let Some(record) = &self.record {
            Spool::remove(record.location());
        }
        Ok(())
    }

    /// Ends the sensors and completes the record, however the run ended. `failure` is what ended it early.
    pub fn finish(mut self, failure: Option<&Failure>) -> Result<Summary, Failure> {
        let closed = self.close_stream(failure.is_some());
        let mut summary = self.emulation.finish();
        summary.notes = self.notes;
        summary.stopped = summary.stopped.or(failure.map(Failure::to_string));
        if let Some(stream) = self.field.stream() {
            let stream = stream.finish(&self.network, &mut summary.notes, &self.printer);
            summary.stopped = summary.stopped.or((stream.used == 0).then(|| NO_READING.into()));
            summary.stream = Some(stream);
        }
        let Some(record) = self.record else { return Ok(summary) };
        let folder = record.folder.path();
        if record.is_in_place() {
            let stored = record::replay(&self.scenario, &self.field, folder)?;
            record.finish(&stored, &summary)?;
        } else {
            self.printer
                .note(&format!("{}: keeps its earlier run, since this one had not begun", folder.display()));
        }
        closed.map(|()| summary)
    }
}
