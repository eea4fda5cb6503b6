//! Finds the time at which a stream starts, although its first reading may have any date.

use super::pace::Pace;
use super::reading::Reading;
use bettinet_topology::SensorId;

/// This many sensors that agree on the time are believed.
pub(super) const WITNESSES: usize = 3;
/// With this many groups of readings, the readings are simply far apart.
const MOST_GROUPS: usize = 4;

/// Readings whose times lie near each other.
pub(super) struct Group {
    pub first: f64,
    pub last: f64,
    /// At most [`WITNESSES`] of their sensors.
    sensors: Vec<SensorId>,
}

/// The readings up to the end of the first tick, before which nothing has to be decided.
#[derive(Default)]
pub(super) struct Opening {
    /// As they came.
    pub readings: Vec<Reading>,
    /// The earliest first.
    groups: Vec<Group>,
}

impl Opening {
    pub fn add(&mut self, reading: Reading, pace: &Pace) {
        self.readings.push(reading);
        let mut joined = Group { first: reading.time, last: reading.time, sensors: vec![reading.sensor] };
        let is_near =
            |group: &mut Group| (group.first - pace.far()..=group.last + pace.far()).contains(&reading.time);
        for group in self.groups.extract_if(.., is_near) {
            joined.first = joined.first.min(group.first);
            joined.last = joined.last.max(group.last);
            joined.sensors.extend(group.sensors);
        }
        joined.sensors.sort_unstable();
        joined.sensors.dedup();
        joined.sensors.truncate(WITNESSES);
        let at = self.groups.partition_point(|group| group.first < joined.first);
        self.groups.insert(at, joined);
    }

    /// The group that is most likely on time: the one with the most sensors, then with a plausible date.
    pub fn leader(&self, pace: &Pace) -> Option<&Group> {
        let rank =
            |group: &&Group| (group.sensors.len(), ends_a_tick(group, pace), pace.is_plausible(group.first));
        self.groups.iter().rev().max_by_key(rank)
    }

    /// Whether the readings by themselves settle the start.
    pub fn is_over(&self, pace: &Pace) -> bool {
        self.groups.len() >= MOST_GROUPS || self.leader(pace).is_some_and(|group| ends_a_tick(group, pace))
    }

    /// The time of the first reading that counts: the leader's, or that of several sensors before a long gap.
    pub fn start(&self, pace: &Pace) -> Option<f64> {
        let leader = self.leader(pace)?;
        let is_before_gap = |group: &&Group| {
            group.sensors.len() > 1 && (0.0..pace.longest_gap()).contains(&(leader.first - group.last))
        };
        Some(self.groups.iter().find(is_before_gap).unwrap_or(leader).first)
    }
}

impl Group {
    /// Whether silence may start the stream here, with no later reading to agree.
    pub fn is_credible(&self, pace: &Pace) -> bool {
        self.sensors.len() > 1 || pace.is_plausible(self.first)
    }
}

fn ends_a_tick(group: &Group, pace: &Pace) -> bool {
    pace.first_open(group.last) > pace.tick_of(group.first)
}
