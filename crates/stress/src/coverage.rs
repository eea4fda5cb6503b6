//! What a campaign has reached, and what it has not.

use crate::{
    Candidate, Case, Plan, Search,
    extremes::Peaks,
    generate::{
        faults::{DEPLOYED, LEADER_DEATH},
        mesh::MESHES,
        patterns::PATTERNS,
        radio,
    },
};
use bettinet_protocol::Census;
use bettinet_record::{TickRecord, Verdict};
use bettinet_topology::{EventType, FlipClassifier, SensorId, Truth};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

const TYPES: usize = EventType::ALL.len();
const MID_TICK_DEATH: &str = "death in mid-tick";

/// What the cases of one protocol held.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    pub cases: u64,
    pub ticks: u64,
    pub messages: u64,
    /// States seen by the search over delivery orders.
    pub states: u64,
    /// Cases by the protocol's options.
    pub variants: BTreeMap<String, u64>,
    pub verdicts: BTreeMap<String, u64>,
    /// Meshes, patterns, engines and intervals, by how often each was drawn.
    pub features: BTreeMap<String, u64>,
    pub faults: BTreeMap<String, u64>,
    /// Cases by the extreme sizes and rare paths that they reached.
    pub extremes: BTreeMap<String, u64>,
    events: [u64; TYPES],
    /// By the lower type and then the higher.
    pairs: [[u64; TYPES]; TYPES],
    /// Two neighbours flipped in one round.
    has_adjacent_events: bool,
}

fn count(counts: &mut BTreeMap<String, u64>, name: &str, more: u64) {
    match counts.get_mut(name) {
        Some(count) => *count += more,
        None => {
            counts.insert(name.into(), more);
        }
    }
}

fn index(kind: EventType) -> usize {
    usize::from(kind.number() - 1)
}

impl Coverage {
    pub fn events(&self, kind: EventType) -> u64 {
        self.events[index(kind)]
    }

    /// How often both types occurred in one region in one round; `None` if they cannot.
    pub fn pair(&self, a: EventType, b: EventType) -> Option<u64> {
        // A sensor with no neighbour on is a region by itself, unless a neighbour flips with it.
        let is_possible = self.has_adjacent_events || a.min(b) > EventType::RegionDisappearance;
        is_possible.then_some(self.pairs[index(a.min(b))][index(a.max(b))])
    }

    /// Each pair of types that can meet, once.
    pub fn pairs(&self) -> impl Iterator<Item = (EventType, EventType, u64)> {
        let all =
            EventType::ALL.into_iter().flat_map(|a| EventType::ALL[index(a)..].iter().map(move |&b| (a, b)));
        all.filter_map(|(a, b)| Some((a, b, self.pair(a, b)?)))
    }

    /// The event types, pairs, ingredients and faults that the plan aims at and that never occurred.
    pub fn never_reached(&self, plan: &Plan, candidate: &Candidate) -> Vec<String> {
        let kinds = EventType::ALL.into_iter().filter(|&kind| self.events(kind) == 0);
        let pairs =
            self.pairs().filter(|&(a, b, count)| count == 0 && self.events(a).min(self.events(b)) > 0);
        let mut missing: Vec<String> = kinds.map(|kind| kind.name().into()).collect();
        missing.extend(pairs.map(|(a, b, _)| format!("{} with {}", a.name(), b.name())));
        let mut wanted = Vec::new();
        let claims = candidate.firmware.claims();
        if matches!(plan.search, Search::Random) {
            wanted.extend(MESHES.map(|(name, _)| name).into_iter().chain(PATTERNS.map(|(name, _)| name)));
            wanted.extend(plan.extremes_aimed_at(candidate));
        }
        if plan.faults {
            wanted.extend(["loss", "duplicate", "damage", "reorder", "ample interval"]);
            wanted.extend([radio::CSMA, radio::LPL, "collision", "access-failure"]);
        }
        if plan.faults && claims.recovers_within.is_some() {
            wanted.extend(["death", MID_TICK_DEATH, "reboot", "outage", "short interval", DEPLOYED]);
            if *claims == Census::claims() {
                wanted.push(LEADER_DEATH);
            }
        }
        let reached = [&self.features, &self.faults, &self.extremes];
        wanted.retain(|&name| !reached.iter().any(|counts| counts.contains_key(name)));
        missing.extend(wanted.into_iter().map(String::from));
        missing
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        self.cases += other.cases;
        self.ticks += other.ticks;
        self.messages += other.messages;
        self.states += other.states;
        self.has_adjacent_events |= other.has_adjacent_events;
        for (sums, more) in [
            (&mut self.variants, &other.variants),
            (&mut self.verdicts, &other.verdicts),
            (&mut self.features, &other.features),
            (&mut self.faults, &other.faults),
            (&mut self.extremes, &other.extremes),
        ] {
            for (name, &more) in more {
                count(sums, name, more);
            }
        }
        let sums = self.events.iter_mut().chain(self.pairs.as_flattened_mut());
        for (sum, more) in sums.zip(other.events.iter().chain(other.pairs.as_flattened())) {
            *sum += more;
        }
    }
}

