//! The shared radio's part of a tick, of a summary and of each sensor's load.

use crate::text::{counted, duration, grouped, percent};
use bettinet_topology::SensorId;
use serde::{Deserialize, Serialize};

/// What happened on the channel in one tick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct RadioRecord {
    /// Frames on the air, of every sort.
    pub transmissions: u64,
    /// Frames that a sensor they were meant for lost to other frames.
    pub collisions: u64,
    /// From the start of the tick until the last acknowledgement; in timed mode, the interval.
    pub duration_ms: u64,
}

/// The channel over a whole run, without Init.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct RadioSummary {
    /// The chip's name, as `--radio` takes it.
    pub chip: String,
    /// The MAC's name, as `--mac` takes it.
    pub mac: String,
    /// Real time from tick to tick.
    pub period_s: f64,
    /// In a deployed run, the longest that a living sensor stays silent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub keep_alive_s: Option<f64>,
    /// In a deployed run, the time from power-on to the first sample.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub init_s: Option<f64>,
    /// In a deployed run, the ticks after a fault by which the protocol promises to be exact again.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub recovers_within: Option<u32>,
    /// The longest link of the mesh.
    pub longest_link_m: f64,
    /// How far the chip reaches at its own power.
    pub range_m: f64,
    /// With `--fit-range`: the highest power that a sensor was given.
    pub fitted_power_dbm: Option<f64>,
    /// Frames that a MAC was given and sent. With the next three they add up to the run's `transmissions`.
    pub first_tries: u64,
    /// The MACs' own further tries, after no acknowledgement came.
    pub retries: u64,
    /// The repeats of low-power listening.
    pub strobes: u64,
    /// The MACs' acknowledgements.
    pub acks: u64,
    /// Frames that a sensor they were meant for lost to other frames.
    pub collisions: u64,
    /// Frames that a MAC gave up on because the channel stayed busy.
    pub access_failures: u64,
    /// Frames that a MAC gave up on because no acknowledgement came.
    pub unacknowledged: u64,
    /// The mean share of time that radios are on, from 0 to 1.
    pub duty_cycle: f64,
    /// The highest share of one radio.
    pub highest_duty_cycle: f64,
    /// The share of an hour for which the band lets one radio send, if there is a limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub duty_limit: Option<f64>,
    /// With such a limit, the highest share that a radio sent for, Init included.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub busiest_hour_share: Option<f64>,
    /// How many radios went over the limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub over_duty_limit: Option<u32>,
    /// Until the first battery is flat; `None` if no tick ran or no current flows.
    pub lifetime_days: Option<f64>,
    /// The longest `duration_ms` of a tick.
    pub longest_tick_ms: u64,
    /// Ticks that took longer than the period.
    pub ticks_over_period: u32,
}

impl RadioSummary {
    /// What was emulated.
    #[doc(hidden)]
    pub fn setup(&self) -> String {
        let longest = grouped(self.longest_link_m.round() as u64);
        let range = grouped(self.range_m.round() as u64);
        let reach = match self.fitted_power_dbm {
            Some(dbm) => format!(
                "links of up to {longest} m, with fitted powers of up to {dbm:.0} dBm; the chip itself reaches {range} m, \
             and energy is counted at its own currents"
            ),
            None => format!("links of up to {longest} m, within its range of {range} m"),
        };
        format!("{} with {}, a tick every {}; {reach}", self.chip, self.mac, duration(self.period_s))
    }

    #[doc(hidden)]
    pub fn over_period(&self) -> Option<String> {
        (self.ticks_over_period > 0).then(|| {
        format!(
            "{} took longer than the period of {}, up to {}; the network cannot keep up, so raise `--period`",
            counted(self.ticks_over_period, "tick"),
            duration(self.period_s),
            duration(self.longest_tick_ms as f64 / 1000.0)
        )
    })
    }

    #[doc(hidden)]
    pub fn over_band_limit(&self) -> Option<String> {
        let sensors = counted(self.over_duty_limit.filter(|&sensors| sensors > 0)?, "sensor");
        Some(format!(
            "{sensors} sent for more than the {} of an hour that the band allows, and one for {}; raise `--period`, \
             or choose a protocol or MAC that sends less",
            percent(self.duty_limit?),
            percent(self.busiest_hour_share?)
        ))
    }

    pub(crate) fn add(&mut self, tick: &RadioRecord) {
        self.longest_tick_ms = self.longest_tick_ms.max(tick.duration_ms);
        self.ticks_over_period += u32::from(tick.duration_ms as f64 > (self.period_s * 1000.0).ceil());
    }
}

/// One sensor's radio after Init: a line of `radio.jsonl`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct RadioLoad {
    /// Its id.
    pub sensor: SensorId,
    /// Its transmit power.
    pub power_dbm: f64,
    /// Frames that its MAC was given and sent.
    pub first_tries: u64,
    /// Its MAC's further tries.
    pub retries: u64,
    /// The repeats of low-power listening.
    pub strobes: u64,
    /// Its MAC's acknowledgements.
    pub acks: u64,
    /// Frames that were meant for it and were lost to other frames.
    pub collisions: u64,
    /// Frames that its MAC gave up on because the channel stayed busy.
    pub access_failures: u64,
    /// Frames that its MAC gave up on because no acknowledgement came.
    pub unacknowledged: u64,
    /// Time spent sending.
    pub send_s: f64,
    /// Time spent locked on to a frame, whoever it was for.
    pub receive_s: f64,
    /// Time spent on otherwise.
    pub listen_s: f64,
    /// Time spent asleep.
    pub sleep_s: f64,
    /// The share of its powered time that the radio was on; `None` if it never had power.
    pub duty_cycle: Option<f64>,
    /// Where the band limits it: the highest share of an hour that it sent for, Init included.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub busiest_hour_share: Option<f64>,
    /// The energy of those times.
    pub millijoules: f64,
    /// How long a full battery lasts at that rate, with all else that the mote draws.
    pub lifetime_days: Option<f64>,
}

impl RadioLoad {
    /// Its frames on the air, of every sort.
    pub fn transmissions(&self) -> u64 {
        self.first_tries + self.retries + self.strobes + self.acks
    }
}
