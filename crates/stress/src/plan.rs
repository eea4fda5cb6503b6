//! What a campaign covers: the case that each number stands for.

use crate::{
    Case, Shape,
    generate::{self, Random, faults, faults::Timing},
};
use bettinet_emulator::{
    Firmware,
    settings::{Engine, EngineSettings, EventRegions, ProtocolName, ProtocolSettings, Settings},
};
use bettinet_protocol::History;
use rand::{Rng, seq::IndexedRandom};

const TICKS: usize = 12;
/// A row of flips may take a round each, and timed mode gives `paper` this many.
const MOST_SENSORS_IN_TIMED_ROUNDS: u32 = 16;
/// The cost of a split in `paper` is quadratic.
const MOST_SENSORS_IN_ROUNDS: u32 = 49;

/// A protocol under test.
#[derive(Clone)]
pub struct Candidate {
    pub firmware: Firmware,
    /// `None` for a user's own.
    pub built_in: Option<ProtocolSettings>,
    /// Its share of the random cases.
    weight: u32,
}

impl Candidate {
    pub fn own(firmware: Firmware) -> Self {
        Self { firmware, built_in: None, weight: 1 }
    }

    pub fn built_in(settings: ProtocolSettings) -> Self {
        Self { firmware: Firmware::built_in(&settings), built_in: Some(settings), weight: 1 }
    }

    /// The protocol in each of its forms that is meant to be right. Protocols weigh the same in all.
    pub fn variants_of(name: ProtocolName) -> Vec<Self> {
        if name == ProtocolName::Central {
            let form = |every_reading, weight| {
                let mut settings = ProtocolSettings::default();
                settings.name = name;
                settings.every_reading = every_reading;
                Self { weight, ..Self::built_in(settings) }
            };
            return vec![form(false, 10), form(true, 4)];
        }
        let forms = if name == ProtocolName::Paper { 8 } else { 1 };
        let variants = (0..forms).map(|options: u32| {
            let mut settings = ProtocolSettings::default();
            settings.name = name;
            settings.event_regions =
                if options & 1 == 0 { EventRegions::Settle } else { EventRegions::Defer };
            settings.notify = options & 2 != 0;
            settings.ring_only = options & 4 != 0;
            Self { weight: if options == 0 { 15 - forms } else { 1 }, ..Self::built_in(settings) }
        });
        variants.collect()
    }

    /// The protocol's name without its options.
    pub fn family(&self) -> &str {
        self.built_in.as_ref().map_or(self.firmware.name(), |settings| settings.name.word())
    }
}

pub enum Search {
    /// Meshes and fields drawn from the seed.
    Random,
    /// Every pair of readings before and after a tick, each in one delivery order.
    Pairs(Vec<Shape>),
    /// The same pairs, each in every delivery order, with at most this many states for each.
    Orders(Vec<Shape>, usize),
}

pub struct Plan {
    pub seed: u64,
    pub search: Search,
    /// At least one.
    pub candidates: Vec<Candidate>,
    /// Draw a fault mix for each case.
    pub faults: bool,
    /// Overrides what is drawn with what the user has fixed.
    pub overrides: Box<dyn Fn(&mut Settings) + Send + Sync>,
}

fn pairs_on(shape: Shape) -> u64 {
    1 << (2 * shape.sensors())
}

impl Plan {
    /// How many cases there are; `None` if they never run out.
    pub fn cases(&self) -> Option<u64> {
        let (Search::Pairs(shapes) | Search::Orders(shapes, _)) = &self.search else { return None };
        Some(shapes.iter().copied().map(pairs_on).sum::<u64>() * self.candidates.len() as u64)
    }

