//! Flags that several commands share. Each overrides a key of the scenario.

use bettinet_emulator::settings::{
    Chip, ClockSettings, Engine, EngineSettings, EventRegions, FaultSettings, MacName, Order, ProtocolName,
    ProtocolSettings, RadioSettings, SensorRef,
};
use bettinet_scenario::Span;
use clap::Args;

/// Reads `12` or `10-20`.
pub fn tick_range(text: &str) -> Result<[u32; 2], String> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let range = first.trim().parse().ok().zip(last.trim().parse().ok()).filter(|(first, last)| first <= last);
    range.map(Into::into).ok_or_else(|| "give a tick such as 12, or a rising range such as 10-20".into())
}

fn set<T: Copy>(setting: &mut T, flag: Option<T>) {
    *setting = flag.unwrap_or(*setting);
}

#[derive(Args, Debug, Default, PartialEq)]
#[command(next_help_heading = "Protocol")]
pub struct ProtocolFlags {
    /// The protocol [default: census]
    #[arg(long, value_name = "NAME")]
    pub protocol: Option<ProtocolName>,
    /// For `paper`: what adjacent event sensors do [default: settle]
    #[arg(long, value_name = "MODE")]
    pub event_regions: Option<EventRegions>,
    /// For `paper`: event sensors tell their neighbours, which saves ring queries and updates
    #[arg(long)]
    pub notify: bool,
    /// For `paper`: spread region ids but no numbers
    #[arg(long)]
    pub ring_only: bool,
    /// For `central`: send every reading in every tick, changed or not
    #[arg(long)]
    pub every_reading: bool,
}

impl ProtocolFlags {
    pub fn apply(&self, protocol: &mut ProtocolSettings) {
        // The scenario's options were meant for its own protocol.
        if self.protocol.is_some_and(|name| name != protocol.name) {
            *protocol = ProtocolSettings::default();
        }
        set(&mut protocol.name, self.protocol);
        set(&mut protocol.event_regions, self.event_regions);
        protocol.notify |= self.notify;
        protocol.ring_only |= self.ring_only;
        protocol.every_reading |= self.every_reading;
    }
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Protocol")]
pub struct SinkFlag {
    /// The base station: a sensor's name, `corner` or `centre` [default: corner for `central` and `contour`, else none]
    #[arg(long, value_name = "NAME")]
    pub sink: Option<String>,
}

impl SinkFlag {
    pub fn apply(&self, sink: &mut Option<SensorRef>) {
        if let Some(name) = &self.sink {
            *sink = Some(SensorRef::Name(name.clone()));
        }
    }
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Engine")]
pub struct EngineFlags {
    /// What runs the sensors [default: actors]
    #[arg(long)]
    pub engine: Option<Engine>,
    /// Worker threads [default: one per core]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
    /// The bound of each sensor's inbox [default: 64]
    #[arg(long, value_name = "N")]
    pub capacity: Option<usize>,
    /// For `sim`: which waiting frame is delivered next [default: in-order]
    #[arg(long)]
    pub order: Option<Order>,
    /// The most messages in one tick [default: 50 million, and 100 per sensor]
    #[arg(long, value_name = "N")]
    pub budget: Option<u64>,
}

impl EngineFlags {
    /// Refuses a flag that the chosen engine would ignore.
    pub fn check(&self, engine: &EngineSettings) -> Result<(), super::Failure> {
        if self.order.is_some() && engine.kind != Engine::Sim {
            return Err(super::Failure::Input(
                "only the simulator can keep an `--order`; add `--engine sim`".into(),
            ));
        }
        Ok(())
    }

