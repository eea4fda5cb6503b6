//! Seeded chance. Only exact arithmetic is used, so a seed means the same on every platform.

use rand::RngCore;
use rand_pcg::Pcg32;

/// Keeps the users of one seed independent of each other.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Layout = 1,
    Field = 2,
}

pub(crate) struct Random(Pcg32);

impl Random {
    pub fn new(seed: u64, stream: Stream) -> Self {
        Self(Pcg32::new(mix(seed), stream as u64))
    }

    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// At least 0 and under 1.
    pub fn unit(&mut self) -> f64 {
        to_unit(self.bits())
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.unit() * count as f64) as usize
    }
}

/// Smooth noise from 0 to 1, with hills about 1 apart.
pub(crate) fn terrain(salt: u64, [x, y]: [f64; 2]) -> f64 {
    let corner = |right: f64, up: f64| {
        let column = (x.floor() + right) as i64;
        let row = (y.floor() + up) as i64;
        to_unit(mix(mix(salt ^ column as u64) ^ row as u64))
    };
    let blend = |from: f64, to: f64, at: f64| {
        let part = at - at.floor();
        from + (to - from) * part * part * (3.0 - 2.0 * part)
    };
    blend(blend(corner(0.0, 0.0), corner(1.0, 0.0), x), blend(corner(0.0, 1.0), corner(1.0, 1.0), x), y)
}

fn to_unit(bits: u64) -> f64 {
    (bits >> 11) as f64 / (1u64 << 53) as f64
}

/// One step of SplitMix64.
fn mix(bits: u64) -> u64 {
    let bits = bits.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
