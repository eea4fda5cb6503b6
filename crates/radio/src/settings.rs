use serde::{Deserialize, Serialize};

/// `[radio]`: what a frame costs. The defaults are those of the CC2420, an 802.15.4 radio.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RadioSettings {
    /// Bits per second on the air.
    pub bit_rate: f64,
    /// Bytes that the physical and MAC layers add to each frame.
    pub overhead_bytes: u32,
    /// Supply voltage.
    pub volts: f64,
    /// Current while sending.
    pub send_ma: f64,
    /// Current while receiving.
    pub receive_ma: f64,
    /// The battery's charge.
    pub battery_mah: f64,
}

impl Default for RadioSettings {
    fn default() -> Self {
        Self {
            bit_rate: 250_000.0,
            overhead_bytes: 17,
            volts: 3.0,
            send_ma: 17.4,
            receive_ma: 18.8,
            battery_mah: 2500.0,
        }
    }
}

impl RadioSettings {
    /// How long these frames and their overhead take on the air.
    #[doc(hidden)]
    pub fn air_seconds(&self, frames: u64, bytes: u64) -> f64 {
        (bytes + frames * u64::from(self.overhead_bytes)) as f64 * 8.0 / self.bit_rate
    }
}
