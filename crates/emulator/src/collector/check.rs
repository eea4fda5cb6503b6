//! The checks of one tick, and its verdict.

use super::{
    checks::{Checks, Evidence, OwnCheck},
    events,
    holdings::Holdings,
    problems::Problems,
    regions::{self, RegionCheck},
    sink::SinkCheck,
};
use crate::collector::observation::{Interval, Observation};
use bettinet_node::{Claims, RegionId};
use bettinet_record::{EventRecord, RadioRecord, RegionRecord, TickRecord, Verdict};
use bettinet_topology::{Counts, Network, SensorId, Truth};
use rustc_hash::FxHashMap;
use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
    time::{Duration, Instant},
};

pub struct Collector {
    network: Arc<Network>,
    claims: Claims,
    own_check: Option<OwnCheck>,
    checks_anything: bool,
    takes_snapshots: bool,
    sampled: Truth,
    /// The truth of the readings that sensors have acted on, if they may put that off.
    adopted: Option<Truth>,
    pending: Vec<SensorId>,
    /// Each sensor's true numbers, for the floor.
    true_counts: Vec<Counts>,
    holdings: Holdings,
    wrong: Vec<SensorId>,
    /// The regions' sizes in the last tick, if their ids must carry over.
    old_sizes: Option<FxHashMap<RegionId, i32>>,
    last_fault: Option<u32>,
    /// Until tick 1, the interval that Init lacked.
    init_needed_ms: u64,
    sink: Option<SinkCheck>,
    worked: Duration,
}

impl Collector {
    pub fn new(
        network: Arc<Network>,
        checks: Checks,
        sink: Option<SinkCheck>,
        takes_snapshots: bool,
    ) -> Self {
        let checks_anything = checks.any();
        let recovers_within = checks.recovers_within(sink.is_some());
        let Checks { mut claims, own: own_check, .. } = checks;
        claims.recovers_within = recovers_within;
        let sampled = Truth::new(&network.mesh);
        let sensors = network.mesh.len();
        Self {
            adopted: (claims.may_defer && claims.events.is_some()).then(|| sampled.clone()),
            network,
            claims,
            own_check,
            checks_anything,
            takes_snapshots,
            sampled,
            pending: Vec::new(),
            true_counts: vec![Counts::default(); sensors],
            holdings: Holdings::new(sensors),
            wrong: Vec::new(),
            old_sizes: None,
            last_fault: None,
            init_needed_ms: 0,
            sink,
            worked: Duration::ZERO,
        }
    }

    pub fn seconds(&self) -> f64 {
        self.worked.as_secs_f64()
    }

