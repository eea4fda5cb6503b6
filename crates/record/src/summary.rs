use crate::{
    SinkSummary, Status, StreamSummary, Tally,
    radio::{RadioLoad, RadioSummary},
    text::{counted, duration, grouped},
};
use bettinet_radio::{RadioSettings, ieee802154::ACK_BYTES};
use bettinet_topology::SensorId;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// In [`Summary::checked`] of every run whose sensors hold regions.
pub const REGION_IDS: &str = "region ids";

const IDEALISED: &str = "idealised: the emulator helps the sensors; add `--deployed` for a run with no help";

/// A whole run in figures. Costs leave out Init, which has its own.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Summary {
    /// The protocol, with its options.
    pub protocol: String,
    /// What the collector compared with the ground truth.
    pub checked: String,
    /// Whether the sensors got no help from the emulator.
    pub deployed: bool,
    /// Sensors in the network.
    pub sensors: usize,
    /// Links in the network.
    pub links: usize,
    /// The metres in a unit of the positions, where lengths are real.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metres_per_unit: Option<f64>,
    /// Ticks that ran to their end.
    pub ticks: u32,
    /// Ticks with the verdict `ok`.
    pub verified: u32,
    /// Ticks with the verdict `mismatch`.
    pub mismatches: u32,
    /// Ticks with the verdict `recovering`.
    pub recovering: u32,
    /// Ticks with the verdict `overrun`.
    pub overruns: u32,
    /// Ticks with the verdict `partial`.
    pub partial: u32,
    /// Ticks with the verdict `unchecked`.
    pub unchecked: u32,
    /// The first problem of the first mismatch, with its tick.
    pub first_mismatch: Option<String>,
    /// Ticks on which the network's Betti numbers were those of the sampled field.
    pub ticks_correct: u32,
    /// Ticks on which some sensor had yet to act on its reading.
    pub ticks_behind: u32,
    /// The most ticks in a row that one sensor was behind.
    pub longest_lag: u32,
    /// The most sensors on at once.
    pub peak_on: usize,
    /// Listed changes by kind.
    pub changes: BTreeMap<String, u64>,
    /// Whose regions those are of, and the filter, if either needs saying.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub changes_note: Option<String>,
    /// Events by type.
    pub events: BTreeMap<String, u64>,
    /// Frames, one per link crossed.
    pub messages: u64,
    /// Frames sent, with a broadcast counted once. Records of the first release have 0.
    pub transmissions: u64,
    /// The bytes of `messages`.
    pub bytes: u64,
    /// Frames by kind.
    pub by_kind: BTreeMap<String, u64>,
    /// The sum of the ticks' floors.
    pub floor: u64,
    /// Rounds in all.
    pub rounds: u64,
    /// The most rounds in one tick.
    pub most_rounds: u32,
    /// Slots in all.
    pub slots: u64,
    /// What Init cost.
    pub init: InitCost,
    /// The base station, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sink: Option<SinkSummary>,
    /// The sensor that sent the most.
    pub busiest: Option<Busiest>,
    /// The radios' energy.
    pub energy: Option<Energy>,
    /// The shared radio, if the run had one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radio: Option<RadioSummary>,
    /// What the protocol counted for itself.
    pub counters: BTreeMap<String, u64>,
    /// With those of Init.
    #[doc(hidden)]
    #[serde(skip)]
    pub rare_paths: BTreeMap<String, u64>,
    /// Faults by kind.
    pub faults: BTreeMap<String, u64>,
    /// The longest settling time, where links take time.
    pub longest_settle_ms: Option<u64>,
    /// On a shared radio, the longest from a change in the field until the network has it: a whole period until the
    /// next sample, and then the slowest tick. It leaves out the ticks that were wrong.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst_delay_ms: Option<u64>,
    /// In timed mode, a sample interval that would have served every tick.
    pub shortest_interval_ms: Option<u64>,
    /// The trace, if one was written.
    pub trace: Option<TraceSummary>,
    /// The stream, if the readings came from one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stream: Option<StreamSummary>,
    /// What was inferred, combined or left out while reading the input.
    pub notes: Vec<String>,
    /// Why the run ended early.
    pub stopped: Option<String>,
    /// Wall time.
    pub seconds: f64,
    /// The part of it that went to the collector and the ground truth.
    pub collector_seconds: f64,
    /// Each sensor's radio traffic, by id. A record keeps it in a file of its own.
    #[serde(skip)]
    pub loads: Vec<Load>,
    /// On a shared radio, each sensor's counters and times, by id. They too have a file of their own.
    #[serde(skip)]
    pub radio_loads: Vec<RadioLoad>,
}

impl Summary {
    /// No mismatch, no partial tick, no early end, and not a run in which every tick was excused.
    pub fn passed(&self) -> bool {
        self.stopped.is_none() && !self.tally().fails(false)
    }

    #[doc(hidden)]
    pub fn tally(&self) -> Tally {
        Tally {
            verified: self.verified.into(),
            mismatches: self.mismatches.into(),
            recovering: self.recovering.into(),
            overruns: self.overruns.into(),
            partial: self.partial.into(),
            unchecked: self.unchecked.into(),
            behind: self.ticks_behind.into(),
            stopped_early: self.stopped.is_some(),
            left_out: self.stream.as_ref().map_or(0, StreamSummary::left_out),
            sessions_lost: self.stream.as_ref().map_or(0, |stream| stream.sessions_lost),
        }
    }

