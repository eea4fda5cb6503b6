//! The scenario sections that shape the emulation, and which of their values are refused.

mod base_station;
mod loss_limit;
pub(crate) mod memory;
mod validate;

pub use validate::BadSetting;

pub use bettinet_protocol::registry::{EventRegions, ProtocolName, ProtocolSettings};
pub use bettinet_radio::{Chip, MacName, RadioSettings};
use bettinet_topology::SensorId;
use serde::{Deserialize, Serialize};
use std::num::NonZeroU32;

/// Everything that an emulation needs beside its network and its samples.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Seeds the simulator's delivery order, the faults and the clocks.
    pub seed: u64,
    /// Which built-in protocol runs, and how.
    pub protocol: ProtocolSettings,
    /// The base station: a sensor, or the name `corner` or `centre`. For `central` and `contour` it is
    /// `corner` if left out; other protocols then have none.
    pub sink: Option<SensorRef>,
    /// What carries the messages.
    pub engine: EngineSettings,
    /// What goes wrong with links and sensors.
    pub faults: FaultSettings,
    /// The sensors' own timers.
    pub clocks: ClockSettings,
    /// What a frame costs, and the shared radio if there is one.
    pub radio: RadioSettings,
    /// The metres in one unit of the network's positions. Without it a shared radio picks a scale that suits it.
    #[doc(hidden)]
    pub metres_per_unit: Option<f64>,
}

/// `[engine]`: what carries the messages.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct EngineSettings {
    /// Actors or the simulator.
    pub kind: Engine,
    /// Worker threads; one per core if left out.
    pub threads: Option<usize>,
    /// The bound of each sensor's inbox.
    pub capacity: usize,
    /// The simulator's delivery order.
    pub order: Order,
    /// The most messages in one tick; 50 million and 100 per sensor if left out.
    pub budget: Option<u64>,
}

impl Default for EngineSettings {
    fn default() -> Self {
        Self { kind: Engine::Actors, threads: None, capacity: 64, order: Order::InOrder, budget: None }
    }
}

/// What runs the sensors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Engine {
    /// One tokio task per sensor
    #[default]
    Actors,
    /// A seeded scheduler, which repeats exactly
    Sim,
}

/// Which waiting frame the simulator delivers next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Order {
    /// The oldest
    #[default]
    InOrder,
    /// Any
    Random,
    /// The newest
    NewestFirst,
    /// Any, but one sensor per tick gets nothing while others have work
    StarvedSensor,
    /// Any, but one link per tick delivers only when nothing else waits
    SlowLink,
}

/// `[faults]`: what goes wrong with links and sensors.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FaultSettings {
    /// The share of frames that are lost.
    pub loss: f64,
    /// The mean length of a run of losses on one link, in frames; 1 means independent losses.
    pub burst: f64,
    /// The share of frames that arrive twice.
    pub duplicate: f64,
    /// The share of frames that arrive with a bit flipped.
    pub damage: f64,
    /// The share of frames that are held back so that later ones pass them.
    pub reorder: f64,
    /// Added to every frame's time on the air.
    pub delay_ms: f64,
    /// Up to this much more, drawn for each frame.
    pub jitter_ms: f64,
    /// Whether the reliable link layer runs.
    pub retry: bool,
    /// Each living sensor's chance to die in a tick.
    pub death_rate: f64,
    /// Ticks from a random death to the reboot; never if left out.
    pub reboot_after: Option<u32>,
    /// The last tick with random deaths; every tick has them if left out.
    pub deaths_until: Option<u32>,
    /// Scripted deaths.
    #[doc(hidden)]
    pub deaths: Vec<Death>,
    /// Scripted outages.
    #[doc(hidden)]
    pub outages: Vec<Outage>,
    /// The link layer's first sequence number on every link. `stress` puts it just before a wrap.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "is_zero")]
    pub first_sequence_number: u32,
    /// The same for its session numbers.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "is_zero")]
    pub first_session_number: u16,
}

fn is_zero<T: Default + PartialEq>(number: &T) -> bool {
    *number == T::default()
}

impl Default for FaultSettings {
    fn default() -> Self {
        Self {
            loss: 0.0,
            burst: 1.0,
            duplicate: 0.0,
            damage: 0.0,
            reorder: 0.0,
            delay_ms: 0.0,
            jitter_ms: 0.0,
            retry: true,
            death_rate: 0.0,
            reboot_after: None,
            deaths_until: None,
            deaths: Vec::new(),
            outages: Vec::new(),
            first_sequence_number: 0,
            first_session_number: 0,
        }
    }
}

