//! The flags of `compare`, and the sweep that they describe.

use super::table::Format;
use crate::cli::{
    Failure, built_in,
    flags::{EngineFlags, FaultFlags, RadioFlags, SinkFlag},
    preflight,
};
use bettinet_compare::{Contender, Sweep};
use bettinet_emulator::{
    Firmware,
    settings::{ProtocolSettings, SensorRef},
};
use bettinet_node::History;
use bettinet_record::Shard;
use bettinet_scenario::{HexSize, InputArgs, NetworkSpec, Scenario};
use clap::{Args, value_parser};
use std::path::PathBuf;

/// Scripts may read rows by position, so new contenders go last.
const DEFAULT_CONTENDERS: &str =
    "census,paper,paper+defer,paper+notify,paper+ring-only,central,central+every-reading,contour";

const EXAMPLES: &str = "\
Every contender has a base station if `--sink` names one or any contender needs one.

Examples:
  bettinet compare
  bettinet compare --hex 24x24 --radio cc2420 --mac lpl --seeds 3 --out charts.html
  bettinet compare --hex 24x24 --radio cc2420 --deployed --seeds 5 --sinks corner,centre
  bettinet compare --sizes 16x16,32x32 --seeds 3 --protocol census,paper+notify
  bettinet compare --sensors sites.csv --readings pm25.csv --threshold 55.5 --format csv
  bettinet compare --seeds 100 --engine sim --shard 3/16 > shard-3.json
  bettinet compare --merge shard-*.json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct CompareArgs {
    /// A scenario file, or the name of a built-in scenario [default: wildfire]
    scenario: Option<PathBuf>,
    /// The contenders: census, contour, central, central+every-reading, or paper with any of +defer, +ignore,
    /// +notify and +ring-only [default: all of these but paper+ignore, with one option at a time;
    /// when deployed, without paper]
    #[arg(long = "protocol", alias = "protocols", value_name = "NAME,...", value_delimiter = ',')]
    #[arg(value_parser = ProtocolSettings::from_label)]
    protocols: Vec<ProtocolSettings>,
    /// Run this many seeds, from the scenario's own upward, and give their sum and spread
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..=10_000))]
    seeds: u32,
    /// Run on a hex grid of each of these sizes
    #[arg(long, value_name = "WxH,...", value_delimiter = ',', conflicts_with_all = ["hex", "sensors"])]
    sizes: Vec<HexSize>,
    /// Run with the base station in each of these places, and name a winner only where it holds in all
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', conflicts_with = "sink")]
    sinks: Vec<String>,
    /// How to print the table
    #[arg(long, default_value = "text", help_heading = "Output")]
    format: Format,
    /// The same as `--format json`
    #[arg(long, conflicts_with = "format", help_heading = "Output")]
    json: bool,
    /// Also write one HTML page of charts
    #[arg(long, alias = "html", value_name = "FILE", help_heading = "Output")]
    pub out: Option<PathBuf>,
    /// Replace that file even if it is not such a page
    #[arg(long, requires = "out", help_heading = "Output")]
    pub force: bool,
    /// Exit with status 1 unless every tick of every run is `ok`
    #[arg(long, help_heading = "Output")]
    pub strict: bool,
    /// Runs that go on at once [default: one per core, or as many as the memory holds]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    #[arg(help_heading = "Many cores and machines")]
    jobs: Option<u16>,
    /// Run part I of N, counted from 1, and print it as JSON for `--merge`
    #[arg(long, value_name = "I/N", conflicts_with_all = ["format", "out"])]
    #[arg(help_heading = "Many cores and machines")]
    pub shard: Option<Shard>,
    /// Run nothing, and print the table of these shards
    #[arg(long, value_name = "FILE", num_args = 1..)]
    #[arg(conflicts_with_all = ["scenario", "protocols", "seeds", "sizes", "sinks", "shard"])]
    #[arg(conflicts_with_all = flags_of_a_run())]
    #[arg(help_heading = "Many cores and machines")]
    pub merge: Vec<PathBuf>,
    #[command(flatten)]
    run: RunFlags,
}

#[derive(Args)]
struct RunFlags {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    sink: SinkFlag,
    #[command(flatten)]
    engine: EngineFlags,
    #[command(flatten)]
    radio: RadioFlags,
    #[command(flatten)]
    faults: FaultFlags,
}

fn flags_of_a_run() -> Vec<clap::Id> {
    let command = RunFlags::augment_args(clap::Command::new("compare"));
    command.get_arguments().map(|flag| flag.get_id().clone()).collect()
}

fn with_sink(scenario: &Scenario, sink: &str) -> Scenario {
    let mut scenario = scenario.clone();
    scenario.sink = Some(SensorRef::Name(sink.into()));
    scenario
}

impl CompareArgs {
    pub fn format(&self) -> Format {
        if self.json { Format::Json } else { self.format }
    }

    pub fn jobs(&self) -> Option<usize> {
        self.jobs.map(usize::from)
    }

    pub fn sweep(&self, own: Option<Firmware>) -> Result<Sweep, Failure> {
        let mut scenario = self.scenario()?;
        let is_default = self.protocols.is_empty();
        let mut protocols = self.protocols.clone();
        if is_default {
            let parsed = DEFAULT_CONTENDERS.split(',').map(ProtocolSettings::from_label);
            protocols = parsed.collect::<Result<_, _>>().map_err(Failure::Input)?;
        }
        let mut contenders = Vec::new();
        if let Some(firmware) = own {
            contenders.push(Contender { firmware, has_small_budget: false });
        }
        for protocol in &protocols {
            let firmware = Firmware::built_in(protocol);
            // The millions of messages of its rounds would take many minutes on a shared channel, and no
            // deployed period holds them.
            let is_slow = firmware.claims().events == Some(History::Rounds) && scenario.radio.chip.is_some();
            if !(is_slow && is_default && scenario.clocks.deployed) {
                contenders.push(Contender { firmware, has_small_budget: is_slow && is_default });
            }
        }

        let settings = scenario.settings();
        if contenders.iter().any(|contender| contender.firmware.has_base_station(&settings)) {
            scenario.sink.get_or_insert(SensorRef::Name("corner".into()));
        }
        let mut scenarios = Vec::new();
        for size in &self.sizes {
            let mut sized = scenario.clone();
            sized.network = NetworkSpec::hex(size.width, size.height);
            scenarios.push(sized);
        }
        if scenarios.is_empty() {
            scenarios.push(scenario);
        }
        if !self.sinks.is_empty() {
            let in_each_place =
                scenarios.iter().flat_map(|scenario| self.sinks.iter().map(move |sink| (scenario, sink)));
            scenarios = in_each_place.map(|(scenario, sink)| with_sink(scenario, sink)).collect();
        }
        for scenario in &scenarios {
            preflight::check_size(scenario)?;
        }
        Ok(Sweep { scenarios, contenders, seeds: self.seeds })
    }

    fn scenario(&self) -> Result<Scenario, Failure> {
        let flags = &self.run;
        let mut scenario = built_in::load_with(self.scenario.as_deref(), &flags.input)?;
        flags.sink.apply(&mut scenario.sink);
        flags.engine.apply(&mut scenario.engine);
        flags.engine.check(&scenario.engine)?;
        flags.faults.apply(&mut scenario.faults, &mut scenario.clocks);
        flags.radio.apply(&mut scenario.radio);
        preflight::check_settings(&scenario.settings())?;
        Ok(scenario)
    }
}
