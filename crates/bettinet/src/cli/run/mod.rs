//! `bettinet run`.

mod destination;
mod input;
mod live;
mod plain;
mod printer;
mod record;
mod resume;
mod session;
mod stream;

use super::{
    Failure, built_in,
    flags::{EngineFlags, FaultFlags, ProtocolFlags, RadioFlags, SinkFlag, tick_range},
    preflight, print,
};
use bettinet_emulator::{
    Firmware,
    settings::{OutputSettings, SensorRef},
};
use bettinet_record::{Summary, text::json_line, trace::Tracer};
use bettinet_scenario::{InputArgs, Scenario};
use clap::Args;
use destination::Destination;
use plain::TickFormat;
use printer::Printer;
use session::{NO_READING, Session};
use std::{io::Write, num::NonZeroU32, path::PathBuf};

const EXAMPLES: &str = "\
Examples:
  bettinet run
  bettinet run --live --ticks 1000
  bettinet run --protocol paper --hex 24x24 --field blobs --ticks 40
  bettinet run --sensors sites.csv --readings pm25.csv --threshold 55.5 --out runs/smoke
  bettinet run --sensors sites.csv --mqtt mqtt://localhost/air --step 5min --threshold 55.5 --jsonl
  bettinet run --radio cc2420 --mac lpl --period 5min
  bettinet run lossy --trace --out runs/lossy
  RUST_LOG='[sensor{id=42}]=debug' bettinet run";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct RunArgs {
    /// A scenario file, or the name of a built-in scenario [default: wildfire]
    scenario: Option<PathBuf>,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    protocol: ProtocolFlags,
    #[command(flatten)]
    sink: SinkFlag,
    #[command(flatten)]
    engine: EngineFlags,
    #[command(flatten)]
    radio: RadioFlags,
    #[command(flatten)]
    faults: FaultFlags,
    #[command(flatten)]
    output: OutputFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
struct OutputFlags {
    /// Watch the network in the terminal
    #[arg(long)]
    live: bool,
    /// Open the live view before the first tick
    #[arg(long, requires = "live")]
    paused: bool,
    /// Record the run in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace a run that is already in that folder
    #[arg(long, requires = "out")]
    force: bool,
    /// Go on with the stream's run that is in that folder, from the tick at which it ended
    #[arg(long, requires = "out", conflicts_with = "force")]
    resume: bool,
    /// Add every sensor's data to each recorded tick
    #[arg(long, requires = "out")]
    snapshots: bool,
    /// Record every send, receive and state change
    #[arg(long, requires = "out")]
    trace: bool,
    /// Trace only these sensors
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', requires = "out")]
    trace_sensors: Vec<String>,
    /// Trace only these ticks, such as 12 or 10-20
    #[arg(long, value_name = "TICKS", value_parser = tick_range, requires = "out")]
    trace_ticks: Option<[u32; 2]>,
    /// Trace only these kinds of message, such as `echo` or `ring`
    #[arg(long, value_name = "KIND,...", value_delimiter = ',', requires = "out")]
    trace_kinds: Vec<String>,
    /// Stop the trace when its file has this many megabytes [default: 500]
    #[arg(long, value_name = "MB", requires = "out")]
    trace_cap_mb: Option<f64>,
    /// With `--radio`: write every frame to radio.pcapng, for Wireshark
    #[arg(long, requires = "out")]
    pcap: bool,
    /// Leave regions of fewer than N sensors out of the changes [default: 1]
    #[arg(long, value_name = "N")]
    min_size: Option<NonZeroU32>,
    /// List a change only once it has held for K ticks [default: 1]
    #[arg(long, value_name = "K")]
    min_ticks: Option<NonZeroU32>,
    /// Call the places of changes by this column of the sensors' table
    #[arg(long, value_name = "COLUMN")]
    label_column: Option<String>,
    /// In the table of ticks, list the flips' events in place of the changes
    #[arg(long, conflicts_with_all = ["json", "jsonl", "quiet", "live"])]
    events: bool,
    /// Print only the summary, as one JSON object
    #[arg(long)]
    json: bool,
    /// Print only each tick, as its line of ticks.jsonl, as soon as it is known
    #[arg(long, conflicts_with_all = ["json", "quiet", "live"])]
    jsonl: bool,
    /// Print only the summary
    #[arg(long, short, conflicts_with = "json")]
    quiet: bool,
    /// Exit with status 1 unless every tick is `ok`
    #[arg(long)]
    strict: bool,
}

impl OutputFlags {
    fn tick_format(&self) -> Option<TickFormat> {
        if self.jsonl {
            return Some(TickFormat::JsonLines);
        }
        let table = if self.events { TickFormat::TableOfEvents } else { TickFormat::Table };
        (!self.json && !self.quiet).then_some(table)
    }