    /// The case with this number, counted from 1, and who is to run it.
    pub fn case(&self, number: u64) -> (&Candidate, Case) {
        let index = number - 1;
        let random = &mut generate::random_for(self.seed, number);
        let count = self.candidates.len() as u64;
        let candidate = match self.search {
            Search::Random => self.candidates.choose_weighted(random, |candidate| candidate.weight).ok(),
            _ => self.candidates.get((index % count) as usize),
        };
        let candidate = candidate.expect("a plan has a contender");
        let claims = candidate.firmware.claims();
        let timing = if self.faults { Timing::draw(claims, random) } else { Timing::Quiet };
        let settings = self.settings(candidate, timing, random);
        let has_base_station = candidate.firmware.has_base_station(&settings);
        let claims = &if has_base_station { claims.with_collection() } else { claims.clone() };
        let is_timed = timing != Timing::Quiet || settings.clocks.interval_ms.is_some();
        let most_sensors = match claims.events {
            Some(History::Rounds) if is_timed => MOST_SENSORS_IN_TIMED_ROUNDS,
            Some(History::Rounds) => MOST_SENSORS_IN_ROUNDS,
            _ => u32::MAX,
        };
        let has_node_faults = self.faults && claims.recovers_within.is_some();
        // A later pattern can wash away what a fault has left, so most such cases are short.
        let ticks = if has_node_faults { generate::one_of(&[1, 1, 4, TICKS], random) } else { TICKS };
        let mut case = match &self.search {
            Search::Random => random_case(settings, most_sensors, ticks, random),
            Search::Pairs(shapes) | Search::Orders(shapes, _) => {
                self.pair(shapes, index / count, settings, claims.may_defer)
            }
        };
        if has_base_station {
            generate::base_station::place(&mut case, random);
        }
        if matches!(self.search, Search::Orders(..)) {
            case.settings.engine = EngineSettings::default();
            case.settings.engine.kind = Engine::Sim;
            return (candidate, case);
        }
        // Far above what `paper` needs, yet low enough that a runaway is found and shrunk quickly.
        let is_perfect = case.settings.faults == Default::default() && case.settings.radio.chip.is_none();
        let retries = if is_perfect { 1 } else { 20 };
        let budget = (case.sensors().pow(2) as u64 * 500 + 100_000) * retries;
        case.settings.engine.budget.get_or_insert(budget);
        case.features.extend(generate::normalise_engine(&mut case.settings.engine));
        case.features.extend(generate::radio::feature(&case.settings.radio));
        if case.settings.clocks.interval_ms.is_some() {
            case.may_overrun = true;
        } else {
            faults::clocks(&mut case, timing, claims, random);
        }
        if has_node_faults {
            faults::deaths_and_outages(&mut case, claims, random);
        }
        faults::add_calm_ticks(&mut case, claims, random);
        (candidate, case)
    }

    fn settings(&self, candidate: &Candidate, timing: Timing, random: &mut Random) -> Settings {
        let mut settings = Settings::default();
        settings.seed = random.random::<u32>().into();
        settings.protocol = candidate.built_in.clone().unwrap_or_default();
        settings.engine = generate::engine(random);
        if self.faults {
            settings.radio = generate::radio::draw(random);
            // A radio has losses of its own, which added ones could mask.
            if settings.radio.chip.is_none() || random.random() {
                settings.faults = faults::links(timing, random);
            }
        }
        (self.overrides)(&mut settings);
        settings
    }

    fn pair(&self, shapes: &[Shape], mut index: u64, settings: Settings, may_defer: bool) -> Case {
        let mut chosen = 0;
        while index >= pairs_on(shapes[chosen]) {
            index -= pairs_on(shapes[chosen]);
            chosen += 1;
        }
        let shape = shapes[chosen];
        let sensors = shape.sensors();
        let frame = |bits: u64| (0..sensors).map(|sensor| bits >> sensor & 1 == 1).collect();
        let before = index >> sensors;
        // Sensors that put off their flips may need a tick each to reach the first frame.
        let mut readings =
            vec![frame(before); if may_defer { before.count_ones().max(1) as usize } else { 1 }];
        readings.push(frame(index));
        Case::new(shape.build(self.seed), readings, settings)
    }
}

fn random_case(settings: Settings, most_sensors: u32, ticks: usize, random: &mut Random) -> Case {
    let (mesh, network) = generate::mesh::mesh(most_sensors, random);
    let (mut features, readings) = generate::patterns::field(&network, ticks, random);
    features.push(mesh);
    Case { features, ..Case::new(network, readings, settings) }
}