    pub fn check(&mut self, mut observation: Observation) -> TickRecord {
        let began = Instant::now();
        let network = Arc::clone(&self.network);
        let (turned_off, turned_on) =
            observation.flips.iter().partition(|&&sensor| self.sampled.is_on(sensor));
        if let Some(sink) = &mut self.sink {
            sink.begin_tick(&network, &observation);
            if let Some(view) = observation.sink_view.as_ref().filter(|_| self.claims.events_at_base_station)
            {
                observation.stats.events.extend(&view.knowledge.events);
            }
        }
        observation.stats.events.sort_by_key(|&(sensor, event)| (event.round, event.order, sensor));
        let events: Vec<_> =
            observation.stats.events.iter().map(|&(sensor, event)| EventRecord::new(sensor, event)).collect();

        // Wrong events are listed after wrong values, which tell the user more.
        let mut event_problems = Problems::new(&network);
        let due = self.advance_truth(&observation.flips, &events, &mut event_problems);
        let floor = self.floor(&observation.flips);
        let mut problems = Problems::new(&network);
        if let Some(problem) = &observation.delivery_problem {
            problems.add(format_args!("{problem}"));
        }
        let regions = self.check_holdings(&observation, &due, &mut problems);
        observation.stats.complaints.sort();
        for (sensor, complaint) in &observation.stats.complaints {
            problems.at(*sensor, format_args!("{complaint}"));
        }
        for (sensor, what) in &observation.stuck {
            problems.at(*sensor, format_args!("it is stuck, waiting for {what}"));
        }
        let holes =
            regions.iter().map(RegionRecord::holes).sum::<Option<i64>>().filter(|_| self.claims.numbers);
        let betti = (regions.len() as i64, holes);
        let [b0, b1] = self.adopted.as_ref().unwrap_or(&self.sampled).betti();
        if self.claims.regions && (betti.0 != b0 || holes.is_some_and(|holes| holes != b1)) {
            let holes = holes.map_or("-".into(), |holes| holes.to_string());
            problems
                .add(format_args!("the sensors' Betti numbers are [{}, {holes}], not [{b0}, {b1}]", betti.0));
        }
        if let Some(view) = observation.sink_view.as_ref().filter(|_| self.claims.events_at_base_station)
            && view.knowledge.map.len() != network.mesh.len()
        {
            problems.add(format_args!("the base station's map lacks sensors"));
        }
        let answers = self.check_answers(&mut observation, &mut problems);
        let verdict = self.judge(&observation, &regions, event_problems.is_empty(), &mut problems);

        let mut record = TickRecord::default();
        record.tick = observation.tick;
        record.time = observation.time.take();
        record.turned_on = turned_on;
        record.turned_off = turned_off;
        record.pending = self.pending.clone();
        record.betti = betti;
        record.truth = self.sampled.betti();
        record.verdict = verdict;
        record.regions = regions;
        record.rounds = events.iter().map(|event| event.round).max().unwrap_or(0);
        record.events = events;
        record.messages.by_kind = observation.stats.messages.by_name();
        record.messages.total = record.messages.by_kind.values().sum();
        record.messages.bytes = observation.stats.bytes;
        let was_idle = record.messages.total == 0 && record.events.is_empty();
        record.slots = if was_idle { 0 } else { observation.slots };
        record.floor = floor;
        record.problems = [problems.into_list(), event_problems.into_list()].concat();
        record.counters = observation.stats.counters.by_name();
        record.rare_paths = observation.stats.rare_paths.by_name();
        record.faults = observation.stats.faults.by_name();
        self.check_sink(&observation, &mut record);
        if record.verdict == Verdict::Ok && (observation.is_all_dead || !self.checks_anything) {
            record.verdict = Verdict::Unchecked;
            record.problems.extend(observation.is_all_dead.then(|| "every sensor is dead".into()));
        }
        record.answers = answers;
        record.died = std::mem::take(&mut observation.died);
        record.rebooted = observation.rebooted;
        record.outage = observation.has_outage;
        record.settle_ms = observation.settle_ms;
        if let Some(duration_ms) = observation.duration_ms {
            let radio = record.radio.insert(RadioRecord::default());
            radio.transmissions = observation.stats.air.transmissions;
            radio.collisions = observation.stats.air.collisions;
            radio.duration_ms = duration_ms;
        }
        record.needed_ms = observation.interval.map(|interval| self.suggest_interval(interval, &record));
        record.sensors = self.takes_snapshots.then(|| self.holdings.snapshot());
        self.worked += began.elapsed();
        record
    }

    /// An interval that has served is never improved on by a longer one. What Init needs matters only if the first
    /// tick suffers from it.
    fn suggest_interval(&mut self, interval: Interval, record: &TickRecord) -> u64 {
        let needed_ms = interval.needed_ms.max(std::mem::take(&mut self.init_needed_ms));
        if record.tick == 0 && record.verdict == Verdict::Overrun {
            self.init_needed_ms = needed_ms;
        } else if record.verdict == Verdict::Overrun {
            return needed_ms.max(interval.given_ms + 1);
        }
        needed_ms.min(interval.given_ms)
    }

    /// Runs the protocol's own check. Returns the tick's answers by sensor.
    fn check_answers(&self, observation: &mut Observation, problems: &mut Problems) -> Vec<(SensorId, f64)> {
        let mut answers = std::mem::take(&mut observation.stats.answers);
        if let Some((sink, view)) = self.sink.as_ref().zip(observation.sink_view.as_ref()) {
            answers.extend(view.knowledge.answer.map(|answer| (sink.base_station, answer)));
        }
        answers.sort_by_key(|&(sensor, _)| sensor);
        for (sensor, answer) in answers.extract_if(.., |(_, answer)| !answer.is_finite()) {
            problems.at(sensor, format_args!("its answer is {answer}, which no record can hold"));
        }
        if let Some(own) = self.own_check.as_ref().filter(|_| observation.tick > 0) {
            let evidence = Evidence {
                tick: observation.tick,
                truth: &self.sampled,
                values: &observation.values,
                reach: self.sink.as_ref().map(|sink| &sink.reach),
                answers: &answers,
            };
            let outcome = catch_unwind(AssertUnwindSafe(|| (own.check)(&evidence)));
            if let Err(problem) = outcome.unwrap_or_else(|_| Err("the protocol's own check panicked".into()))
            {
                problems.add(format_args!("{problem}"));
            }
        }
        answers
    }

    /// Adds the base station's part to a record that has the field's.
    fn check_sink(&mut self, observation: &Observation, record: &mut TickRecord) {
        let Some(sink) = &mut self.sink else { return };
        let known = sink.record(observation, &self.sampled);
        let mut problems = Problems::new(&self.network);
        sink.check(&known, &record.events, &self.sampled, &mut problems);
        record.verdict = sink.judge(record.verdict, problems.is_empty(), observation);
        record.problems.extend(problems.into_list());
        record.problems.extend(sink.shortfall(&self.network));
        if let Some([regions, holes]) = known.betti {
            record.betti = (regions, Some(holes));
        }
        record.sink = Some(known);
    }