    fn apply(&self, output: &mut OutputSettings) {
        if !self.trace_sensors.is_empty() {
            output.trace_sensors = self.trace_sensors.iter().cloned().map(SensorRef::Name).collect();
        }
        if !self.trace_kinds.is_empty() {
            output.trace_kinds.clone_from(&self.trace_kinds);
        }
        output.trace_ticks = self.trace_ticks.or(output.trace_ticks);
        output.trace_cap_mb = self.trace_cap_mb.unwrap_or(output.trace_cap_mb);
        let limits_trace = !self.trace_sensors.is_empty() || !self.trace_kinds.is_empty();
        output.trace |=
            self.trace || limits_trace || self.trace_ticks.is_some() || self.trace_cap_mb.is_some();
        output.snapshots |= self.snapshots;
        output.pcap |= self.pcap;
        output.min_size = self.min_size.or(output.min_size);
        output.min_ticks = self.min_ticks.or(output.min_ticks);
        output.label_column = self.label_column.clone().or(output.label_column.take());
    }
}

impl RunArgs {
    fn scenario(&self) -> Result<Scenario, Failure> {
        let mut scenario = built_in::load_with(self.scenario.as_deref(), &self.input)?;
        self.protocol.apply(&mut scenario.protocol);
        self.sink.apply(&mut scenario.sink);
        self.engine.apply(&mut scenario.engine);
        self.engine.check(&scenario.engine)?;
        self.faults.apply(&mut scenario.faults, &mut scenario.clocks);
        self.output.apply(&mut scenario.output);
        self.radio.apply(&mut scenario.radio);
        preflight::check_settings(&scenario.settings())?;
        preflight::check_size(&scenario)?;
        if scenario.output.pcap && scenario.radio.chip.is_none() {
            let problem = "only a shared radio has 802.15.4 frames for `--pcap`; add `--radio cc2420`";
            return Err(Failure::Input(problem.into()));
        }
        if self.output.resume && !scenario.field.is_stream() {
            return Err(Failure::Input(resume::NO_STREAM.into()));
        }
        Ok(scenario)
    }
}

pub fn run(args: &RunArgs, own: Option<Firmware>) -> Result<(), Failure> {
    let scenario = args.scenario()?;
    let own = own.filter(|_| args.protocol.protocol.is_none());
    let firmware = own.unwrap_or_else(|| Firmware::built_in(&scenario.protocol));
    let destination = args.output.out.clone().map(|folder| Destination {
        folder,
        replace: args.output.force,
        resume: args.output.resume,
        source: args.scenario.clone(),
    });
    let is_live = args.output.live && live::is_possible();
    let mut session = Session::start(scenario, &firmware, destination, is_live)?;
    let printer = session.printer.clone();
    for note in &session.notes {
        printer.note(note);
    }

    let mut ended = if is_live {
        live::follow(&mut session, &firmware, args.output.paused)
    } else {
        plain::follow(&mut session, args.output.tick_format())
    };
    // A terminal that has hung up also fails the next write, which is only an effect of the signal.
    if ended.is_err() && session.interrupt.is_cancelled() {
        ended = Err(Failure::Interrupted);
    }
    let traced_kinds = session.scenario.output.trace_kinds.clone();
    let folder = args.output.out.as_deref().filter(|_| session.has_record_in_place());
    let summary = session.finish(ended.as_ref().err())?;
    if ended.is_ok() && summary.stream.as_ref().is_some_and(|stream| stream.used == 0) {
        ended = Err(Failure::Input(NO_READING.into()));
    }
    note_unsent_kinds(&traced_kinds, &summary, &printer);
    let printed = if args.output.json {
        printer.print(|out| writeln!(out, "{}", json_line(&summary.with_verdict())?))
    } else if args.output.jsonl {
        note_result(&summary, &printer);
        Ok(())
    } else {
        printer.print(|out| print::summary(out, &summary, folder))
    };
    match ended {
        Ok(()) if summary.tally().fails(args.output.strict) => Err(Failure::Unverified),
        // The ticks that never ran might have been `ok`, so a lack of those does not count.
        Err(Failure::ClosedPipe)
            if summary.mismatches > 0 || (args.output.strict && summary.verified < summary.ticks) =>
        {
            Err(Failure::Unverified)
        }
        ended => ended.and(printed),
    }
}

/// For when standard output holds only ticks.
fn note_result(summary: &Summary, printer: &Printer) {
    if let Some(stream) = &summary.stream {
        printer.note(&stream.describe());
    }
    printer.note(&summary.tally().headline());
}

/// Kinds depend on the protocol, so a typing error in one shows only after the run.
fn note_unsent_kinds(traced: &[String], summary: &Summary, printer: &Printer) {
    let sent: Vec<&str> = summary.by_kind.keys().map(String::as_str).collect();
    for wanted in traced.iter().filter(|_| summary.trace.is_some() && !sent.is_empty()) {
        if !sent.iter().any(|kind| Tracer::kind_matches(wanted, kind)) {
            printer
                .note(&format!("no `{wanted}` was sent after Init; the kinds sent are {}", sent.join(", ")));
        }
    }
}
