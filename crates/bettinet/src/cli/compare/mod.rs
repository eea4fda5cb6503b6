//! `bettinet compare`: protocols side by side on the same samples.

mod protocol_name;
mod row;
mod table;

use super::{
    Failure, built_in,
    flags::{EngineFlags, FaultFlags, RadioFlags},
    interrupt,
    print::{self, Progress},
};
use bettinet_emulator::{
    Emulation, Error, Firmware, Options, Sample,
    settings::{ProtocolSettings, Settings},
};
use bettinet_record::Summary;
use bettinet_scenario::{HexSize, InputArgs, NetworkSpec, Scenario, World};
use bettinet_topology::Network;
use clap::Args;
use row::Row;
use std::{path::PathBuf, sync::Arc};
use tokio_util::sync::CancellationToken;

const EXAMPLES: &str = "\
Examples:
  bettinet compare
  bettinet compare --sizes 16x16,32x32 --seeds 3 --protocols census,paper+notify
  bettinet compare --sensors sites.csv --readings pm25.csv --threshold 55.5 --format csv";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct CompareArgs {
    /// A scenario file, or the name of a built-in scenario [default: wildfire]
    scenario: Option<PathBuf>,
    /// The contenders: `census`, or `paper` with any of `+defer`, `+ignore`, `+notify` and `+ring-only`
    #[arg(long, alias = "protocol", value_name = "NAME,...", value_delimiter = ',', value_parser = protocol_name::parse)]
    #[arg(default_value = "census,paper,paper+defer,paper+notify,paper+ring-only")]
    protocols: Vec<ProtocolSettings>,
    /// Run this many seeds, from the scenario's own upward, and add them up
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    seeds: u32,
    /// Run on a hex grid of each of these sizes
    #[arg(long, value_name = "WxH,...", value_delimiter = ',', conflicts_with_all = ["hex", "sensors"])]
    sizes: Vec<HexSize>,
    /// How to print the table
    #[arg(long, default_value = "text")]
    format: table::Format,
    /// The same as `--format json`
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Exit with status 1 unless every tick of every run is `ok`
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    engine: EngineFlags,
    #[command(flatten)]
    radio: RadioFlags,
    #[command(flatten)]
    faults: FaultFlags,
}

impl CompareArgs {
    /// The scenario at each size.
    fn scenarios(&self) -> Result<Vec<Scenario>, Failure> {
        let mut scenario = built_in::load(self.scenario.as_deref())?;
        self.input.apply(&mut scenario)?;
        self.engine.apply(&mut scenario.engine);
        self.engine.check(&scenario.engine)?;
        self.faults.apply(&mut scenario.faults, &mut scenario.clocks);
        self.radio.apply(&mut scenario.radio);
        scenario.settings().validate()?;
        let sized = self.sizes.iter().map(|size| {
            let mut sized = scenario.clone();
            sized.network = NetworkSpec::hex(size.width, size.height);
            sized
        });
        Ok(if self.sizes.is_empty() { vec![scenario] } else { sized.collect() })
    }
}

pub fn compare(args: &CompareArgs, own: Option<Firmware>) -> Result<(), Failure> {
    let firmwares: Vec<Firmware> =
        own.into_iter().chain(args.protocols.iter().map(Firmware::built_in)).collect();
    let mut rows = Vec::new();
    let ended = run_all(&args.scenarios()?, &firmwares, args.seeds, &mut rows);
    rows.retain(|row| row.runs > 0);
    if !rows.is_empty() {
        table::print(
            &mut anstream::stdout().lock(),
            &rows,
            if args.json { table::Format::Json } else { args.format },
        )?;
    }
    ended?;
    if rows.iter().any(|row| row.fails(args.strict)) { Err(Failure::Unverified) } else { Ok(()) }
}

/// Fills `rows` as it goes, so that an interrupted comparison still shows what it has.
fn run_all(
    scenarios: &[Scenario],
    firmwares: &[Firmware],
    seeds: u32,
    rows: &mut Vec<Row>,
) -> Result<(), Failure> {
    let interrupt = interrupt::on_signal();
    let mut progress = Progress::new(true);
    let mut done = 0;
    let total = (scenarios.len() * firmwares.len()) as u64 * u64::from(seeds);
    for scenario in scenarios {
        let first = rows.len();
        rows.extend(firmwares.iter().map(|firmware| Row::new(firmware.name())));
        for offset in 0..seeds {
            let mut scenario = scenario.clone();
            scenario.seed = scenario.seed.wrapping_add(offset.into());
            let world = scenario.build()?;
            let settings = scenario.settings_for(&world);
            let World { network, mut field, notes, .. } = world;
            for note in notes.iter().filter(|_| done == 0) {
                print::note(note);
            }
            let network = Arc::new(network);
            let mut samples = Vec::new();
            while let Some(sample) = field.next_sample()? {
                samples.push(sample);
            }
            for (firmware, row) in firmwares.iter().zip(&mut rows[first..]) {
                progress.show(done, total, "runs");
                row.add(&run_one(&network, firmware, &settings, &samples, &interrupt)?);
                done += 1;
            }
        }
    }
    Ok(())
}

/// A run that passes its budget is a result; any other failure ends the comparison.
fn run_one(
    network: &Arc<Network>,
    firmware: &Firmware,
    settings: &Settings,
    samples: &[Sample],
    interrupt: &CancellationToken,
) -> Result<Summary, Error> {
    let options = Options { interrupt: interrupt.clone(), ..Options::default() };
    let mut emulation = Emulation::start_with(Arc::clone(network), firmware, settings, options)?;
    for sample in samples {
        match emulation.step(sample.clone()) {
            Ok(_) => {}
            Err(Error::Budget { .. }) => break,
            Err(error) => return Err(error),
        }
    }
    Ok(emulation.finish())
}
