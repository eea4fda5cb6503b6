//! A field of places that catch fire, and burn for a while.

use super::recorded::{Recorded, Recorder};
use bettinet_input::ROUNDING;
use bettinet_topology::SensorId;
use std::collections::VecDeque;

/// `fires` are ticks from 0, with the sensor that catches. Each burns for `burn` ticks, rounded up.
pub(crate) fn record(
    mut fires: Vec<(u32, SensorId)>,
    burn: f64,
    sensors: usize,
    labels: Vec<String>,
) -> Recorded {
    fires.sort_unstable();
    fires.dedup();
    let burn = (burn - ROUNDING).ceil().max(1.0) as u32;
    let mut recorder = Recorder::binary(sensors);
    let mut fires = fires.into_iter().peekable();
    let mut last_lit = vec![0; sensors];
    let mut burning = VecDeque::new();
    for (now, label) in (0..).zip(labels) {
        while let Some((_, sensor)) = fires.next_if(|&(tick, _)| tick == now) {
            recorder.set(sensor, Some(1.0));
            last_lit[sensor as usize] = now;
            burning.push_back((now, sensor));
        }
        while let Some((lit, sensor)) = burning.pop_front_if(|(lit, _)| now - *lit >= burn) {
            if last_lit[sensor as usize] == lit {
                recorder.set(sensor, Some(0.0));
            }
        }
        recorder.end_tick(Some(label));
    }
    recorder.finish()
}
