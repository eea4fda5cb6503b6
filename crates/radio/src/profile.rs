//! A chip's preset with the user's overrides applied.

use crate::{
    chip::{Chip, Preset},
    energy::{EnergyModel, MoteDraw},
    phy::{ReceiverModel, Timing},
    propagation::{PathLoss, db_to_ratio},
    settings::{MacName, RadioSettings},
};

/// How far below the noise the cut-off is.
const DEFAULT_CUTOFF_DB: f64 = 10.0;
/// How far below the cut-off the floor is.
const FLOOR_DB: f64 = 30.0;

/// Every figure that the shared channel needs.
#[derive(Clone, Debug)]
pub struct Profile {
    pub chip: Chip,
    pub mac: MacName,
    pub fit_range: bool,
    pub path_loss: PathLoss,
    pub power_dbm: f64,
    pub sensitivity_dbm: f64,
    pub cca_dbm: f64,
    /// Weaker signals are sampled.
    pub cutoff_dbm: f64,
    /// Weaker signals are ignored.
    pub floor_dbm: f64,
    pub timing: Timing,
    pub energy: EnergyModel,
    /// The share by which each sensor's crystal runs fast, and with it its checks. Empty where none drifts.
    pub drifts: Vec<f64>,
    /// Seeds the shadowing, the backoffs, the wake-up phases and the bit errors.
    pub seed: u64,
}

impl Profile {
    /// `None` if the settings name no chip. They must have passed [`RadioSettings::check_ranges`].
    pub fn new(settings: &RadioSettings, seed: u64) -> Option<Self> {
        let chip = settings.chip?;
        let preset = chip.preset();
        let sensitivity_dbm = settings.sensitivity_dbm.unwrap_or(preset.sensitivity_dbm);
        let noise_dbm = sensitivity_dbm - preset.modulation.sensitivity_snr_db();
        let cutoff_dbm = noise_dbm - settings.cutoff_db.unwrap_or(DEFAULT_CUTOFF_DB);
        let check_rate_hz = settings.check_rate_hz.unwrap_or(8.0);
        // A sleeping radio finds a neighbour's frames only by its CCAs, and an ideal one can be set to any threshold.
        let is_ideal_sleeper = chip == Chip::Ns3 && settings.mac == MacName::Lpl;
        let cca_margin_db = if is_ideal_sleeper { 0.0 } else { preset.cca_margin_db };
        Some(Self {
            chip,
            mac: settings.mac,
            fit_range: settings.fit_range,
            path_loss: PathLoss {
                exponent: settings.path_loss_exponent.unwrap_or(3.0),
                reference_db: settings.reference_loss_db.unwrap_or(preset.reference_loss_db),
                shadowing_db: settings.shadowing_db.unwrap_or(0.0),
                seed,
            },
            power_dbm: settings.power_dbm.unwrap_or(preset.power_dbm),
            sensitivity_dbm,
            cca_dbm: settings.cca_dbm.unwrap_or(sensitivity_dbm + cca_margin_db),
            cutoff_dbm,
            floor_dbm: cutoff_dbm - FLOOR_DB,
            timing: Timing {
                modulation: preset.modulation,
                bit: (1e9 / settings.chip_bit_rate()).round() as u64,
                overhead_bytes: settings.overhead_bytes.into(),
                wake_up: preset.wake_up_us * 1000,
                check_interval: (1e9 / check_rate_hz).round() as u64,
                tolerance: 0.0,
            },
            energy: energy_model(settings, &preset, check_rate_hz),
            drifts: Vec::new(),
            seed,
        })
    }

    /// The share of an hour for which the band lets one radio send, if there is a limit.
    pub fn duty_limit(&self) -> Option<f64> {
        self.chip.preset().duty_limit
    }

    pub fn noise_dbm(&self) -> f64 {
        self.sensitivity_dbm - self.timing.modulation.sensitivity_snr_db()
    }

    /// The weakest signal with which a link works. Under low-power listening it must also wake the receiver.
    pub fn weakest_link_dbm(&self) -> f64 {
        match self.mac {
            MacName::Csma => self.sensitivity_dbm,
            MacName::Lpl => self.sensitivity_dbm.max(self.cca_dbm),
        }
    }

    /// The longest link that works, without shadowing.
    pub fn range_m(&self) -> f64 {
        self.path_loss.distance_m(self.power_dbm - self.weakest_link_dbm())
    }

    pub(crate) fn receiver_model(&self) -> ReceiverModel {
        let cca_threshold = db_to_ratio(self.cca_dbm - self.noise_dbm());
        match self.chip.preset().co_channel_db {
            Some(co_channel_db) => {
                let interference_weight =
                    db_to_ratio(co_channel_db - self.timing.modulation.sensitivity_snr_db());
                ReceiverModel::chip(self.timing, cca_threshold, interference_weight)
            }
            None => ReceiverModel::ns3(self.timing, cca_threshold),
        }
    }
}

fn energy_model(settings: &RadioSettings, preset: &Preset, check_rate_hz: f64) -> EnergyModel {
    let receive_ma = settings.receive_ma_override().unwrap_or(preset.receive_ma);
    let crystal_s = settings.crystal_us.unwrap_or(preset.crystal_us) / 1e6;
    EnergyModel {
        volts: settings.volts,
        send_ma: settings.send_ma_override().unwrap_or(preset.send_ma),
        receive_ma,
        listen_ma: settings.listen_ma.unwrap_or(receive_ma),
        sleep_ma: settings.sleep_ma.unwrap_or(preset.sleep_ma),
        battery_mah: settings.battery_mah,
        // Alkaline cells.
        self_discharge: settings.self_discharge.unwrap_or(0.03),
        mote: MoteDraw {
            crystal_mc: crystal_s * settings.crystal_ma.unwrap_or(preset.crystal_ma),
            check_rate_hz: (settings.mac == MacName::Lpl).then_some(check_rate_hz),
            processor_ma: settings.processor_ma.unwrap_or(preset.processor_ma),
            processor_sleep_ma: settings.processor_sleep_ma.unwrap_or(preset.processor_sleep_ma),
            // The TelosB's SHT11, for one temperature.
            sensor_ma: settings.sensor_ma.unwrap_or(0.55),
            sample_s: settings.sample_ms.unwrap_or(320.0) / 1000.0,
        },
    }
}
