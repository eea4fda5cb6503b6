use super::stream::{Field, TickCounter};
use crate::layout::{Nearby, in_links};
use crate::random::{Random, Stream};
use crate::spec::BlobOptions;
use bettinet_emulator::Sample;
use bettinet_input::{Result, plane::Bounds};
use bettinet_topology::{Network, SensorId};

/// A lone blob's value falls to one half at its radius, and to nothing this many radii out.
const REACH: f64 = 1.85;

struct Blob {
    centre: [f64; 2],
    velocity: [f64; 2],
    reach: f64,
}

/// Round clouds that drift, bounce off the network's edges and add up where they overlap.
pub(crate) struct Blobs {
    clock: TickCounter,
    blobs: Vec<Blob>,
    bounds: Bounds,
    nearby: Nearby,
    threshold: f32,
    values: Vec<f32>,
    on: Vec<bool>,
    /// The sensors with a value above 0.
    covered: Vec<SensorId>,
}

impl Blobs {
    pub fn new(
        options: &BlobOptions,
        threshold: Option<f64>,
        network: &Network,
        seed: u64,
        ticks: u32,
    ) -> Self {
        let sensors = network.mesh.len();
        let places = in_links(network);
        let bounds = Bounds::of(&places);
        let radius = options.radius.unwrap_or(((sensors as f64).sqrt() / 8.0).clamp(1.0, 3.5));
        let speed = options.speed.unwrap_or(0.6);
        let count = options.blobs.unwrap_or((sensors as f64 / (radius * radius * 14.0)).max(2.0) as u32);
        let mut random = Random::new(seed, Stream::Field);
        let blob = |_| Blob {
            centre: places[random.below(sensors)],
            velocity: [(); 2].map(|()| random.between(-speed, speed) / 2f64.sqrt()),
            reach: REACH * radius * random.between(0.6, 1.4),
        };
        Self {
            clock: TickCounter::new(ticks),
            blobs: (0..count).map(blob).collect(),
            bounds,
            nearby: Nearby::new(places, REACH * radius),
            threshold: threshold.unwrap_or(0.5) as f32,
            values: vec![0.0; sensors],
            on: vec![false; sensors],
            covered: Vec::new(),
        }
    }
}

impl Blob {
    fn drift(&mut self, bounds: &Bounds) {
        for axis in 0..2 {
            let wanted = self.centre[axis] + self.velocity[axis];
            self.centre[axis] = wanted.clamp(bounds.low[axis], bounds.high[axis]);
            if self.centre[axis] != wanted {
                self.velocity[axis] = -self.velocity[axis];
            }
        }
    }
}

impl Field for Blobs {
    fn next_sample(&mut self) -> Result<Option<Sample>> {
        if self.clock.advance().is_none() {
            return Ok(None);
        }
        let mut flips = std::mem::take(&mut self.covered);
        for &sensor in &flips {
            self.values[sensor as usize] = 0.0;
        }
        for blob in &mut self.blobs {
            blob.drift(&self.bounds);
            for (sensor, distance) in self.nearby.within(blob.centre, blob.reach) {
                let value = &mut self.values[sensor as usize];
                if *value == 0.0 {
                    self.covered.push(sensor);
                }
                let closeness = 1.0 - (distance / blob.reach) * (distance / blob.reach);
                *value = (*value + (closeness * closeness) as f32).min(1.0);
            }
        }
        flips.extend(&self.covered);
        flips.retain(|&sensor| {
            let on = self.values[sensor as usize] > self.threshold;
            std::mem::replace(&mut self.on[sensor as usize], on) != on
        });
        Ok(Some(Sample::new(flips)))
    }

    fn ticks_hint(&self) -> Option<u32> {
        Some(self.clock.last)
    }

    fn value_range_hint(&self) -> Option<[f32; 2]> {
        Some([0.0, 1.0])
    }

    fn value(&self, sensor: SensorId) -> Option<f32> {
        self.values.get(sensor as usize).copied()
    }

    fn threshold(&self) -> f32 {
        self.threshold
    }
}
