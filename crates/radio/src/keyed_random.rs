//! Random numbers that depend on a key alone, and so not on the order in which they are drawn.

/// What a number is for. Equal keys give unrelated numbers for different purposes.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    ShadowingRadius = 1,
    ShadowingAngle,
    BitErrors,
    Mac,
    FaintSignals,
}

/// The finaliser of SplitMix64.
fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ (value >> 31)
}

#[derive(Clone, Copy)]
pub(crate) struct Key(u64);

impl Key {
    pub fn new(seed: u64, purpose: Purpose) -> Self {
        Self(mix(seed)).with(purpose as u64)
    }

    pub fn with(self, part: impl Into<u64>) -> Self {
        Self(mix(self.0 ^ part.into()))
    }

    pub fn bits(self) -> u64 {
        self.0
    }

    /// From 0 up to, but not including, 1.
    pub fn uniform(self) -> f64 {
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }
}