/// A sensor in a scenario: its id, or its name in quotes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged, expecting = "a sensor's id, or its name in quotes")]
pub enum SensorRef {
    /// By id.
    Id(SensorId),
    /// By name.
    Name(String),
}

/// `[[faults.deaths]]`: one sensor dies, and may come back with its memory lost.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Death {
    /// Who dies.
    pub sensor: SensorRef,
    /// In which tick.
    pub tick: u32,
    /// How long after the tick's start.
    #[serde(default)]
    pub after_ms: f64,
    /// The tick at whose start it reboots; never if left out.
    pub reboot: Option<u32>,
}

/// `[[faults.outages]]`: some links carry nothing for some ticks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Outage {
    /// The first tick; 0 is Init.
    pub from: u32,
    /// The last tick.
    pub to: u32,
    /// Every link of these sensors is down.
    #[serde(default)]
    pub sensors: Vec<SensorRef>,
    /// These links are down.
    #[serde(default)]
    pub links: Vec<[SensorRef; 2]>,
}

/// `[clocks]`: the sensors' own timers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "ClockSection")]
#[non_exhaustive]
pub struct ClockSettings {
    /// The sample interval of timed mode. If left out, a slot ends when the network is quiet.
    pub interval_ms: Option<f64>,
    /// Each clock starts up to this far ahead or behind.
    pub offset_ms: f64,
    /// Each clock runs up to this many parts per million fast or slow.
    pub drift_ppm: f64,
    /// On a shared radio: sensors get no help from the emulator. [`Self::deploy`] sets this with the usual drift.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub deployed: bool,
    /// When deployed, the longest that a living sensor stays silent. If left out, 10 minutes or one period,
    /// whichever is longer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub keep_alive_s: Option<f64>,
}

/// The tolerance that IEEE 802.15.4 asks of a radio's crystal.
const DEPLOYED_DRIFT_PPM: f64 = 40.0;

impl ClockSettings {
    /// Makes the run a deployed one, whose clocks drift by up to 40 ppm unless a drift has been set.
    pub fn deploy(&mut self) {
        if !self.deployed && self.drift_ppm == 0.0 {
            self.drift_ppm = DEPLOYED_DRIFT_PPM;
        }
        self.deployed = true;
    }
}

/// `[clocks]` as it is written, where no drift is not the same as a drift of 0.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ClockSection {
    interval_ms: Option<f64>,
    offset_ms: f64,
    drift_ppm: Option<f64>,
    deployed: bool,
    keep_alive_s: Option<f64>,
}

impl From<ClockSection> for ClockSettings {
    fn from(section: ClockSection) -> Self {
        let ClockSection { interval_ms, offset_ms, drift_ppm, deployed, keep_alive_s } = section;
        let drift_ppm = drift_ppm.unwrap_or(if deployed { DEPLOYED_DRIFT_PPM } else { 0.0 });
        Self { interval_ms, offset_ms, drift_ppm, deployed, keep_alive_s }
    }
}

/// `[output]`: what a record holds beside its ticks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct OutputSettings {
    /// Add every sensor's data to each tick.
    pub snapshots: bool,
    /// Add every send, receive and state change.
    pub trace: bool,
    /// Trace only these sensors; all if empty.
    pub trace_sensors: Vec<SensorRef>,
    /// Trace only the ticks from the first to the last; all if left out.
    pub trace_ticks: Option<[u32; 2]>,
    /// Trace only these kinds of message; all if empty.
    pub trace_kinds: Vec<String>,
    /// The trace stops when its file has this many megabytes.
    pub trace_cap_mb: f64,
    /// Capture the frames of a shared radio.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub pcap: bool,
    /// For changes, regions of fewer sensors do not exist.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_size: Option<NonZeroU32>,
    /// A change is listed once it has held for this many ticks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_ticks: Option<NonZeroU32>,
    /// The column of the sensors' table by which people are told of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label_column: Option<String>,
}

impl Default for OutputSettings {
    fn default() -> Self {
        Self {
            snapshots: false,
            trace: false,
            trace_sensors: Vec::new(),
            trace_ticks: None,
            trace_kinds: Vec::new(),
            trace_cap_mb: 500.0,
            pcap: false,
            min_size: None,
            min_ticks: None,
            label_column: None,
        }
    }
}
