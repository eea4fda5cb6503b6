//! The fault and clock settings, resolved for one network.

use super::link::Retries;
use crate::{
    BadSetting, MAX_FRAME_BYTES,
    settings::{ClockSettings, FaultSettings, RadioSettings, Settings},
};
use bettinet_topology::{Network, SensorId};
use std::ops::RangeInclusive;

/// The link layer's header and checksum, at most.
const LINK_BYTES: usize = 20;
const MAX_TRIES: u32 = 1000;

pub struct RadioModel {
    pub seed: u64,
    pub faults: FaultSettings,
    pub clocks: ClockSettings,
    pub slots: u32,
    pub retries: Option<Retries>,
    /// Silence can hide a death or an outage, and clocks need something to follow.
    pub has_heartbeats: bool,
    profile: RadioSettings,
    outages: Vec<Outage>,
}

struct Outage {
    ticks: RangeInclusive<u32>,
    sensors: Vec<SensorId>,
    links: Vec<[SensorId; 2]>,
}

impl RadioModel {
    /// `None` if links are perfect and there are no clocks.
    pub fn new(settings: &Settings, network: &Network, slots: u32) -> Result<Option<Self>, BadSetting> {
        let Settings { faults, clocks, .. } = settings;
        let chances = [faults.loss, faults.duplicate, faults.damage, faults.reorder];
        let has_failures = faults.death_rate > 0.0 || !faults.deaths.is_empty() || !faults.outages.is_empty();
        let takes_time = faults.delay_ms + faults.jitter_ms > 0.0 || clocks.interval_ms.is_some();
        if !has_failures && !takes_time && chances == [0.0; 4] {
            return Ok(None);
        }
        let mut model = Self {
            seed: settings.seed,
            faults: faults.clone(),
            clocks: clocks.clone(),
            slots,
            retries: None,
            has_heartbeats: has_failures || clocks.offset_ms + clocks.drift_ppm > 0.0,
            profile: settings.radio.clone(),
            outages: faults
                .outages
                .iter()
                .map(|outage| resolve(outage, network))
                .collect::<Result<_, _>>()?,
        };
        model.retries = faults.retry.then(|| Retries {
            timeout_ms: 2 * model.slowest_trip_ms() as u64 + 1,
            tries: model.tries_to_fail_below(1e-12),
            probes: model.tries_to_fail_below(1e-4),
        });
        Ok(Some(model))
    }

    pub fn air_ms(&self, length: usize) -> f64 {
        self.profile.air_seconds(1, length as u64) * 1000.0
    }

    /// One way, for a packet that is not held back.
    pub fn slowest_trip_ms(&self) -> f64 {
        (self.air_ms(MAX_FRAME_BYTES + LINK_BYTES) + self.faults.delay_ms).ceil()
            + self.faults.jitter_ms.ceil()
    }

    /// The chance that a packet is lost, given the one before it. In the long run it averages `loss`.
    pub fn loss_after(&self, lost_last: bool) -> f64 {
        let loss = self.faults.loss;
        let again = (1.0 - 1.0 / self.faults.burst).max(loss);
        if lost_last || loss == 1.0 { again } else { loss * (1.0 - again) / (1.0 - loss) }
    }

    /// How many tries a designer who knows the link's quality allows, so that a living neighbour is
    /// given up on with at most this chance. At least three, which outlast any delay.
    fn tries_to_fail_below(&self, chance: f64) -> u32 {
        let damage = self.faults.damage;
        // The chance of having failed so far, by whether the last packet out and back were lost.
        let mut failed = [[0.0, 0.0], [0.0, 1.0]];
        let enough = (1..MAX_TRIES).find(|_| {
            let mut next = [[0.0; 2]; 2];
            for (out, back) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let (mass, lose_out, lose_back) =
                    (failed[out][back], self.loss_after(out == 1), self.loss_after(back == 1));
                let arrived = mass * (1.0 - lose_out) * (1.0 - damage);
                next[1][back] += mass * lose_out;
                next[0][back] += mass * (1.0 - lose_out) * damage;
                next[0][1] += arrived * lose_back;
                next[0][0] += arrived * (1.0 - lose_back) * damage;
            }
            failed = next;
            failed.as_flattened().iter().sum::<f64>() < chance
        });
        enough.unwrap_or(MAX_TRIES).max(3)
    }

    pub fn has_outage(&self, tick: u32) -> bool {
        self.outages.iter().any(|outage| outage.ticks.contains(&tick))
    }

    pub fn is_down(&self, tick: u32, a: SensorId, b: SensorId) -> bool {
        self.outages.iter().filter(|outage| outage.ticks.contains(&tick)).any(|outage| {
            [a, b].iter().any(|end| outage.sensors.contains(end))
                || outage.links.contains(&[a.min(b), a.max(b)])
        })
    }
}

fn resolve(outage: &crate::settings::Outage, network: &Network) -> Result<Outage, BadSetting> {
    let sensors = outage.sensors.iter().map(|sensor| sensor.resolve(network, "faults.outages.sensors"));
    let key = "faults.outages.links";
    let links = outage.links.iter().map(|[a, b]| {
        let (a, b) = (a.resolve(network, key)?, b.resolve(network, key)?);
        network.mesh.linked(a, b).then_some([a.min(b), a.max(b)]).ok_or_else(|| BadSetting {
            key,
            problem: format!(
                "pairs sensors {a} and {b}, which are not linked; the neighbours of {a} are {:?}",
                network.mesh.neighbours(a)
            ),
        })
    });
    Ok(Outage {
        ticks: outage.from..=outage.to,
        sensors: sensors.collect::<Result<_, _>>()?,
        links: links.collect::<Result<_, _>>()?,
    })
}