    pub fn apply(&self, engine: &mut EngineSettings) {
        set(&mut engine.kind, self.engine);
        set(&mut engine.capacity, self.capacity);
        set(&mut engine.order, self.order);
        engine.threads = self.threads.or(engine.threads);
        engine.budget = self.budget.or(engine.budget);
    }
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Radio")]
pub struct RadioFlags {
    /// Put all sensors on one 802.15.4 channel, with this chip
    #[arg(long, value_name = "CHIP")]
    pub radio: Option<Chip>,
    /// When radios listen [default: csma]
    #[arg(long)]
    mac: Option<MacName>,
    /// Real time from tick to tick, such as 5min [default: the interval of timed mode, else that of the data,
    /// else a minute]
    #[arg(long, value_name = "SPAN", value_parser = period_seconds)]
    period: Option<f64>,
    /// Give each sensor the power that its longest link needs, whatever the chip could do
    #[arg(long)]
    fit_range: bool,
    /// The deviation of each link's fixed, seeded extra loss [default: 0]
    #[arg(long, value_name = "DB")]
    shadowing_db: Option<f64>,
}

fn period_seconds(text: &str) -> Result<f64, String> {
    match text.parse()? {
        Span::Seconds(seconds) => Ok(seconds),
        Span::Bare(amount) => Err(format!("add a unit, as in {amount}s, {amount}min or {amount}h")),
    }
}

impl RadioFlags {
    pub fn apply(&self, radio: &mut RadioSettings) {
        radio.chip = self.radio.or(radio.chip);
        set(&mut radio.mac, self.mac);
        radio.period_s = self.period.or(radio.period_s);
        radio.fit_range |= self.fit_range;
        radio.shadowing_db = self.shadowing_db.or(radio.shadowing_db);
    }
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Faults and clocks")]
pub struct FaultFlags {
    /// The share of frames that are lost, from 0 to 1
    #[arg(long, value_name = "P")]
    loss: Option<f64>,
    /// The mean length of a run of losses, in frames [default: 1, independent losses]
    #[arg(long, value_name = "N")]
    burst: Option<f64>,
    /// The share of frames that arrive twice
    #[arg(long, value_name = "P")]
    duplicate: Option<f64>,
    /// The share of frames that arrive with a bit flipped
    #[arg(long, value_name = "P")]
    damage: Option<f64>,
    /// The share of frames that are held back so that later ones pass them
    #[arg(long, value_name = "P")]
    reorder: Option<f64>,
    /// Added to every frame's time on the air
    #[arg(long, value_name = "MS")]
    delay_ms: Option<f64>,
    /// Up to this much more, drawn for each frame
    #[arg(long, value_name = "MS")]
    jitter_ms: Option<f64>,
    /// Turn the reliable link layer off
    #[arg(long)]
    no_retry: bool,
    /// Each living sensor's chance to die in a tick
    #[arg(long, value_name = "P")]
    death_rate: Option<f64>,
    /// Ticks from a random death to the reboot [default: never]
    #[arg(long, value_name = "TICKS")]
    reboot_after: Option<u32>,
    /// The last tick with random deaths
    #[arg(long, value_name = "TICK")]
    deaths_until: Option<u32>,
    /// On a shared radio: sensors get no help from the emulator, and go by their own drifting clocks
    #[arg(long)]
    deployed: bool,
    /// When deployed, the longest that a living sensor stays silent [default: 10min, or one period if longer]
    #[arg(long, value_name = "SPAN", value_parser = period_seconds)]
    keep_alive: Option<f64>,
    /// Timed mode: sensors sample at this interval, on their own timers alone
    #[arg(long, value_name = "MS")]
    interval_ms: Option<f64>,
    /// Timed or deployed, each clock starts up to this far ahead or behind
    #[arg(long, value_name = "MS")]
    offset_ms: Option<f64>,
    /// Timed or deployed, each clock runs up to this many parts per million fast or slow [default: 40 when
    /// deployed, else 0]
    #[arg(long, value_name = "PPM")]
    drift_ppm: Option<f64>,
}

impl FaultFlags {
    pub fn apply(&self, faults: &mut FaultSettings, clocks: &mut ClockSettings) {
        set(&mut faults.loss, self.loss);
        set(&mut faults.burst, self.burst);
        set(&mut faults.duplicate, self.duplicate);
        set(&mut faults.damage, self.damage);
        set(&mut faults.reorder, self.reorder);
        set(&mut faults.delay_ms, self.delay_ms);
        set(&mut faults.jitter_ms, self.jitter_ms);
        set(&mut faults.death_rate, self.death_rate);
        faults.retry &= !self.no_retry;
        faults.reboot_after = self.reboot_after.or(faults.reboot_after);
        faults.deaths_until = self.deaths_until.or(faults.deaths_until);
        if self.deployed {
            clocks.deploy();
        }
        clocks.keep_alive_s = self.keep_alive.or(clocks.keep_alive_s);
        clocks.interval_ms = self.interval_ms.or(clocks.interval_ms);
        set(&mut clocks.offset_ms, self.offset_ms);
        set(&mut clocks.drift_ppm, self.drift_ppm);
    }
}
