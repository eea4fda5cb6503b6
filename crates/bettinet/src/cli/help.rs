//! `--help` has every flag, in groups. `-h` has only the flags that are listed here, so it stays short.

use clap::{Arg, Command};

const EXIT_STATUSES: &str = "\
Exit status:
  0    Done, with no mismatch
  1    A mismatch, an unverified run or a stuck network
  2    Bad input or usage, or a file that cannot be written
  3    A search of `stress` ended before it was complete
  130  Interrupted";

/// What a newcomer needs of a command that has more flags than fit on two screens.
struct ShortHelp {
    command: &'static str,
    /// Each with a description that fits on its line in 80 columns.
    flags: &'static [(&'static str, &'static str)],
    examples: &'static [&'static str],
}

const SHORT_HELPS: [ShortHelp; 3] = [
    ShortHelp {
        command: "run",
        flags: &[
            ("hex", "A hex grid of W columns and H rows"),
            ("sensors", "Your own positions: id,x,y or id,latitude,longitude"),
            ("field", "A generated field: wildfire, blobs or noise"),
            ("readings", "Your own values, as a table"),
            ("mqtt", "Follow live values: mqtt://HOST:PORT/TOPIC"),
            ("threshold", "A sensor is on when its value is above X"),
            ("firms", "NASA FIRMS fire detections"),
            ("frames", "A grid for each tick: GeoTIFF, NetCDF or ESRI ASCII"),
            ("step", "The time that one tick covers, such as 12h"),
            ("ticks", "How many ticks to run"),
            ("seed", "Picks another field, layout and faults"),
            ("protocol", "census (the default), paper, central or contour"),
            ("sink", "The base station: a sensor, corner or centre"),
            ("radio", "Share one 802.15.4 channel: cc2420 or nrf52840"),
            ("mac", "Radios always listen (csma) or mostly sleep (lpl)"),
            ("deployed", "On a radio: no help from the emulator"),
            ("loss", "The share of frames that are lost, from 0 to 1"),
            ("engine", "actors (the default), or sim to repeat a run exactly"),
            ("min-size", "Tell only of regions of N or more sensors"),
            ("live", "Watch the network in the terminal"),
            ("out", "Record the run, for `report` and `export`"),
            ("trace", "Also record every message, for `trace`"),
            ("json", "Print only the summary, as one JSON object"),
        ],
        examples: &[
            "--live",
            "--protocol contour --radio cc2420 --mac lpl",
            "--sensors sites.csv --readings pm25.csv --threshold 55.5",
            "lossy --trace --out runs/lossy",
        ],
    },
    ShortHelp {
        command: "compare",
        flags: &[
            ("protocol", "The contenders, such as census,central,contour"),
            ("seeds", "Run this many seeds, and give their spread"),
            ("sizes", "Run on a hex grid of each of these sizes"),
            ("hex", "A hex grid of W columns and H rows"),
            ("sensors", "Your own positions: id,x,y or id,latitude,longitude"),
            ("field", "A generated field: wildfire, blobs or noise"),
            ("readings", "Your own values, as a table"),
            ("threshold", "A sensor is on when its value is above X"),
            ("ticks", "How many ticks to run"),
            ("sink", "The base station: a sensor, corner or centre"),
            ("radio", "Share one 802.15.4 channel: cc2420 or nrf52840"),
            ("mac", "Radios always listen (csma) or mostly sleep (lpl)"),
            ("deployed", "On a radio: no help from the emulator"),
            ("loss", "The share of frames that are lost, from 0 to 1"),
            ("format", "Print the table as text, csv or json"),
            ("out", "Also write one HTML page of charts"),
            ("jobs", "Runs that go on at once"),
            ("shard", "Run part I of N, and print it for `--merge`"),
            ("merge", "Print the table of these shards"),
        ],
        examples: &[
            "--protocol census,central,contour",
            "--sensors sites.csv --readings pm25.csv --threshold 55.5",
            "--hex 24x24 --radio cc2420 --seeds 3 --out charts.html",
        ],
    },
    ShortHelp {
        command: "stress",
        flags: &[
            ("cases", "How many random cases to run"),
            ("seconds", "Begin no case after this long"),
            ("seed", "Picks the cases"),
            ("faults", "Also draw link faults, radios, clocks and deaths"),
            ("protocol", "Only this one: census, paper, central or contour"),
            ("exhaustive", "Try all `pairs` of readings, or all delivery `orders`"),
            ("mesh", "The small meshes for that, such as hex-3x3"),
            ("jobs", "Cases that run at once"),
            ("shard", "Run part I of N, counted from 1"),
            ("out", "Where a failure is saved, as failure.toml"),
            ("json", "Print only the summary, as one JSON object"),
        ],
        examples: &[
            "--protocol paper --event-regions ignore",
            "--faults --seconds 600",
            "--exhaustive pairs --mesh hex-3x3 --protocol census",
        ],
    },
];

