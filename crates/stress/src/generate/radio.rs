//! The shared radio of a case.

use super::random::{Random, one_of};
use bettinet_emulator::settings::{Chip, MacName, RadioSettings};
use rand::Rng;

pub const CSMA: &str = "radio with csma";
pub const LPL: &str = "radio with lpl";

/// Low-power listening is rarer, since its strobes are slow to emulate.
pub fn draw(random: &mut Random) -> RadioSettings {
    let mut radio = RadioSettings::default();
    radio.chip = Some(one_of(&[Chip::Cc2420, Chip::Nrf52840, Chip::Ns3], random));
    radio.mac = one_of(&[MacName::Csma, MacName::Csma, MacName::Lpl], random);
    // Both make links unequal, and so hide senders from each other.
    radio.shadowing_db = one_of(&[None, None, Some(4.0), Some(8.0)], random);
    radio.fit_range = random.random_ratio(1, 3);
    radio
}

/// The name under which the coverage counts it.
pub fn feature(radio: &RadioSettings) -> Option<&'static str> {
    radio.chip.map(|_| if radio.mac == MacName::Lpl { LPL } else { CSMA })
}

/// About the time that a packet takes to cross a link that nothing delays.
pub fn hop_ms(radio: &RadioSettings) -> f64 {
    match feature(radio) {
        None => 5.0,
        Some(LPL) => 500.0,
        Some(_) => 100.0,
    }
}
