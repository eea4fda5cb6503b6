use super::stream::{Field, TickCounter};
use crate::layout::in_links;
use crate::random::{Random, Stream, terrain};
use crate::spec::{Action, WildfireOptions};
use bettinet_emulator::Sample;
use bettinet_input::{Error, Result};
use bettinet_topology::{Mesh, Network, SensorId, distance};
use std::collections::BTreeMap;

/// When ground without fuel can catch.
const NEVER: u32 = u32::MAX;

/// The ground under one sensor.
#[derive(Clone, Copy, Default)]
struct Ground {
    fuel: f32,
    /// It burns from tick `lit` until just before tick `out`.
    lit: u32,
    out: u32,
    on: bool,
}

impl Ground {
    /// Falls from 1 when lit to 0 when out.
    fn heat(&self, tick: u32) -> f32 {
        if tick < self.out { (self.out - tick) as f32 / (self.out - self.lit) as f32 } else { 0.0 }
    }
}

/// Fire that crosses links by chance. A tick touches only what burns, and its neighbours.
pub(crate) struct Wildfire {
    clock: TickCounter,
    random: Random,
    mesh: Mesh,
    places: Vec<[f64; 2]>,
    ground: Vec<Ground>,
    /// The first tick at which each sensor can catch. Apart from the ground, since every neighbour of the fire
    /// is asked in every tick.
    flammable_from: Vec<u32>,
    burning: Vec<SensorId>,
    planned: BTreeMap<u32, Vec<(SensorId, Action)>>,
    ignitions: u32,
    lightning: f64,
    spread: f64,
    wind: [f64; 2],
    burn_ticks: u32,
    regrow_ticks: u32,
    threshold: f32,
}

impl Wildfire {
    pub fn new(
        options: &WildfireOptions,
        threshold: Option<f64>,
        network: &Network,
        seed: u64,
        ticks: u32,
    ) -> Result<Self> {
        let sensors = network.mesh.len() as f64;
        let places = in_links(network);
        let mut random = Random::new(seed, Stream::Field);
        let salts = [random.bits(), random.bits()];
        let patch = options.patch_size.unwrap_or(5.0);
        let cover = options.fuel.unwrap_or(0.55);
        let ground = |place: &[f64; 2]| {
            let hills = |salt, width: f64| terrain(salt, place.map(|along| along / width));
            let height = 0.7 * hills(salts[0], patch) + 0.3 * hills(salts[1], patch / 2.5);
            // From bare at one height to full a little above it.
            let fuel = ((height - (1.0 - 1.25 * cover)) * 4.0).clamp(0.0, 1.0);
            Ground { fuel: fuel as f32, ..Ground::default() }
        };
        let ground: Vec<Ground> = places.iter().map(ground).collect();
        let mut planned = BTreeMap::<_, Vec<_>>::new();
        for step in &options.interventions {
            let sensor = step
                .sensor
                .resolve(network, "field.interventions.sensor")
                .map_err(|bad| Error::new(bad.to_string()))?;
            planned.entry(step.tick).or_default().push((sensor, step.action));
        }
        Ok(Self {
            clock: TickCounter::new(ticks),
            random,
            mesh: network.mesh.clone(),
            flammable_from: ground.iter().map(|ground| if ground.fuel > 0.0 { 0 } else { NEVER }).collect(),
            ground,
            places,
            burning: Vec::new(),
            planned,
            // The floors keep a small network lively.
            ignitions: options
                .ignitions
                .unwrap_or((sensors / 6000.0).max((sensors / 30.0).clamp(1.0, 5.0)) as u32),
            lightning: options.lightning.unwrap_or((sensors / 100_000.0).max(0.2)),
            spread: options.spread.unwrap_or(0.35),
            wind: options.wind.unwrap_or([0.4, 0.15]),
            burn_ticks: options.burn_ticks.unwrap_or(9),
            regrow_ticks: options.regrow_ticks.unwrap_or(60),
            threshold: threshold.unwrap_or(0.1) as f32,
        })
    }

