use super::stream::{Field, TickCounter};
use crate::random::{Random, Stream};
use crate::spec::NoiseOptions;
use bettinet_emulator::Sample;
use bettinet_input::Result;
use bettinet_topology::SensorId;

/// Each sensor flips by chance, whatever its neighbours do.
pub(crate) struct Noise {
    clock: TickCounter,
    random: Random,
    flip: f64,
    on: Vec<bool>,
}

impl Noise {
    pub fn new(options: &NoiseOptions, sensors: usize, seed: u64, ticks: u32) -> Self {
        let random = Random::new(seed, Stream::Field);
        Self {
            clock: TickCounter::new(ticks),
            random,
            flip: options.flip.unwrap_or(0.1),
            on: vec![false; sensors],
        }
    }
}

impl Field for Noise {
    fn next_sample(&mut self) -> Result<Option<Sample>> {
        if self.clock.advance().is_none() {
            return Ok(None);
        }
        let mut flips = Vec::new();
        let mut next = 0usize;
        // Drawing the gap to the next flip makes the cost follow the flips.
        while self.flip > 0.0 {
            let gap = libm::log(1.0 - self.random.unit()) / libm::log1p(-self.flip);
            next = next.saturating_add(gap as usize);
            let Some(on) = self.on.get_mut(next) else { break };
            *on = !*on;
            flips.push(next as SensorId);
            next += 1;
        }
        Ok(Some(Sample::new(flips)))
    }

    fn ticks_hint(&self) -> Option<u32> {
        Some(self.clock.last)
    }

    fn value_range_hint(&self) -> Option<[f32; 2]> {
        Some([0.0, 1.0])
    }

    fn value(&self, sensor: SensorId) -> Option<f32> {
        self.on.get(sensor as usize).map(|&on| f32::from(on))
    }

    fn threshold(&self) -> f32 {
        0.5
    }
}
