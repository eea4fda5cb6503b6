//! The flags of `stress`, and the campaign that they describe.

use crate::cli::{
    Failure,
    flags::{EngineFlags, FaultFlags, ProtocolFlags, RadioFlags, SinkFlag},
    interrupt, preflight,
};
use bettinet_emulator::{
    Firmware,
    settings::{Engine, ProtocolName, Settings},
};
use bettinet_stress::{Campaign, Candidate, Plan, Search, Shape, Shard};
use clap::{Args, ValueEnum, value_parser};
use std::{path::PathBuf, time::Duration};

const DEFAULT_CASES: u64 = 2000;
const DEFAULT_STATES: u32 = 1_000_000;
const TICK_TIMEOUT: Duration = Duration::from_secs(60);

const EXAMPLES: &str = "\
Protocol, engine, radio and fault flags fix what is otherwise drawn for each case. Their defaults \
above do not apply: every protocol runs, on both engines. `--sink any` draws a base station \
for each case, as `central` and `contour` do without the flag.

Examples:
  bettinet stress
  bettinet stress --protocol paper --event-regions ignore
  bettinet stress --faults --seconds 600
  bettinet stress --cases 1000000 --shard 3/16 --json
  bettinet stress --exhaustive pairs --mesh hex-3x3 --protocol census";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Exhaustive {
    /// Every pair of readings before and after a tick
    Pairs,
    /// Every such pair in every delivery order
    Orders,
}

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct StressArgs {
    /// How many cases to run, in all shards together [default: 2000, or no limit with --seconds]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    cases: Option<u64>,
    /// Begin no case after this long
    #[arg(long, value_name = "S", value_parser = seconds)]
    seconds: Option<Duration>,
    /// Picks the cases
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Draw link faults, radios, clocks, and for a protocol that claims to recover also deaths and outages
    #[arg(long)]
    faults: bool,
    /// Run part I of N, counted from 1
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// Run only the case with this number, and save it as case.toml
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    #[arg(conflicts_with_all = ["cases", "seconds", "shard"])]
    pub case: Option<u64>,
    /// Cases that run at once [default: one per core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Where a failure is saved, as failure.toml [default: runs/stress]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Print only the summary, as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Known only so that it can be refused with advice
    #[arg(long, alias = "mqtt", hide = true)]
    readings: Option<String>,

    /// Try everything on small meshes, in place of random cases
    #[arg(long, value_name = "WHAT", help_heading = "Exhaustive search")]
    exhaustive: Option<Exhaustive>,
    /// wheel-N, ring-N, row-N, scatter-N or hex-WxH, with up to 12 sensors [default: wheel-7 for pairs;
    /// row-3,ring-3 for orders]
    #[arg(long, value_name = "MESH,...", value_delimiter = ',', requires = "exhaustive")]
    #[arg(help_heading = "Exhaustive search")]
    mesh: Vec<Shape>,
    /// For orders: the most states of one case [default: 1000000]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    #[arg(help_heading = "Exhaustive search")]
    states: Option<u32>,

    #[command(flatten)]
    protocol: ProtocolFlags,
    #[command(flatten)]
    sink: SinkFlag,
    #[command(flatten)]
    engine: EngineFlags,
    #[command(flatten)]
    radio: RadioFlags,
    #[command(flatten)]
    fault_flags: FaultFlags,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("give a number of seconds above 0, such as 600")
}

fn refuse<T>(message: &str) -> Result<T, Failure> {
    Err(Failure::Input(message.into()))
}

impl StressArgs {
    pub fn campaign(&self, own: Option<Firmware>) -> Result<Campaign, Failure> {
        if self.readings.is_some() {
            return refuse(
                "`stress` makes up its own fields; follow readings with `bettinet run ... --out DIR`, and try \
                 them under faults with `bettinet compare DIR/scenario.toml --loss 0.2`",
            );
        }
        let overrides = self.overrides();
        let mut fixed = Settings::default();
        self.protocol.apply(&mut fixed.protocol);
        overrides(&mut fixed);
        preflight::check_settings(&fixed)?;
        let has_options =
            self.protocol != ProtocolFlags { protocol: self.protocol.protocol, ..Default::default() };
        let candidates = match (self.protocol.protocol, own) {
            (None, Some(own)) => vec![Candidate::own(own)],
            (None, None) => {
                ProtocolName::value_variants().iter().copied().flat_map(Candidate::variants_of).collect()
            }
            (Some(_), _) if has_options => vec![Candidate::built_in(fixed.protocol)],
            (Some(name), _) => Candidate::variants_of(name),
        };
        let plan = Plan {
            seed: self.seed,
            search: self.search(&candidates)?,
            candidates,
            faults: self.faults,
            overrides,
        };
        let is_endless = plan.cases().is_none() && self.seconds.is_none();
        let campaign = Campaign {
            plan,
            shard: self.case.map_or(self.shard, |case| Shard { index: case, count: case }),
            last_case: self.case.or(self.cases).or(is_endless.then_some(DEFAULT_CASES)),
            time: self.seconds,
            jobs: self
                .jobs
                .map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from),
            tick_timeout: TICK_TIMEOUT,
            interrupt: interrupt::on_signal(),
        };
        match (campaign.cases(), self.case) {
            (Some(0), Some(_)) => {
                refuse("`--case` is beyond the last case of this search; give a lower number")
            }
            (Some(0), None) => refuse("this shard has no case; give more `--cases` or fewer shards"),
            _ => Ok(campaign),
        }
    }

    fn overrides(&self) -> Box<dyn Fn(&mut Settings) + Send + Sync> {
        let mut engine = self.engine.clone();
        let faults = self.fault_flags.clone();
        let sink = self.sink.clone();
        let radio = self.radio.clone();
        // A flag that only one engine reads picks that engine.
        engine.engine = engine.engine.or(match (engine.order, engine.threads.or(engine.capacity)) {
            (Some(_), None) => Some(Engine::Sim),
            (None, Some(_)) => Some(Engine::Actors),
            _ => None,
        });
        Box::new(move |settings| {
            radio.apply(&mut settings.radio);
            sink.apply(&mut settings.sink);
            engine.apply(&mut settings.engine);
            faults.apply(&mut settings.faults, &mut settings.clocks);
        })
    }

    fn search(&self, candidates: &[Candidate]) -> Result<Search, Failure> {
        let meshes = |default: &[Shape]| if self.mesh.is_empty() { default } else { &self.mesh }.to_vec();
        let is_plain = !self.faults
            && self.fault_flags == FaultFlags::default()
            && self.radio == RadioFlags::default()
            && self.engine == EngineFlags::default();
        match self.exhaustive {
            Some(Exhaustive::Orders) if !is_plain => refuse(
                "`--exhaustive orders` delivers messages by itself; drop the engine, radio and fault flags",
            ),
            Some(Exhaustive::Orders) if candidates.iter().any(|candidate| candidate.built_in.is_none()) => {
                refuse(
                    "`--exhaustive orders` must copy and compare sensors, which it can do only for the built-in \
                 protocols; use `--exhaustive pairs`, or add `--protocol`",
                )
            }
            Some(Exhaustive::Orders) => {
                let states = self.states.unwrap_or(DEFAULT_STATES) as usize;
                Ok(Search::Orders(meshes(&[Shape::Row(3), Shape::Ring(3)]), states))
            }
            _ if self.states.is_some() => refuse("`--states` does nothing without `--exhaustive orders`"),
            Some(Exhaustive::Pairs) => Ok(Search::Pairs(meshes(&[Shape::Wheel(7)]))),
            None => Ok(Search::Random),
        }
    }
}