    fn can_catch(&self, sensor: SensorId) -> bool {
        self.clock.now >= self.flammable_from[sensor as usize]
    }

    fn regrow(&mut self, sensor: SensorId, bare_from: u32) {
        if self.ground[sensor as usize].fuel > 0.0 {
            self.flammable_from[sensor as usize] = bare_from + self.regrow_ticks;
        }
    }

    fn light(&mut self, sensor: SensorId) {
        let now = self.clock.now;
        let ground = &mut self.ground[sensor as usize];
        // A sensor is listed up to and including the tick in which it goes out.
        if ground.out < now {
            self.burning.push(sensor);
        }
        let ticks = f64::from(self.burn_ticks) * (0.5 + 0.5 * f64::from(ground.fuel));
        let out = now + ticks.ceil() as u32;
        ground.lit = now;
        ground.out = out;
        self.regrow(sensor, out);
    }

    fn douse(&mut self, sensor: SensorId) {
        let now = self.clock.now;
        let ground = &mut self.ground[sensor as usize];
        ground.out = ground.out.min(now);
        self.regrow(sensor, now + 1);
    }

    fn chance_to_cross(&self, from: SensorId, to: SensorId) -> f64 {
        let a = self.places[from as usize];
        let b = self.places[to as usize];
        let length = distance(a, b).max(f64::MIN_POSITIVE);
        let tailwind = (self.wind[0] * (b[0] - a[0]) + self.wind[1] * (b[1] - a[1])) / length;
        self.spread * f64::from(self.ground[to as usize].fuel) * (1.0 + tailwind) / length.max(1.0)
    }

    fn flammable_neighbours(&self, sensor: SensorId) -> usize {
        self.mesh.neighbours(sensor).iter().filter(|&&neighbour| self.can_catch(neighbour)).count()
    }

    fn spread_along_links(&mut self) {
        // Counted first and without a branch, so that the processor can load many neighbourhoods at once.
        let flammable: Vec<usize> =
            self.burning.iter().map(|&from| self.flammable_neighbours(from)).collect();
        for index in (0..flammable.len()).filter(|&index| flammable[index] > 0) {
            let from = self.burning[index];
            for side in 0..self.mesh.neighbours(from).len() {
                let to = self.mesh.neighbours(from)[side];
                if self.can_catch(to) && self.random.unit() < self.chance_to_cross(from, to) {
                    self.light(to);
                }
            }
        }
    }

    /// Lights a place with fuel, if a few tries find one.
    fn strike(&mut self) {
        for _ in 0..8 {
            let sensor = self.random.below(self.ground.len()) as SensorId;
            if self.can_catch(sensor) {
                return self.light(sensor);
            }
        }
    }
}

impl Field for Wildfire {
    fn next_sample(&mut self) -> Result<Option<Sample>> {
        let Some(now) = self.clock.advance() else { return Ok(None) };
        self.spread_along_links();
        let strikes = if now == 1 { self.ignitions } else { (self.lightning + self.random.unit()) as u32 };
        for _ in 0..strikes {
            self.strike();
        }
        for (sensor, action) in self.planned.remove(&now).unwrap_or_default() {
            match action {
                Action::Ignite => self.light(sensor),
                Action::Douse => self.douse(sensor),
            }
        }
        let mut flips = Vec::new();
        self.burning.retain(|&sensor| {
            let ground = &mut self.ground[sensor as usize];
            if ground.on != (ground.heat(now) > self.threshold) {
                ground.on = !ground.on;
                flips.push(sensor);
            }
            now < ground.out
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
        self.ground.get(sensor as usize).map(|ground| ground.heat(self.clock.now))
    }

    fn threshold(&self) -> f32 {
        self.threshold
    }

    fn takes_interventions(&self) -> bool {
        true
    }

    fn intervene(&mut self, sensor: SensorId, action: Action) -> bool {
        let possible = self.mesh.sensors().contains(&sensor) && self.clock.now < self.clock.last;
        if possible {
            self.planned.entry(self.clock.now + 1).or_default().push((sensor, action));
        }
        possible
    }
}
