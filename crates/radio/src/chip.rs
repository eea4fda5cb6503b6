//! The radio chips and their published figures. `docs/radio.md` gives the sources.

use crate::phy::Modulation;
use serde::{Deserialize, Serialize};
use std::fmt;

/// A radio chip, whose figures are the defaults of the shared channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Chip {
    /// Texas Instruments' CC2420, as on the TelosB
    Cc2420,
    /// Nordic's nRF52840, with its DC/DC converter
    Nrf52840,
    /// The ideal radio of ns-3's lr-wpan module
    Ns3,
    /// Texas Instruments' CC1350, at 868 MHz and 50 kb/s, for links of up to a kilometre
    Cc1350,
}

impl fmt::Display for Chip {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Cc2420 => "cc2420",
            Self::Nrf52840 => "nrf52840",
            Self::Ns3 => "ns3",
            Self::Cc1350 => "cc1350",
        })
    }
}

/// A chip's figures.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Preset {
    pub modulation: Modulation,
    pub bit_rate: f64,
    /// The share of an hour for which its band lets one radio send, if there is a limit.
    pub duty_limit: Option<f64>,
    pub power_dbm: f64,
    /// At that power.
    pub send_ma: f64,
    pub receive_ma: f64,
    pub sleep_ma: f64,
    pub sensitivity_dbm: f64,
    /// How far above the sensitivity the channel counts as busy.
    pub cca_margin_db: f64,
    /// How much stronger than an interferer a frame must be; `None` if interference counts as noise.
    pub co_channel_db: Option<f64>,
    /// The loss over the first metre.
    pub reference_loss_db: f64,
    /// From sleep until the receiver works.
    pub wake_up_us: u64,
    /// What comes before that if sleep stops the crystal, and the current meanwhile.
    pub crystal_us: f64,
    pub crystal_ma: f64,
    pub processor_ma: f64,
    /// 0 where the processor is on the same chip, and so part of `sleep_ma`.
    pub processor_sleep_ma: f64,
}

pub(crate) const CC2420: Preset = Preset {
    modulation: Modulation::OQpsk,
    bit_rate: 250_000.0,
    duty_limit: None,
    power_dbm: 0.0,
    send_ma: 17.4,
    receive_ma: 18.8,
    // Idle, with the crystal running, which is the state that the wake-up time belongs to.
    sleep_ma: 0.426,
    sensitivity_dbm: -95.0,
    cca_margin_db: 0.0,
    co_channel_db: Some(3.0),
    // Free space at 2.45 GHz.
    reference_loss_db: 40.2,
    wake_up_us: 192,
    crystal_us: 0.0,
    crystal_ma: 0.426,
    // The TelosB's MSP430.
    processor_ma: 1.8,
    processor_sleep_ma: 0.0051,
};

const NRF52840: Preset = Preset {
    send_ma: 6.40,
    receive_ma: 6.53,
    sleep_ma: 0.00316,
    sensitivity_dbm: -100.0,
    // Its lowest threshold is -94 dBm.
    cca_margin_db: 6.0,
    wake_up_us: 130,
    crystal_us: 331.0,
    crystal_ma: 0.8,
    processor_ma: 3.3,
    processor_sleep_ma: 0.0,
    ..CC2420
};

// ns-3's module has no energy model, so the currents are the CC2420's.
const NS3: Preset = Preset {
    sensitivity_dbm: -106.58,
    cca_margin_db: 10.0,
    co_channel_db: None,
    reference_loss_db: 46.6777,
    ..CC2420
};

const CC1350: Preset = Preset {
    modulation: Modulation::Fsk,
    bit_rate: 50_000.0,
    // The limits of 868.0 to 868.6 MHz in Europe.
    duty_limit: Some(0.01),
    power_dbm: 14.0,
    send_ma: 23.5,
    receive_ma: 5.4,
    sleep_ma: 0.0007,
    // The data sheet's -110 dBm loses one bit in a hundred. One frame in a hundred takes 3.6 dB more.
    sensitivity_dbm: -106.4,
    cca_margin_db: 0.0,
    // Its margin over the noise, since nothing is spread.
    co_channel_db: Some(12.54),
    // Free space at 868 MHz.
    reference_loss_db: 31.2,
    wake_up_us: 1000,
    crystal_us: 150.0,
    crystal_ma: 2.5,
    processor_ma: 2.5,
    processor_sleep_ma: 0.0,
};

impl Chip {
    pub(crate) fn preset(self) -> Preset {
        match self {
            Self::Cc2420 => CC2420,
            Self::Nrf52840 => NRF52840,
            Self::Ns3 => NS3,
            Self::Cc1350 => CC1350,
        }
    }
}
