//! Sums up what the sensors' radios used.

use crate::{
    radio::{RadioLoad, RadioSummary},
    summary::{Energy, Load},
};
use bettinet_radio::RadioSettings;
use bettinet_topology::Network;

const SECONDS_PER_DAY: f64 = 86_400.0;

/// Without a shared radio there is no idle time, so only frames cost energy.
pub fn of_frames(network: &Network, loads: &[Load], radio: &RadioSettings, ticks: u32) -> Option<Energy> {
    let used = || loads.iter().map(|load| load.millijoules(radio));
    let (sensor, sensor_mj) =
        (0..).zip(used()).min_by(|a, b| b.1.total_cmp(&a.1)).filter(|&(_, mj)| mj > 0.0)?;
    let battery_mj = radio.battery_mah * 3600.0 * radio.volts;
    Some(Energy {
        total_mj: used().sum(),
        sensor,
        name: network.name(sensor).into(),
        sensor_mj,
        ticks_to_flat: (battery_mj / sensor_mj * f64::from(ticks)).floor(),
    })
}

/// Adds the sensors' figures to the radio's summary, and returns the energy of all radio states.
pub fn of_radios(network: &Network, loads: &[RadioLoad], summary: &mut RadioSummary) -> Option<Energy> {
    for load in loads {
        summary.first_tries += load.first_tries;
        summary.retries += load.retries;
        summary.strobes += load.strobes;
        summary.acks += load.acks;
        summary.collisions += load.collisions;
        summary.access_failures += load.access_failures;
        summary.unacknowledged += load.unacknowledged;
    }
    let duty_cycles = || loads.iter().filter_map(|load| load.duty_cycle);
    summary.duty_cycle =
        duty_cycles().fold(0.0, |sum, share| sum + share) / duty_cycles().count().max(1) as f64;
    summary.highest_duty_cycle = duty_cycles().fold(0.0, f64::max);
    let hour_shares = || loads.iter().filter_map(|load| load.busiest_hour_share);
    summary.busiest_hour_share = hour_shares().reduce(f64::max);
    summary.over_duty_limit =
        summary.duty_limit.map(|limit| hour_shares().filter(|&share| share > limit).count() as u32);

    let lifetimes = loads.iter().filter_map(|load| Some((load, load.lifetime_days?)));
    let (first_flat, days) = lifetimes.min_by(|a, b| a.1.total_cmp(&b.1))?;
    summary.lifetime_days = Some(days);
    let sensor = first_flat.sensor;
    Some(Energy {
        total_mj: loads.iter().map(|load| load.millijoules).sum(),
        sensor,
        name: network.name(sensor).into(),
        sensor_mj: first_flat.millijoules,
        ticks_to_flat: (days * SECONDS_PER_DAY / summary.period_s).floor(),
    })
}