/// Takes the coverage of one case as it runs.
pub(crate) struct CoverageRecorder<'a> {
    pub coverage: Coverage,
    case: &'a Case,
    reports_events: bool,
    /// The readings that sensors have acted on.
    adopted: Truth,
    peaks: Peaks,
}

impl<'a> CoverageRecorder<'a> {
    pub fn new(case: &'a Case, candidate: &Candidate) -> Self {
        let mut coverage = Coverage { cases: 1, ..Coverage::default() };
        count(&mut coverage.variants, candidate.firmware.name(), 1);
        for name in &case.features {
            count(&mut coverage.features, name, 1);
        }
        let reports_events = candidate.firmware.claims().events.is_some();
        Self {
            coverage,
            case,
            reports_events,
            adopted: Truth::new(&case.network.mesh),
            peaks: Peaks::default(),
        }
    }

    /// `case` is the one that was drawn, after its run.
    pub fn finish(&mut self, case: &Case) {
        for name in self.peaks.reached(case) {
            count(&mut self.coverage.extremes, name, 1);
        }
    }

    pub fn add(&mut self, tick: &TickRecord) {
        let coverage = &mut self.coverage;
        coverage.ticks += 1;
        coverage.messages += tick.messages.total;
        count(&mut coverage.verdicts, tick.verdict.name(), 1);
        for (name, &more) in &tick.faults {
            count(&mut coverage.faults, name, more);
        }
        for death in self.case.settings.faults.deaths.iter().filter(|death| death.tick == tick.tick) {
            if !tick.died.is_empty() && (1..tick.settle_ms.unwrap_or(0)).contains(&(death.after_ms as u64)) {
                count(&mut coverage.faults, MID_TICK_DEATH, 1);
            }
        }
        if tick.verdict != Verdict::Ok {
            self.adopted.flip(&self.case.network.mesh, &[&tick.turned_on[..], &tick.turned_off].concat());
        } else if self.reports_events {
            for round in tick.events.chunk_by(|a, b| a.round == b.round) {
                self.add_round(round.iter().map(|event| (event.sensor, event.kind)).collect());
            }
        } else {
            self.add_round(self.true_events(tick));
        }
        self.peaks.add(tick);
        for label in tick.turned_on.iter().filter_map(|&sensor| self.adopted.label(sensor)) {
            let counts = self.adopted.region(label).counts;
            self.peaks.region_sensors = self.peaks.region_sensors.max(counts.n);
            self.peaks.region_links = self.peaks.region_links.max(counts.m);
        }
    }

    /// For a protocol that reports none: the events of adding and then removing sensors one by one.
    fn true_events(&self, tick: &TickRecord) -> Vec<(SensorId, EventType)> {
        let mesh = &self.case.network.mesh;
        let mut after = self.adopted.clone();
        after.flip(mesh, &[&tick.turned_on[..], &tick.turned_off].concat());
        let mut events = Vec::new();
        for (truth, flips, turns_on) in
            [(&self.adopted, &tick.turned_on, true), (&after, &tick.turned_off, false)]
        {
            let mut judge = FlipClassifier::new(mesh, truth);
            events.extend(
                flips
                    .iter()
                    .map(|&sensor| (sensor, FlipClassifier::classify(turns_on, judge.add(sensor, true)).0)),
            );
        }
        events
    }

    /// A round's regions are those of the sensors that are on before it or after it.
    fn add_round(&mut self, events: Vec<(SensorId, EventType)>) {
        let mesh = &self.case.network.mesh;
        let coverage = &mut self.coverage;
        let sensors = events.iter().map(|&(sensor, _)| sensor);
        let flipped: FxHashSet<SensorId> = sensors.clone().collect();
        let has_flipped_neighbour =
            |&sensor: &SensorId| mesh.neighbours(sensor).iter().any(|other| flipped.contains(other));
        coverage.has_adjacent_events |= flipped.iter().any(has_flipped_neighbour);
        let (leaving, joining): (Vec<_>, Vec<_>) = sensors.partition(|&sensor| self.adopted.is_on(sensor));
        self.adopted.flip(mesh, &joining);
        let mut regions: BTreeMap<_, [u32; TYPES]> = BTreeMap::new();
        for &(sensor, kind) in &events {
            coverage.events[index(kind)] += 1;
            regions.entry(self.adopted.label(sensor)).or_default()[index(kind)] += 1;
        }
        self.adopted.flip(mesh, &leaving);
        for held in regions.values() {
            for (a, b) in (0..TYPES).flat_map(|a| (a..TYPES).map(move |b| (a, b))) {
                coverage.pairs[a][b] += u64::from(held[a] > 0 && held[b] > u32::from(a == b));
            }
        }
    }
}
