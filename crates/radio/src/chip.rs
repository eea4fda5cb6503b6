//! The radio chips and their published figures. `docs/radio.md` gives the sources.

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
}

impl fmt::Display for Chip {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Cc2420 => "cc2420",
            Self::Nrf52840 => "nrf52840",
            Self::Ns3 => "ns3",
        })
    }
}

/// A chip's figures when it sends at 0 dBm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Preset {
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

impl Chip {
    pub(crate) fn preset(self) -> Preset {
        match self {
            Self::Cc2420 => CC2420,
            Self::Nrf52840 => NRF52840,
            Self::Ns3 => NS3,
        }
    }
}
