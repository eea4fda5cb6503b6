use bettinet_emulator::{Sample, settings::Settings};
use bettinet_scenario::{FieldSpec, NetworkSpec, Scenario};
use bettinet_topology::{Network, SensorId};
use std::sync::Arc;

/// Each sensor's reading in one tick.
pub type Readings = Vec<bool>;

/// One run, written out in full so that any part of it can be taken away.
#[derive(Clone, Debug)]
pub struct Case {
    pub network: Arc<Network>,
    /// From tick 1.
    pub readings: Vec<Readings>,
    pub settings: Settings,
    /// The sample interval is not known to be ample, so an overrun is no fault by itself.
    pub may_overrun: bool,
    /// How many of the last frames a run has added while it waited for the network to be exact.
    pub(crate) calm_ticks: usize,
    /// For each tick that has run, who died or rebooted in it.
    pub(crate) power_changes: Vec<Vec<SensorId>>,
    /// What went into it, for the coverage.
    pub(crate) features: Vec<&'static str>,
    pub(crate) has_tied_leaders: bool,
    /// The rare paths of the emulator that its last run took.
    pub(crate) rare_paths: Vec<String>,
}

pub fn ids(frame: &[bool]) -> Vec<SensorId> {
    (0..).zip(frame).filter_map(|(sensor, &on)| on.then_some(sensor)).collect()
}

pub fn readings_of(sensors: usize, on: &[SensorId]) -> Readings {
    let mut frame = vec![false; sensors];
    for &sensor in on {
        frame[sensor as usize] = true;
    }
    frame
}

impl Case {
    pub(crate) fn new(network: Network, readings: Vec<Readings>, settings: Settings) -> Self {
        let network = Arc::new(network);
        Self {
            network,
            readings,
            settings,
            may_overrun: false,
            calm_ticks: 0,
            power_changes: Vec::new(),
            features: Vec::new(),
            has_tied_leaders: false,
            rare_paths: Vec::new(),
        }
    }

    /// The case without the calm ticks that a run has added.
    pub(crate) fn script(&self) -> Self {
        let mut script = self.clone();
        script.readings.truncate(self.readings.len() - std::mem::take(&mut script.calm_ticks));
        script
    }

    pub fn sensors(&self) -> usize {
        self.network.mesh.len()
    }

    /// The readings at a tick: all off in Init, and held still after the last frame.
    pub fn readings_at(&self, tick: u32) -> Readings {
        let played = &self.readings[..self.readings.len().min(tick as usize)];
        played.last().cloned().unwrap_or_else(|| vec![false; self.sensors()])
    }

    pub fn sample(&self, tick: u32) -> Sample {
        let before = self.readings_at(tick.saturating_sub(1));
        let after = self.readings_at(tick);
        let flips =
            self.network.mesh.sensors().filter(|&sensor| before[sensor as usize] != after[sensor as usize]);
        Sample::new(flips.collect())
    }

    /// What `run` needs to do the same.
    pub fn scenario(&self) -> Scenario {
        let network = NetworkSpec::from(&*self.network);
        let mut scenario =
            Scenario::new(network, FieldSpec::listed(self.readings.iter().map(|frame| ids(frame)).collect()));
        let Settings { seed, protocol, sink, engine, faults, clocks, radio, .. } = self.settings.clone();
        scenario.seed = seed;
        scenario.protocol = protocol;
        scenario.sink = sink;
        scenario.engine = engine;
        scenario.faults = faults;
        scenario.clocks = clocks;
        scenario.radio = radio;
        scenario
    }
}
