//! Refuses settings that make no sense, before anything runs.

use crate::settings::{MacName, OutputSettings, SensorRef, Settings};
use bettinet_record::trace::TraceScope;
use bettinet_topology::{Network, SensorId};

/// Far beyond any crystal, and as much as a train of strobes allows for.
const MOST_DEPLOYED_DRIFT_PPM: f64 = 1000.0;

/// A setting that cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{key}` {problem}")]
pub struct BadSetting {
    /// The scenario key, such as `faults.loss`.
    pub key: &'static str,
    /// What is wrong, and the way out.
    pub problem: String,
}

fn within(key: &'static str, value: f64, low: f64, high: f64) -> Result<(), BadSetting> {
    require(key, (low..=high).contains(&value), || format!("is {value}; give a value from {low} to {high}"))
}

fn require(key: &'static str, holds: bool, problem: impl FnOnce() -> String) -> Result<(), BadSetting> {
    if holds { Ok(()) } else { Err(BadSetting { key, problem: problem() }) }
}

impl Settings {
    /// Finds the first value that is out of range or contradicts another.
    pub fn validate(&self) -> Result<(), BadSetting> {
        let Self { protocol, engine, faults, clocks, radio, .. } = self;
        if let Some((key, owner)) = protocol.foreign_option() {
            let problem = format!("is an option of `{0}`; add `--protocol {0}` or drop it", owner.word());
            return Err(BadSetting { key, problem });
        }
        within("engine.threads", engine.threads.unwrap_or(1) as f64, 1.0, 1024.0)?;
        within("engine.capacity", engine.capacity as f64, 1.0, 1e6)?;
        within("engine.budget", engine.budget.unwrap_or(1) as f64, 1.0, 1e15)?;
        within("faults.loss", faults.loss, 0.0, 1.0)?;
        within("faults.burst", faults.burst, 1.0, 1000.0)?;
        within("faults.duplicate", faults.duplicate, 0.0, 1.0)?;
        within("faults.damage", faults.damage, 0.0, 1.0)?;
        within("faults.reorder", faults.reorder, 0.0, 1.0)?;
        within("faults.delay_ms", faults.delay_ms, 0.0, 60_000.0)?;
        within("faults.jitter_ms", faults.jitter_ms, 0.0, 60_000.0)?;
        within("faults.death_rate", faults.death_rate, 0.0, 1.0)?;
        within("faults.reboot_after", faults.reboot_after.unwrap_or(1).into(), 1.0, 1e9)?;
        for death in &faults.deaths {
            within("faults.deaths.tick", death.tick.into(), 1.0, 1e9)?;
            within("faults.deaths.after_ms", death.after_ms, 0.0, 1e9)?;
            require("faults.deaths.reboot", death.reboot.is_none_or(|tick| tick > death.tick), || {
                format!("must be later than the death at tick {}", death.tick)
            })?;
        }
        for outage in &faults.outages {
            within("faults.outages.to", outage.to.into(), outage.from.into(), 1e9)?;
            require("faults.outages", !(outage.sensors.is_empty() && outage.links.is_empty()), || {
                "names no link; add `sensors = [...]` or `links = [[a, b]]`".into()
            })?;
        }
        within("clocks.interval_ms", clocks.interval_ms.unwrap_or(1.0), 1.0, 1e9)?;
        within("clocks.offset_ms", clocks.offset_ms, 0.0, 1e9)?;
        within("clocks.drift_ppm", clocks.drift_ppm, 0.0, 100_000.0)?;
        for (key, value) in [("clocks.offset_ms", clocks.offset_ms), ("clocks.drift_ppm", clocks.drift_ppm)] {
            require(key, value == 0.0 || clocks.interval_ms.is_some() || clocks.deployed, || {
                "matters only in timed mode; set `clocks.interval_ms` (`--interval-ms`) too, or add `--deployed`".into()
            })?;
        }
        self.validate_deployment()?;
        radio.check_ranges().map_err(|(key, problem)| BadSetting { key, problem })?;
        if let Some(key) = radio.key_that_needs_a_chip() {
            let problem =
                "matters only on a shared radio; choose a chip with `--radio`, such as `--radio cc2420`";
            return Err(BadSetting { key, problem: problem.into() });
        }
        Ok(())
    }

    fn validate_deployment(&self) -> Result<(), BadSetting> {
        let clocks = &self.clocks;
        within("clocks.keep_alive_s", clocks.keep_alive_s.unwrap_or(1.0), 1.0, 1e9)?;
        if !clocks.deployed {
            return require("clocks.keep_alive_s", clocks.keep_alive_s.is_none(), || {
                "matters only in a deployed run; add `--deployed`".into()
            });
        }
        require("clocks.deployed", self.radio.chip.is_some(), || {
            "needs a shared radio; choose a chip with `--radio`, such as `--radio cc2420`".into()
        })?;
        require("clocks.interval_ms", clocks.interval_ms.is_none(), || {
            "has no place in a deployed run, which samples once a period; give `--period` instead".into()
        })?;
        within("clocks.drift_ppm", clocks.drift_ppm, 0.0, MOST_DEPLOYED_DRIFT_PPM)
    }

    /// What the user should know of a key that is accepted, since earlier releases did, but has no effect.
    #[doc(hidden)]
    pub fn idle_key_note(&self) -> Option<&'static str> {
        let is_idle = self.radio.check_rate_hz.is_some() && self.radio.mac != MacName::Lpl;
        is_idle.then_some(
            "`radio.check_rate_hz` has no effect, since radios always listen; add `--mac lpl` or drop it",
        )
    }
}

impl OutputSettings {
    /// What a trace of this network keeps. Fails on sensors that it does not have.
    pub fn trace_scope(&self, network: &Network) -> Result<TraceScope, BadSetting> {
        self.validate()?;
        let sensors = self.trace_sensors.iter().map(|sensor| sensor.resolve(network, "output.trace_sensors"));
        Ok(TraceScope {
            sensors: sensors.collect::<Result<_, _>>()?,
            ticks: self.trace_ticks,
            kinds: self.trace_kinds.clone(),
        })
    }

    /// Finds the first value that is out of range.
    pub fn validate(&self) -> Result<(), BadSetting> {
        within("output.trace_cap_mb", self.trace_cap_mb, 0.001, 1e9)?;
        require("output.trace_ticks", self.trace_ticks.is_none_or(|[first, last]| first <= last), || {
            "ends before it starts; give the first tick and then the last".into()
        })
    }
}

impl SensorRef {
    /// The sensor that this stands for; `key` is where it was written.
    pub fn resolve(&self, network: &Network, key: &'static str) -> Result<SensorId, BadSetting> {
        let (found, spelling) = match self {
            Self::Id(id) => (network.mesh.sensors().contains(id).then_some(*id), id.to_string()),
            Self::Name(name) => (network.find(name), format!("\"{name}\"")),
        };
        found.ok_or_else(|| BadSetting {
            key,
            problem: format!(
                "names sensor {spelling}, which does not exist; give an id below {}, or a name in quotes",
                network.mesh.len()
            ),
        })
    }
}