    /// The floor is for telling every sensor its numbers, which a protocol whose sensors hold no regions does not set out to do.
    #[doc(hidden)]
    pub fn aims_at_floor(&self) -> bool {
        self.checked.contains(REGION_IDS)
    }

    /// The summary as `--json` and `run.json` have it, with its verdict in front.
    #[doc(hidden)]
    pub fn with_verdict(&self) -> impl Serialize {
        #[derive(Serialize)]
        struct WithVerdict<'a> {
            status: Status,
            result: String,
            #[serde(flatten)]
            summary: &'a Summary,
        }
        let tally = self.tally();
        WithVerdict { status: tally.status(), result: tally.headline(), summary: self }
    }

    /// On a shared radio: whether the figures rest on help from the emulator, and if not what is promised.
    #[doc(hidden)]
    pub fn realism(&self) -> Option<String> {
        let radio = self.radio.as_ref()?;
        let Some(span_s) = radio.keep_alive_s else { return Some(IDEALISED.into()) };
        let promise = radio
            .recovers_within
            .map(|ticks| format!("; exact again {} after a fault", counted(ticks, "tick")));
        Some(format!(
            "deployed, with no help from the emulator; a keep-alive every {}{}",
            duration(span_s),
            promise.unwrap_or_default()
        ))
    }

    /// How long ticks took to settle, where links take time. A tick that ended wrong has not settled.
    #[doc(hidden)]
    pub fn settling(&self) -> Option<String> {
        let longest = grouped(self.longest_settle_ms?);
        let is_all_ok = self.verified == self.ticks;
        let time = if self.overruns > 0 {
            let limit = if self.deployed { "its slots or the period" } else { "the interval" };
            format!("did not settle within {limit} on {}", counted(self.overruns, "tick"))
        } else if is_all_ok {
            format!("settled within {longest} ms")
        } else {
            format!("worked for up to {longest} ms of a tick, not always to the right answer")
        };
        let time =
            if self.radio.is_some() { time } else { format!("{time}, leaving out queueing and contention") };
        Some(match self.shortest_interval_ms.map(grouped) {
            Some(interval) if is_all_ok => format!("{time}; an interval of {interval} ms would have served"),
            Some(interval) => format!("{time}; try an interval of {interval} ms or more"),
            None => time,
        })
    }
}

/// What it took to set the network up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct InitCost {
    /// Frames.
    pub messages: u64,
    /// Their bytes.
    pub bytes: u64,
    /// On a shared radio, the frames on the air.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub transmissions: Option<u64>,
    /// Where links take time, from power-on to the protocol's last step.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub settle_ms: Option<u64>,
}

/// The sensor that sent the most frames.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Busiest {
    /// Its id.
    pub sensor: SensorId,
    /// Its name.
    pub name: String,
    /// Frames that it sent.
    pub messages: u64,
}

/// What the radios used: on a shared radio in every state, and else for sending and receiving alone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Energy {
    /// For the whole network.
    pub total_mj: f64,
    /// The id of the sensor that would run flat first.
    pub sensor: SensorId,
    /// Its name.
    pub name: String,
    /// What it used.
    pub sensor_mj: f64,
    /// How many ticks its battery would last at that rate. Without a shared radio this is no battery life,
    /// since idle time, which dominates, is left out.
    pub ticks_to_flat: f64,
}

/// How much a trace holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TraceSummary {
    /// Entries written.
    pub entries: u64,
    /// The tick in which the size cap cut it off.
    pub cut_at_tick: Option<u32>,
}

/// One sensor's radio traffic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Load {
    /// Frames sent.
    pub sent: u64,
    /// Their bytes.
    pub sent_bytes: u64,
    /// Frames received.
    pub received: u64,
    /// Their bytes.
    pub received_bytes: u64,
    /// How many of the frames sent were repeats.
    pub retries: u64,
    /// Frames sent, with a broadcast counted once.
    #[serde(default)]
    pub transmissions: u64,
    /// On faulty links, how many of the frames sent were acknowledgements.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub acks_sent: u64,
    /// Their bytes.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub ack_bytes_sent: u64,
    /// On faulty links, how many of the frames received were acknowledgements.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub acks_received: u64,
    /// Their bytes.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub ack_bytes_received: u64,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

impl Load {
    /// The energy that this traffic takes on that radio. An acknowledgement counts as 802.15.4's own, of 11 bytes.
    pub fn millijoules(&self, radio: &RadioSettings) -> f64 {
        let seconds = |frames: u64, bytes: u64, acks: u64, ack_bytes: u64| {
            let data = radio.air_seconds(frames.saturating_sub(acks), bytes.saturating_sub(ack_bytes));
            data + radio.air_seconds(0, acks * ACK_BYTES)
        };
        let sending = seconds(self.sent, self.sent_bytes, self.acks_sent, self.ack_bytes_sent);
        let receiving =
            seconds(self.received, self.received_bytes, self.acks_received, self.ack_bytes_received);
        (sending * radio.send_ma + receiving * radio.receive_ma) * radio.volts
    }
}