    /// Applies the tick to the truth and checks its events. Returns the sensors that had a flip to make.
    fn advance_truth(
        &mut self,
        flips: &[SensorId],
        events: &[EventRecord],
        problems: &mut Problems,
    ) -> Vec<SensorId> {
        let mesh = &self.network.mesh;
        let may_defer = self.adopted.is_some();
        if may_defer {
            self.sampled.flip(mesh, flips);
        }
        let mut due = [flips, &std::mem::take(&mut self.pending)].concat();
        if let Some(adopted) = &self.adopted {
            due.retain(|&sensor| adopted.is_on(sensor) != self.sampled.is_on(sensor));
            due.sort_unstable();
        }
        let truth = self.adopted.as_mut().unwrap_or(&mut self.sampled);
        if let Some(sink) = self.sink.as_ref().filter(|_| self.claims.events_at_base_station) {
            // Only the base station works out events, and it cannot hear of these flips.
            let unheard: Vec<_> = due.extract_if(.., |sensor| sink.reach.is_cut_off(*sensor)).collect();
            truth.flip(mesh, &unheard);
        }
        match self.claims.events {
            Some(history) if events::match_flips(events, &due, may_defer, problems) => {
                events::replay(mesh, truth, events, history, problems);
            }
            _ => truth.flip(mesh, &due),
        }
        if let Some(adopted) = &self.adopted {
            self.pending
                .extend(due.iter().filter(|&&sensor| adopted.is_on(sensor) != self.sampled.is_on(sensor)));
        }
        for &sensor in &self.pending {
            if !mesh
                .neighbours(sensor)
                .iter()
                .any(|other| *other < sensor && due.binary_search(other).is_ok())
            {
                problems.at(
                    sensor,
                    format_args!("put off its flip, though no neighbour with a lower id had one"),
                );
            }
        }
        due
    }

    /// One message for each flip, and one for each sensor that stayed on while its numbers changed.
    fn floor(&mut self, flips: &[SensorId]) -> u64 {
        for &sensor in flips {
            self.true_counts[sensor as usize] = Counts::default();
        }
        let mut floor = flips.iter().filter(|&&sensor| !self.sampled.is_on(sensor)).count() as u64;
        for label in regions::labels_of(&self.sampled, self.network.mesh.around(flips)) {
            let region = self.sampled.region(label);
            for &member in &region.members {
                let old = std::mem::replace(&mut self.true_counts[member as usize], region.counts);
                floor += u64::from(old != region.counts);
            }
        }
        floor
    }

    fn check_holdings(
        &mut self,
        observation: &Observation,
        due: &[SensorId],
        problems: &mut Problems,
    ) -> Vec<RegionRecord> {
        if !self.claims.regions {
            return Vec::new();
        }
        let mut suspects = self.holdings.update(&observation.reports);
        suspects.append(&mut self.wrong);
        suspects.extend(self.network.mesh.around(due));
        let truth = self.adopted.as_ref().unwrap_or(&self.sampled);
        let holdings = &mut self.holdings;
        let checks_numbers = self.claims.numbers;
        self.wrong =
            RegionCheck { truth, holdings, problems, checks_numbers, tick: observation.tick }.run(&suspects);
        let regions = self.holdings.take_regions();
        regions::check_ids_are_unique(&regions, problems);
        regions
    }

    fn judge(
        &mut self,
        observation: &Observation,
        regions: &[RegionRecord],
        events_are_right: bool,
        problems: &mut Problems,
    ) -> Verdict {
        if observation.has_fault() {
            self.last_fault = Some(observation.tick);
        }
        let ticks_since_fault = self.last_fault.map(|fault| observation.tick - fault);
        let recovery = ticks_since_fault.zip(self.claims.recovers_within);
        // A region that recounts after a fault cannot vouch for its old id, and takes a new one.
        let is_calm = !observation.ran_out_of_time && recovery.is_none_or(|(since, bound)| since > bound);
        if let Some(old_sizes) = self.old_sizes.take().filter(|_| is_calm && problems.is_empty()) {
            regions::check_inheritance(regions, &old_sizes, problems);
        }
        if problems.is_empty() && events_are_right {
            let ids_carry_over = self.claims.largest_keeps_id && !observation.ran_out_of_time;
            self.old_sizes =
                ids_carry_over.then(|| regions.iter().map(|region| (region.id, region.n)).collect());
            Verdict::Ok
        } else if recovery.is_some_and(|(since, bound)| since < bound) {
            Verdict::Recovering
        } else if observation.ran_out_of_time {
            Verdict::Overrun
        } else {
            Verdict::Mismatch
        }
    }
}
