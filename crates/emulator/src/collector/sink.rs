//! Checks what the base station knows against the truth about the sensors that it can reach.

use super::{checks::Checks, problems::Problems, reach::Reach, regions::labels_of};
use crate::{collector::observation::Observation, world::Outages};
use bettinet_node::collection::{CollectionConfig, RECOVERY_TICKS};
use bettinet_record::{
    EventRecord, SinkEvent, SinkRecord, Verdict,
    text::{counted, grouped},
};
use bettinet_topology::{EventType, Network, SensorId, Truth};
use std::{cmp::Ordering, collections::BTreeMap, sync::Arc};

pub struct SinkCheck {
    pub base_station: SensorId,
    checks_betti: bool,
    checks_events: bool,
    /// After a fault.
    recovers_within: u32,
    pub reach: Reach,
    /// Each sensor's next hop as last recorded, and the changes since.
    parents: Vec<Option<SensorId>>,
    new_parents: BTreeMap<SensorId, Option<SensorId>>,
    last_fault: Option<u32>,
    last_overrun: Option<u32>,
}

impl SinkCheck {
    pub fn new(config: CollectionConfig, checks: &Checks, outages: Arc<Outages>) -> Self {
        let sensors = config.sensors as usize;
        Self {
            base_station: config.base_station,
            checks_betti: checks.claims.betti_at_base_station,
            checks_events: checks.claims.events.is_some(),
            recovers_within: checks.ticks_to_notice.saturating_add(RECOVERY_TICKS),
            reach: Reach::new(config.base_station, sensors, outages),
            parents: vec![None; sensors],
            new_parents: BTreeMap::new(),
            last_fault: None,
            last_overrun: None,
        }
    }

    /// Takes in the tick's faults and routes, before anything is checked.
    pub fn begin_tick(&mut self, network: &Network, observation: &Observation) {
        self.reach.update(&network.mesh, observation);
        self.new_parents.extend(observation.stats.parents.iter().copied());
        self.new_parents.extend(observation.died.iter().map(|&sensor| (sensor, None)));
        if observation.has_fault() {
            self.last_fault = Some(observation.tick);
        }
        if observation.ran_out_of_time {
            self.last_overrun = Some(observation.tick);
        }
    }

    pub fn record(&mut self, observation: &Observation, sampled: &Truth) -> SinkRecord {
        let mut record = SinkRecord::default();
        record.sensor = self.base_station;
        record.cut_off = self.reach.cut_off.len() as u32;
        record.dead = self.reach.is_base_station_dead();
        if let Some(view) = &observation.sink_view {
            let knowledge = &view.knowledge;
            let changes = knowledge.events.iter().filter(|(_, event)| event.kind != EventType::Invariant);
            record.events = changes.map(|&(sensor, event)| SinkEvent::new(sensor, event.kind)).collect();
            record.events.sort_unstable();
            record.betti = knowledge.betti;
            let misread = (0..).zip(&knowledge.map).filter(|&(sensor, &on)| on != sampled.is_on(sensor));
            record.misread = misread.map(|(sensor, _)| sensor).collect();
            record.unreachable = view.unreachable;
            record.hops = view.hops;
            record.latency_ms = observation.report_ms;
        }
        // Init is not recorded, so its routes wait for tick 1.
        if observation.tick > 0 {
            for (sensor, parent) in std::mem::take(&mut self.new_parents) {
                if self.parents[sensor as usize] != parent {
                    self.parents[sensor as usize] = parent;
                    record.parents.push((sensor, parent));
                }
            }
        }
        record
    }

    /// `events` are those of the field, which the collector checks apart from this.
    pub fn check(&self, record: &SinkRecord, events: &[EventRecord], truth: &Truth, problems: &mut Problems) {
        if record.dead {
            return;
        }
        if self.checks_betti {
            let expected = self.betti_in_reach(truth);
            match record.betti {
                Some(betti) if betti == expected => {}
                Some(betti) => problems
                    .add(format_args!("the base station's Betti numbers are {betti:?}, not {expected:?}")),
                None => problems.add(format_args!("the base station has no Betti numbers yet")),
            }
        }
        if self.checks_events {
            self.check_events(&record.events, events, problems);
        }
        let expected = self.reach.unreachable;
        match record.unreachable {
            Some(count) if count == expected => {}
            Some(count) => problems.add(format_args!(
                "the base station counts {} out of reach, not {}",
                counted(count, "sensor"),
                grouped(expected)
            )),
            None => problems.add(format_args!("the base station has yet to build its routes")),
        }
    }

    fn betti_in_reach(&self, truth: &Truth) -> [i64; 2] {
        let [mut regions, mut holes] = truth.betti();
        for label in labels_of(truth, self.reach.cut_off.iter().copied()) {
            regions -= 1;
            holes -= truth.region(label).counts.holes();
        }
        [regions, holes]
    }

    fn check_events(&self, heard: &[SinkEvent], events: &[EventRecord], problems: &mut Problems) {
        let mut surplus: BTreeMap<SinkEvent, i32> = BTreeMap::new();
        for &event in heard {
            *surplus.entry(event).or_default() += 1;
        }
        for event in events {
            if event.kind != EventType::Invariant && !self.reach.is_cut_off(event.sensor) {
                *surplus.entry(SinkEvent::new(event.sensor, event.kind)).or_default() -= 1;
            }
        }
        for (event, count) in surplus {
            let name = event.kind.name();
            match count.cmp(&0) {
                Ordering::Less => {
                    problems.at(event.sensor, format_args!("its {name} did not reach the base station"));
                }
                Ordering::Greater => {
                    problems.at(event.sensor, format_args!("the base station knows of one {name} too many"));
                }
                Ordering::Equal => {}
            }
        }
    }

    /// The tick's verdict, from that on the sensors in the field and whether the base station is right.
    pub fn judge(&self, in_field: Verdict, is_right: bool, observation: &Observation) -> Verdict {
        let is_within =
            |ticks: u32, since: Option<u32>| since.is_some_and(|tick| observation.tick - tick < ticks);
        // An overrun can lose reports or leave a sum wrong, and that is mended as a fault is.
        let follows_overrun = is_within(RECOVERY_TICKS, self.last_overrun);
        match in_field {
            Verdict::Mismatch if follows_overrun && self.checks_betti => Verdict::Recovering,
            Verdict::Ok if is_right && self.reach.has_all_living() => Verdict::Ok,
            Verdict::Ok if is_right => Verdict::Partial,
            Verdict::Ok if is_within(self.recovers_within, self.last_fault) => Verdict::Recovering,
            Verdict::Ok if observation.ran_out_of_time => Verdict::Overrun,
            Verdict::Ok if follows_overrun => Verdict::Recovering,
            Verdict::Ok => Verdict::Mismatch,
            wrong => wrong,
        }
    }

    /// Why the base station cannot know of the whole field, if it cannot.
    pub fn shortfall(&self, network: &Network) -> Option<String> {
        let name = network.name(self.base_station);
        if self.reach.is_base_station_dead() {
            return Some(format!("the base station, sensor {name}, is dead"));
        }
        let first = network.name(*self.reach.cut_off.first()?);
        let count = counted(self.reach.cut_off.len(), "living sensor");
        Some(format!("no path leads to the base station, sensor {name}, from {count}, such as {first}"))
    }
}
