//! Finds the time at which a stream starts, although its first reading may have any date.

use super::reading::Reading;
use super::timing::Timing;
use bettinet_topology::SensorId;
use std::time::Duration;

/// This many sensors that agree on the time are believed.
pub(super) const QUORUM: usize = 3;
/// With this many groups of readings, the readings are simply far apart.
const MOST_GROUPS: usize = 4;

/// Readings whose times lie near each other.
pub(super) struct Group {
    pub first: f64,
    pub last: f64,
    /// At most [`QUORUM`] of their sensors.
    sensors: Vec<SensorId>,
}

/// The readings up to the end of the first tick, before which nothing has to be decided.
#[derive(Default)]
pub(super) struct FirstReadings {
    /// As they came.
    pub readings: Vec<Reading>,
    /// The earliest first.
    groups: Vec<Group>,
}

impl FirstReadings {
    pub fn add(&mut self, reading: Reading, timing: &Timing) {
        self.readings.push(reading);
        let mut joined = Group { first: reading.time, last: reading.time, sensors: vec![reading.sensor] };
        let is_near = |group: &mut Group| {
            (group.first - timing.longest_edge_jump()..=group.last + timing.longest_edge_jump())
                .contains(&reading.time)
        };
        for group in self.groups.extract_if(.., is_near) {
            joined.first = joined.first.min(group.first);
            joined.last = joined.last.max(group.last);
            joined.sensors.extend(group.sensors);
        }
        joined.sensors.sort_unstable();
        joined.sensors.dedup();
        joined.sensors.truncate(QUORUM);
        let at = self.groups.partition_point(|group| group.first < joined.first);
        self.groups.insert(at, joined);
    }

    /// The group that is most likely on time: a confirmed one, then the one with the most sensors, then the earliest.
    pub fn likeliest(&self, timing: &Timing) -> Option<&Group> {
        let rank =
            |group: &&Group| (group.is_confirmed(timing), group.sensors.len(), ends_a_tick(group, timing));
        self.groups.iter().rev().max_by_key(rank)
    }

    /// Whether the readings by themselves settle the start.
    pub fn is_over(&self, timing: &Timing) -> bool {
        let settles = |group: &Group| ends_a_tick(group, timing) && group.is_confirmed(timing);
        self.groups.len() >= MOST_GROUPS || self.likeliest(timing).is_some_and(settles)
    }

    /// The time of the first reading that counts: the likeliest's, or that of several sensors before a long gap.
    pub fn start(&self, timing: &Timing) -> Option<f64> {
        let likeliest = self.likeliest(timing)?;
        let is_before_gap = |group: &&Group| {
            group.sensors.len() > 1
                && group.last <= likeliest.first
                && timing.can_be_gap(group.last, likeliest.first)
        };
        Some(self.groups.iter().find(is_before_gap).unwrap_or(likeliest).first)
    }
}

impl Group {
    /// An unlikely date needs several sensors, or many steps in which no other date was heard.
    pub fn is_confirmed(&self, timing: &Timing) -> bool {
        let has_lasted = self.last - self.first > timing.longest_jump(self.first, Duration::ZERO);
        timing.is_plausible(self.first) || self.sensors.len() >= QUORUM || has_lasted
    }
}

fn ends_a_tick(group: &Group, timing: &Timing) -> bool {
    timing.first_open(group.last) > timing.tick_of(group.first)
}
