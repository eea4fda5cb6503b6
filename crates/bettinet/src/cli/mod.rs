//! The command line.

mod built_in;
mod compare;
mod export;
mod failure;
mod flags;
mod help;
mod inputs;
mod interrupt;
mod page_file;
mod preflight;
mod print;
mod report;
mod run;
mod stress;
mod trace;

use bettinet_mqtt::refuse_password;
use bettinet_record::text::printable;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use failure::Failure;
use std::{io::Write, process::ExitCode};
use tracing_subscriber::{field::MakeExt, fmt::format::debug_fn};

const EXAMPLES: &str = "\
Examples:
  bettinet run                   The built-in wildfire, checked every tick
  bettinet run --out runs/fire   Record it
  bettinet report runs/fire      One HTML file that replays it
  bettinet compare               Which design is cheapest on this data?
  bettinet stress --faults       Search for a wrong answer
  bettinet run -h                The main flags of a command; --help has all";

/// Emulates sensor networks that track the shape of a spreading thing, and checks them every tick.
#[derive(Parser)]
#[command(name = "bettinet", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Emulate a network and check each tick
    Run(Box<run::RunArgs>),

    /// Run several protocols on the same field, as a table
    Compare(Box<compare::CompareArgs>),

    /// Search for a wrong answer, shrink it and save it as a scenario
    Stress(Box<stress::StressArgs>),

    /// Query the messages of a recorded run
    Trace(trace::TraceArgs),

    /// Write one HTML file that replays a recorded run
    Report(report::ReportArgs),

    /// Write a recorded run as CSV tables and GeoJSON
    Export(export::ExportArgs),

    /// List the built-in scenarios, or write one out to edit
    Scenarios(built_in::ScenariosArgs),

    /// Print a completion script for a shell
    Completions {
        /// The shell that will load the script
        shell: clap_complete::Shell,
    },
}

/// Runs the command line, with `own` in place of the built-in protocols if it is given.
pub fn main(own: Option<crate::Firmware>) -> ExitCode {
    // Before the parser, whose errors repeat the argument.
    if let Err(error) = std::env::args_os().try_for_each(|word| refuse_password(&word.to_string_lossy())) {
        return Failure::from(error).report();
    }
    let cli = parse_arguments();
    start_log();
    let outcome = match cli.command {
        Command::Run(args) => run::run(&args, own),
        Command::Compare(args) => compare::compare(&args, own),
        Command::Stress(args) => stress::stress(&args, own),
        Command::Trace(args) => trace::trace(&args),
        Command::Report(args) => report::report(&args),
        Command::Export(args) => export::export(&args),
        Command::Scenarios(args) => built_in::scenarios(&args),
        Command::Completions { shell } => print_completions(shell),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn parse_arguments() -> Cli {
    let wants_full_help = std::env::args_os().any(|word| word == "--help" || word == "help");
    let command = if wants_full_help { help::full(Cli::command()) } else { help::short(Cli::command()) };
    Cli::from_arg_matches(&command.get_matches()).unwrap_or_else(|error| error.exit())
}

fn print_completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // Written to memory first, since the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "bettinet", &mut script);
    Ok(std::io::stdout().write_all(&script)?)
}

/// Without `RUST_LOG` no subscriber is set, and sensors pay nothing for their spans.
fn start_log() {
    if std::env::var_os("RUST_LOG").is_some() {
        let has_colour = anstream::AutoStream::choice(&std::io::stderr()) != anstream::ColorChoice::Never;
        let filter = tracing_subscriber::EnvFilter::from_default_env();
        // Fields hold sensors' names and whatever a protocol puts into its messages.
        let fields = debug_fn(|out, field, value| {
            let value = format!("{value:?}");
            match field.name() {
                "message" => write!(out, "{}", printable(&value)),
                name => write!(out, "{name}={}", printable(&value)),
            }
        });
        let log = tracing_subscriber::fmt().with_env_filter(filter).with_writer(std::io::stderr);
        let log = log.fmt_fields(fields.delimited(" "));
        _ = log.with_ansi(has_colour).with_target(false).without_time().log_internal_errors(false).try_init();
    }
}
