//! What a campaign covers: the case that each number stands for.

use crate::{
    Candidate, Case, Shape, extremes,
    generate::{
        self, Random,
        extreme::{Allowance, Extreme},
        faults,
        faults::Timing,
    },
    schedule,
};
use bettinet_emulator::settings::{Engine, EngineSettings, Settings};
use bettinet_node::History;
use bettinet_protocol::Census;
use rand::{Rng, seq::IndexedRandom};

const TICKS: usize = 12;
/// A row of flips may take a round each, and timed mode gives `paper` this many.
const MOST_SENSORS_IN_TIMED_ROUNDS: u32 = 16;
/// The cost of a split in `paper` is quadratic.
const MOST_SENSORS_IN_ROUNDS: u32 = 49;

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
        let (candidate, extreme) = match self.search {
            Search::Random => self.draw_candidate(number, random),
            _ => (&self.candidates[(index % count) as usize], None),
        };
        let timing = self.draw_timing(candidate, extreme, random);
        let settings = self.settings(candidate, timing, extreme, random);
        let claims = candidate.firmware.claims();
        let has_base_station = candidate.firmware.has_base_station(&settings);
        let claims = &if has_base_station { claims.with_collection() } else { claims.clone() };
        let is_timed = timing != Timing::Quiet || settings.clocks.interval_ms.is_some();
        let most_sensors = match claims.events {
            Some(History::Rounds) if is_timed => MOST_SENSORS_IN_TIMED_ROUNDS,
            Some(History::Rounds) => MOST_SENSORS_IN_ROUNDS,
            _ => u32::MAX,
        };
        // Over hundreds of ticks, clocks that a death has parted would drift apart by whole ticks.
        let is_too_long = extreme == Some(Extreme::VeryLong) || (extreme == Some(Extreme::Long) && is_timed);
        let has_node_faults = self.faults && claims.recovers_within.is_some() && !is_too_long;
        // A later pattern can wash away what a fault has left, so most such cases are short.
        let ticks = if has_node_faults { generate::one_of(&[1, 1, 4, TICKS], random) } else { TICKS };
        let mut case = match &self.search {
            Search::Random => match extreme {
                Some(extreme) => extreme.case(settings, self.allowance(candidate), random),
                None => random_case(settings, most_sensors, ticks, random),
            },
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
        } else if case.settings.clocks.deployed {
            case.may_overrun = faults::is_too_slow_asleep(&case);
            case.features.push(faults::DEPLOYED);
        } else {
            faults::clocks(&mut case, timing, claims, random);
        }
        if has_node_faults {
            faults::deaths_and_outages(&mut case, claims, random);
        }
        faults::add_calm_ticks(&mut case, claims, random);
        (candidate, case)
    }

    fn draw_candidate(&self, number: u64, random: &mut Random) -> (&Candidate, Option<Extreme>) {
        let families: Vec<_> = self.candidates.chunk_by(|a, b| a.family() == b.family()).collect();
        let turn = schedule::turn_of(number, families.len());
        let mut choices = turn.as_ref().map_or(&self.candidates[..], |turn| families[turn.family]);
        // The few costly cases go first to the plain form, which has the most to get wrong.
        if let Some(turn) = &turn
            && turn.is_first_pass
            && matches!(turn.extreme, Extreme::Large | Extreme::VeryLong | Extreme::VeryLarge)
        {
            choices = &choices[..1];
        }
        let candidate =
            choices.choose_weighted(random, |candidate| candidate.weight).expect("a plan has a candidate");
        let mut wanted = turn.into_iter().flat_map(|turn| [turn.extreme, Extreme::Hubs, Extreme::Long]);
        (candidate, wanted.find(|&extreme| self.can_run(extreme, candidate)))
    }

    fn draw_timing(&self, candidate: &Candidate, extreme: Option<Extreme>, random: &mut Random) -> Timing {
        let claims = candidate.firmware.claims();
        let timing = if self.faults { Timing::draw(claims, random) } else { Timing::Quiet };
        let needs_many_rounds = claims.events == Some(History::Rounds)
            && matches!(extreme, Some(Extreme::Large | Extreme::Hubs | Extreme::HubsOnActors));
        let fixed = self.fixed();
        let is_unfit = match timing {
            Timing::TooShort => extreme.is_some(),
            Timing::Deployed => {
                extreme.is_some() || fixed.clocks != Default::default() || fixed.faults != Default::default()
            }
            _ => false,
        };
        if fixed.clocks.deployed {
            Timing::Deployed
        } else if needs_many_rounds || is_unfit {
            Timing::Quiet
        } else {
            timing
        }
    }

    /// The defaults, with what the user has fixed.
    fn fixed(&self) -> Settings {
        let mut fixed = Settings::default();
        (self.overrides)(&mut fixed);
        fixed
    }

    fn allowance(&self, candidate: &Candidate) -> Allowance {
        let claims = candidate.firmware.claims();
        Allowance {
            is_linear: candidate.built_in.is_some() && claims.events != Some(History::Rounds),
            has_link_layer: self.faults || self.fixed().faults != Default::default(),
            is_census: *claims == Census::claims(),
        }
    }

    fn can_run(&self, extreme: Extreme, candidate: &Candidate) -> bool {
        let fixed = self.fixed();
        let allowance = self.allowance(candidate);
        // An interval, a radio or a budget that the user has fixed was chosen with small meshes in mind.
        let is_any_size = fixed.clocks == Default::default()
            && fixed.radio == Default::default()
            && fixed.engine.budget.is_none();
        match extreme {
            Extreme::Long => true,
            Extreme::Large | Extreme::Hubs | Extreme::HubsOnActors => is_any_size,
            Extreme::TiedLeaders => is_any_size && allowance.is_census,
            Extreme::VeryLong => is_any_size && fixed.faults == Default::default(),
            Extreme::VeryLarge => is_any_size && allowance.is_linear && !allowance.has_link_layer,
        }
    }

    /// What the coverage lists as never reached unless it was. That includes the sizes that this campaign
    /// cannot afford, since the user should know of those too.
    pub(crate) fn extremes_aimed_at(&self, candidate: &Candidate) -> Vec<&'static str> {
        use extremes::*;
        let allowance = self.allowance(candidate);
        let mut names = vec![
            TICKS_8_BIT,
            TICKS_16_BIT,
            LINKS_8_BIT,
            SENSORS_8_BIT,
            SENSORS_16_BIT,
            DEGREE_4_BIT,
            DEGREE_8_BIT,
            BUSY_TICK,
            FRAGMENTED,
        ];
        if self.fixed().engine.kind == Engine::Actors {
            names.push(FULL_BATCH);
        }
        if allowance.is_census {
            names.push(TIED_LEADERS);
        }
        if allowance.has_link_layer {
            names.push(COUNTERS_NEAR_WRAP);
        }
        names
    }

    fn settings(
        &self,
        candidate: &Candidate,
        timing: Timing,
        extreme: Option<Extreme>,
        random: &mut Random,
    ) -> Settings {
        let mut settings = Settings::default();
        settings.seed = random.random::<u32>().into();
        settings.protocol = candidate.built_in.clone().unwrap_or_default();
        settings.engine = generate::engine(random);
        if let Some(extreme) = extreme {
            extreme.adjust_engine(&mut settings.engine, random);
        }
        if self.faults {
            // A shared channel is too slow to emulate at extreme sizes.
            if extreme.is_none() && (timing == Timing::Deployed || random.random_ratio(1, 4)) {
                settings.radio = generate::radio::draw(random);
            }
            // A radio has losses of its own, which added ones could mask.
            if settings.radio.chip.is_none() || random.random() {
                settings.faults = faults::links(timing, random);
            }
        }
        if timing == Timing::Deployed {
            faults::deployment(&mut settings, random);
        }
        let has_radio = self.fixed().radio.chip.is_some();
        if (self.allowance(candidate).has_link_layer || has_radio) && random.random() {
            faults::counters_near_wrap(&mut settings.faults, random);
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
