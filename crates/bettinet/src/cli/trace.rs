//! `bettinet trace`.

use super::{Failure, flags::tick_range, print};
use bettinet_record::trace::{Action, Entry};
use bettinet_trace::{Answer, Error, EventSelector, Filter, Format, Selection, Trace};
use clap::Args;
use std::{
    io::{self, BufWriter, Write},
    path::PathBuf,
};

const EXAMPLES: &str = "\
Examples:
  bettinet run nine-events --trace --out runs/nine
  bettinet trace runs/nine --sensor 5 --tick 2
  bettinet trace runs/nine --event merge
  bettinet trace runs/nine --why --sensor 12 --tick 4
  bettinet trace runs/nine --format perfetto > nine.json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct TraceArgs {
    /// A run recorded with `--trace`
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Only this sensor, by name or id; `#12` is always an id. May be repeated
    #[arg(long, value_name = "NAME")]
    sensor: Vec<String>,
    /// Only these ticks, such as 12 or 10-20; 0 is Init
    #[arg(long, alias = "ticks", value_name = "TICKS", value_parser = tick_range)]
    tick: Option<[u32; 2]>,
    /// Only these kinds of message, fault, event or state, such as `echo`, `ring` or `loss`
    #[arg(long, value_name = "KIND,...", value_delimiter = ',')]
    kind: Vec<String>,
    /// Only these sorts of entry [default: all but `transmit` and `radio`]
    #[arg(long, value_name = "ACTION,...", value_delimiter = ',')]
    action: Vec<Action>,
    /// Only events of this type and their messages, such as `merge`, `5` or `merge:42`; may be repeated
    #[arg(long, value_name = "TYPE[:SENSOR]")]
    event: Vec<EventSelector>,
    /// Show why the sensor holds its value after the tick [default: the last], and follow the event to
    /// the base station
    #[arg(long, requires = "sensor", conflicts_with_all = ["kind", "action", "event", "limit"])]
    why: bool,
    /// How to write the entries
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Stop after this many entries [default: 500 for mermaid, else all]
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Input(error.to_string())
    }
}

pub fn trace(args: &TraceArgs) -> Result<(), Failure> {
    let trace = Trace::open(&args.folder)?;
    let mut sensors = Vec::new();
    for name in &args.sensor {
        // A name may itself have a comma in it.
        let listed = |_| name.split(',').map(|name| trace.find(name)).collect::<Result<Vec<_>, _>>();
        sensors.extend(trace.find(name).map(|sensor| vec![sensor]).or_else(listed)?);
    }
    let filter = Filter {
        sensors,
        with_other_ends: args.format.has_arrows(),
        ticks: args.tick,
        actions: args.action.clone(),
        kinds: args.kind.clone(),
        events: args.event.clone(),
    };
    let out = &mut BufWriter::new(io::stdout().lock());
    let note =
        if args.why { explain(&trace, &filter, args.format, out) } else { list(&trace, &filter, args, out) };
    out.flush()?;
    for note in note?.iter().chain(&trace.gaps()) {
        print::note(note);
    }
    Ok(())
}

/// Both return a note for the user, if they have one.
type Note = Result<Option<String>, Failure>;

fn list(trace: &Trace, filter: &Filter, args: &TraceArgs, out: &mut dyn Write) -> Note {
    if args.format == Format::Text && !filter.events.is_empty() {
        let summary = bettinet_trace::summarise_events(trace, filter)?;
        if !summary.is_empty() {
            writeln!(out, "{}\n", summary.join("\n"))?;
        }
    }
    let mut selection = Selection::new(trace, filter.clone())?;
    let limit = args.limit.or(args.format.default_limit()).unwrap_or(usize::MAX);
    let written = write_all(trace, filter, args.format, selection.by_ref().take(limit), out)?;
    Ok(match written {
        _ if written == limit && selection.next().is_some() => {
            Some(format!("these are the first {limit} entries; narrow the choice, or raise `--limit`"))
        }
        0 => Some(selection.reason_if_empty()),
        _ => None,
    })
}

fn explain(trace: &Trace, filter: &Filter, format: Format, out: &mut dyn Write) -> Note {
    let is_one_tick = filter.ticks.is_none_or(|[first, last]| first == last);
    if filter.sensors.len() != 1 || !is_one_tick {
        return Err(Failure::Input(
            "`--why` explains one value; give one `--sensor` and at most one tick".into(),
        ));
    }
    let sensor = filter.sensors[0];
    let answer = Answer::find(trace, sensor, filter.ticks.map(|[tick, _]| tick))?;
    if format == Format::Text {
        answer.write_text(trace, out)?;
        return Ok(None);
    }
    let written =
        write_all(trace, &Filter::default(), format, answer.into_entries().into_iter().map(Ok), out)?;
    Ok((written == 0).then(|| "the sensor has never flipped or held a value".into()))
}

/// Ends the output properly even where the trace is damaged, so that what came before can be used.
fn write_all(
    trace: &Trace,
    filter: &Filter,
    format: Format,
    entries: impl Iterator<Item = Result<Entry, Error>>,
    out: &mut dyn Write,
) -> Result<usize, Failure> {
    let mut writer = format.writer(trace, filter);
    let mut written = 0;
    for entry in entries {
        match entry {
            Ok(entry) => writer.write(&entry, out)?,
            Err(error) => {
                writer.finish(out)?;
                return Err(error.into());
            }
        }
        written += 1;
    }
    writer.finish(out)?;
    Ok(written)
}
