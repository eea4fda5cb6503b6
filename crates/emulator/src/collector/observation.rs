use crate::monitor::WorkerStats;
use bettinet_node::{Held, collection::SinkView};
use bettinet_topology::SensorId;

/// What happened in one tick, from the broadcaster to the collector.
#[derive(Default)]
pub struct Observation {
    pub tick: u32,
    pub time: Option<String>,
    /// Sorted. A dead sensor counts as off.
    pub flips: Vec<SensorId>,
    /// Each sensor's value, for a protocol that reads them.
    pub values: Vec<f32>,
    /// What each sensor holds, if that may have changed; by id.
    pub reports: Vec<(SensorId, Option<Held>)>,
    pub stuck: Vec<(SensorId, &'static str)>,
    pub stats: WorkerStats,
    /// The emulator lost or repeated a message.
    pub delivery_problem: Option<String>,
    pub slots: u32,
    pub died: Vec<SensorId>,
    pub rebooted: Vec<SensorId>,
    pub is_all_dead: bool,
    pub has_outage: bool,
    pub settle_ms: Option<u64>,
    /// Where ticks have a period: how much of it this one took.
    pub duration_ms: Option<u64>,
    /// What the base station knows, if there is one and it is alive.
    pub sink_view: Option<SinkView>,
    /// From the start of the tick until its last report reached the base station, where links take time.
    pub report_ms: Option<u64>,
    /// In timed mode.
    pub interval: Option<Interval>,
    /// Where clocks end the slots: something came late, or was unfinished when the interval ended.
    pub ran_out_of_time: bool,
}

#[derive(Clone, Copy)]
pub struct Interval {
    pub given_ms: u64,
    /// One that would have held all of the tick's work.
    pub needed_ms: u64,
}

impl Observation {
    /// Whether the tick had a death, a reboot or an outage.
    pub fn has_fault(&self) -> bool {
        self.has_outage || !self.died.is_empty() || !self.rebooted.is_empty()
    }
}