/// Words the help of every command for `--help`.
pub fn full(root: Command) -> Command {
    with_exit_statuses(root).mut_subcommands(with_exit_statuses)
}

/// Words it for `-h`. A clap flag has one heading for both, so one `Command` cannot serve the two.
pub fn short(mut root: Command) -> Command {
    for help in &SHORT_HELPS {
        root = root.mut_subcommand(help.command, |command| help.apply(command));
    }
    full(root)
}

fn with_exit_statuses(command: Command) -> Command {
    let text = match command.get_after_help() {
        Some(examples) => format!("{examples}\n\n{EXIT_STATUSES}"),
        None => EXIT_STATUSES.into(),
    };
    command.after_help(text)
}

impl ShortHelp {
    fn apply(&self, command: Command) -> Command {
        let name = self.command;
        let mut text = format!("`bettinet {name} --help` has every flag, with its default.\n\nExamples:");
        for example in self.examples {
            text += &format!("\n  bettinet {name} {example}");
        }
        command.mut_args(|flag| self.shorten(flag)).after_help(text)
    }

    fn shorten(&self, flag: Arg) -> Arg {
        let Some(long) = flag.get_long() else { return flag };
        let Some(position) = self.flags.iter().position(|&(name, _)| name == long) else {
            return flag.hide_short_help(true);
        };
        let takes_values = flag.get_action().takes_values();
        flag.help(self.flags[position].1)
            .help_heading(None)
            .display_order(position)
            .hide_possible_values(takes_values)
            .hide_default_value(takes_values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::Cli;
    use clap::CommandFactory;

    fn printed(root: Command, name: &str, flag: &str) -> String {
        root.term_width(80).try_get_matches_from(["bettinet", name, flag]).unwrap_err().to_string()
    }

    fn names() -> Vec<String> {
        Cli::command().get_subcommands().map(|command| command.get_name().into()).collect()
    }

    #[test]
    fn every_short_help_fits_on_two_screens_of_80_by_24() {
        for name in names() {
            let text = printed(short(Cli::command()), &name, "-h");
            assert!(text.lines().count() <= 48, "{text}");
            assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
        }
    }

    #[test]
    fn a_short_help_has_each_listed_flag_on_a_line() {
        for help in &SHORT_HELPS {
            let text = printed(short(Cli::command()), help.command, "-h");
            for (flag, description) in help.flags {
                let shows = |line: &str| line.contains(&format!("--{flag} ")) && line.ends_with(description);
                assert!(text.lines().any(shows), "--{flag} in {text}");
            }
        }
    }

    #[test]
    fn a_full_help_has_every_flag() {
        for command in Cli::command().get_subcommands() {
            let text = printed(full(Cli::command()), command.get_name(), "--help");
            for flag in command.get_arguments().filter(|flag| !flag.is_hide_set()).filter_map(Arg::get_long) {
                assert!(text.split_whitespace().any(|word| word == format!("--{flag}")), "--{flag}");
            }
        }
    }

    #[test]
    fn both_helps_end_with_the_exit_statuses() {
        for name in names() {
            assert!(printed(short(Cli::command()), &name, "-h").trim_end().ends_with(EXIT_STATUSES));
            assert!(printed(full(Cli::command()), &name, "--help").trim_end().ends_with(EXIT_STATUSES));
        }
    }
}
