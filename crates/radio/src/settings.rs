//! The `[radio]` section of a scenario.

use crate::chip::{CC2420, Chip};
use serde::{Deserialize, Serialize};

/// When a radio on the shared channel listens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum MacName {
    /// Unslotted CSMA-CA, always listening
    #[default]
    Csma,
    /// Low-power listening, in the manner of ContikiMAC
    Lpl,
}

/// `[radio]`: what a frame costs and, with a `chip`, the channel that all sensors share.
///
/// The defaults are those of the CC2420, an 802.15.4 radio. What is left untouched follows the chip.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Section", into = "Section")]
#[non_exhaustive]
pub struct RadioSettings {
    /// Bits per second on the air. The default stands for the chip's own.
    pub bit_rate: f64,
    /// Bytes that the physical and MAC layers add to each frame.
    pub overhead_bytes: u32,
    /// Supply voltage.
    pub volts: f64,
    /// Current while sending. The default stands for the chip's own; see [`Self::set_currents`].
    pub send_ma: f64,
    /// Current while receiving. The default stands for the chip's own; see [`Self::set_currents`].
    pub receive_ma: f64,
    /// The battery's charge.
    pub battery_mah: f64,
    /// The chip of a shared channel. If left out, links never contend and the keys below are refused.
    pub chip: Option<Chip>,
    /// When radios listen.
    pub mac: MacName,
    /// Give each sensor the power that its longest link needs, whatever the chip could do.
    pub fit_range: bool,
    /// Real time from tick to tick.
    pub period_s: Option<f64>,
    /// The loss grows by 10 times this many dB with each tenfold distance; 3 if left out.
    pub path_loss_exponent: Option<f64>,
    /// The loss over the first metre.
    pub reference_loss_db: Option<f64>,
    /// The deviation of each link's fixed, seeded extra loss; 0 if left out.
    pub shadowing_db: Option<f64>,
    /// Transmit power; the chip's own if left out.
    pub power_dbm: Option<f64>,
    /// The signal at which 1% of 20-byte frames are lost.
    pub sensitivity_dbm: Option<f64>,
    /// The signal from which the channel counts as busy.
    pub cca_dbm: Option<f64>,
    /// Signals that are more than this far below the noise are only sampled; 10 if left out.
    pub cutoff_db: Option<f64>,
    /// Current while listening to an empty channel; that of receiving if left out.
    pub listen_ma: Option<f64>,
    /// Current while asleep.
    pub sleep_ma: Option<f64>,
    /// For `lpl`: channel checks per second; 8 if left out.
    pub check_rate_hz: Option<f64>,
    /// The time to start the radio's crystal after each sleep; 0 if it keeps running.
    pub crystal_us: Option<f64>,
    /// Current while the crystal starts.
    pub crystal_ma: Option<f64>,
    /// The processor's current while it works.
    pub processor_ma: Option<f64>,
    /// The processor's current otherwise.
    pub processor_sleep_ma: Option<f64>,
    /// The sensor's current while it takes a sample; 0.55 if left out.
    pub sensor_ma: Option<f64>,
    /// How long a sample takes; 320 if left out.
    pub sample_ms: Option<f64>,
    /// The share of a full battery that is lost in a year; 0.03 if left out.
    pub self_discharge: Option<f64>,
    /// Whether `send_ma` holds even if it equals the default.
    send_ma_is_set: bool,
    /// Whether `receive_ma` holds even if it equals the default.
    receive_ma_is_set: bool,
}

impl Default for RadioSettings {
    fn default() -> Self {
        Section::default().into()
    }
}

impl PartialEq for RadioSettings {
    fn eq(&self, other: &Self) -> bool {
        Section::from(self.clone()) == Section::from(other.clone())
    }
}

impl RadioSettings {
    /// Sets both currents so that they override any chip's, even where they equal the defaults.
    pub fn set_currents(&mut self, send_ma: f64, receive_ma: f64) {
        self.send_ma = send_ma;
        self.receive_ma = receive_ma;
        self.send_ma_is_set = true;
        self.receive_ma_is_set = true;
    }

    pub(crate) fn send_ma_override(&self) -> Option<f64> {
        (self.send_ma_is_set || self.send_ma != CC2420.send_ma).then_some(self.send_ma)
    }

    pub(crate) fn receive_ma_override(&self) -> Option<f64> {
        (self.receive_ma_is_set || self.receive_ma != CC2420.receive_ma).then_some(self.receive_ma)
    }

    pub(crate) fn chip_bit_rate(&self) -> f64 {
        let chip = self.chip.filter(|_| self.bit_rate == CC2420.bit_rate);
        chip.map_or(self.bit_rate, |chip| chip.preset().bit_rate)
    }

    /// How long these frames and their overhead take on the air.
    #[doc(hidden)]
    pub fn air_seconds(&self, frames: u64, bytes: u64) -> f64 {
        (bytes + frames * u64::from(self.overhead_bytes)) as f64 * 8.0 / self.bit_rate
    }

    /// Without a chip, the first key that is set although only the shared channel reads it.
    #[doc(hidden)]
    pub fn key_that_needs_a_chip(&self) -> Option<&'static str> {
        let keys = [
            ("radio.mac", self.mac != MacName::default()),
            ("radio.fit_range", self.fit_range),
            ("radio.period_s", self.period_s.is_some()),
            ("radio.path_loss_exponent", self.path_loss_exponent.is_some()),
            ("radio.reference_loss_db", self.reference_loss_db.is_some()),
            ("radio.shadowing_db", self.shadowing_db.is_some()),
            ("radio.power_dbm", self.power_dbm.is_some()),
            ("radio.sensitivity_dbm", self.sensitivity_dbm.is_some()),
            ("radio.cca_dbm", self.cca_dbm.is_some()),
            ("radio.cutoff_db", self.cutoff_db.is_some()),
            ("radio.listen_ma", self.listen_ma.is_some()),
            ("radio.sleep_ma", self.sleep_ma.is_some()),
            ("radio.check_rate_hz", self.check_rate_hz.is_some()),
            ("radio.crystal_us", self.crystal_us.is_some()),
            ("radio.crystal_ma", self.crystal_ma.is_some()),
            ("radio.processor_ma", self.processor_ma.is_some()),
            ("radio.processor_sleep_ma", self.processor_sleep_ma.is_some()),
            ("radio.sensor_ma", self.sensor_ma.is_some()),
            ("radio.sample_ms", self.sample_ms.is_some()),
            ("radio.self_discharge", self.self_discharge.is_some()),
        ];
        keys.into_iter().find(|&(_, is_set)| is_set && self.chip.is_none()).map(|(key, _)| key)
    }

    /// The first key whose value is out of range, and what is wrong with it.
    #[doc(hidden)]
    pub fn check_ranges(&self) -> Result<(), (&'static str, String)> {
        // A shared channel keeps the standard's frames and times.
        let bit_rates = if self.chip.is_some() { [20e3, 2e6] } else { [100.0, 1e9] };
        let overheads = if self.chip.is_some() { [17.0, 133.0] } else { [0.0, 1000.0] };
        let ranges = [
            ("radio.bit_rate", Some(self.bit_rate), bit_rates[0], bit_rates[1]),
            ("radio.overhead_bytes", Some(self.overhead_bytes.into()), overheads[0], overheads[1]),
            ("radio.volts", Some(self.volts), 0.001, 1e3),
            ("radio.send_ma", Some(self.send_ma), 0.0, 1e6),
            ("radio.receive_ma", Some(self.receive_ma), 0.0, 1e6),
            ("radio.battery_mah", Some(self.battery_mah), 0.001, 1e9),
            ("radio.period_s", self.period_s, 0.001, 1e9),
            ("radio.path_loss_exponent", self.path_loss_exponent, 1.5, 8.0),
            ("radio.reference_loss_db", self.reference_loss_db, 0.0, 150.0),
            ("radio.shadowing_db", self.shadowing_db, 0.0, 20.0),
            ("radio.power_dbm", self.power_dbm, -60.0, 60.0),
            ("radio.sensitivity_dbm", self.sensitivity_dbm, -150.0, -30.0),
            ("radio.cca_dbm", self.cca_dbm, -150.0, 0.0),
            ("radio.cutoff_db", self.cutoff_db, 6.0, 50.0),
            ("radio.listen_ma", self.listen_ma, 0.0, 1e6),
            ("radio.sleep_ma", self.sleep_ma, 0.0, 1e6),
            ("radio.crystal_us", self.crystal_us, 0.0, 1e5),
            ("radio.crystal_ma", self.crystal_ma, 0.0, 1e6),
            ("radio.processor_ma", self.processor_ma, 0.0, 1e6),
            ("radio.processor_sleep_ma", self.processor_sleep_ma, 0.0, 1e6),
            ("radio.sensor_ma", self.sensor_ma, 0.0, 1e6),
            ("radio.sample_ms", self.sample_ms, 0.0, 1e12),
            ("radio.self_discharge", self.self_discharge, 0.0, 10.0),
            // A cycle must be several of the longest frames long.
            ("radio.check_rate_hz", self.check_rate_hz, 0.1, (self.chip_bit_rate() * 64.0 / 250e3).max(8.0)),
        ];
        for (key, value, least, most) in ranges {
            if let Some(value) = value
                && !(least..=most).contains(&value)
            {
                return Err((key, format!("is {value}; give a value from {least} to {most}")));
            }
        }
        Ok(())
    }
}

/// The section as a file has it, where a current that is left out differs from one that is written.
#[derive(PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table of radio settings")]
struct Section {
    bit_rate: Option<f64>,
    overhead_bytes: u32,
    volts: f64,
    send_ma: Option<f64>,
    receive_ma: Option<f64>,
    battery_mah: f64,
    chip: Option<Chip>,
    mac: MacName,
    fit_range: bool,
    period_s: Option<f64>,
    path_loss_exponent: Option<f64>,
    reference_loss_db: Option<f64>,
    shadowing_db: Option<f64>,
    power_dbm: Option<f64>,
    sensitivity_dbm: Option<f64>,
    cca_dbm: Option<f64>,
    cutoff_db: Option<f64>,
    listen_ma: Option<f64>,
    sleep_ma: Option<f64>,
    check_rate_hz: Option<f64>,
    crystal_us: Option<f64>,
    crystal_ma: Option<f64>,
    processor_ma: Option<f64>,
    processor_sleep_ma: Option<f64>,
    sensor_ma: Option<f64>,
    sample_ms: Option<f64>,
    self_discharge: Option<f64>,
}

impl Default for Section {
    fn default() -> Self {
        Self {
            bit_rate: None,
            overhead_bytes: 17,
            volts: 3.0,
            send_ma: None,
            receive_ma: None,
            battery_mah: 2500.0,
            chip: None,
            mac: MacName::Csma,
            fit_range: false,
            period_s: None,
            path_loss_exponent: None,
            reference_loss_db: None,
            shadowing_db: None,
            power_dbm: None,
            sensitivity_dbm: None,
            cca_dbm: None,
            cutoff_db: None,
            listen_ma: None,
            sleep_ma: None,
            check_rate_hz: None,
            crystal_us: None,
            crystal_ma: None,
            processor_ma: None,
            processor_sleep_ma: None,
            sensor_ma: None,
            sample_ms: None,
            self_discharge: None,
        }
    }
}

impl From<Section> for RadioSettings {
    fn from(section: Section) -> Self {
        // A scenario that was saved without a chip spells out both defaults, though nobody chose them.
        let spells_defaults = section.chip.is_none()
            && section.send_ma == Some(CC2420.send_ma)
            && section.receive_ma == Some(CC2420.receive_ma);
        Self {
            bit_rate: section.bit_rate.unwrap_or(CC2420.bit_rate),
            overhead_bytes: section.overhead_bytes,
            volts: section.volts,
            send_ma: section.send_ma.unwrap_or(CC2420.send_ma),
            receive_ma: section.receive_ma.unwrap_or(CC2420.receive_ma),
            battery_mah: section.battery_mah,
            chip: section.chip,
            mac: section.mac,
            fit_range: section.fit_range,
            period_s: section.period_s,
            path_loss_exponent: section.path_loss_exponent,
            reference_loss_db: section.reference_loss_db,
            shadowing_db: section.shadowing_db,
            power_dbm: section.power_dbm,
            sensitivity_dbm: section.sensitivity_dbm,
            cca_dbm: section.cca_dbm,
            cutoff_db: section.cutoff_db,
            listen_ma: section.listen_ma,
            sleep_ma: section.sleep_ma,
            check_rate_hz: section.check_rate_hz,
            crystal_us: section.crystal_us,
            crystal_ma: section.crystal_ma,
            processor_ma: section.processor_ma,
            processor_sleep_ma: section.processor_sleep_ma,
            sensor_ma: section.sensor_ma,
            sample_ms: section.sample_ms,
            self_discharge: section.self_discharge,
            send_ma_is_set: section.send_ma.is_some() && !spells_defaults,
            receive_ma_is_set: section.receive_ma.is_some() && !spells_defaults,
        }
    }
}

impl From<RadioSettings> for Section {
    fn from(settings: RadioSettings) -> Self {
        let has_chip = settings.chip.is_some();
        Self {
            bit_rate: Some(settings.bit_rate).filter(|&rate| rate == settings.chip_bit_rate()),
            overhead_bytes: settings.overhead_bytes,
            volts: settings.volts,
            send_ma: if has_chip { settings.send_ma_override() } else { Some(settings.send_ma) },
            receive_ma: if has_chip { settings.receive_ma_override() } else { Some(settings.receive_ma) },
            battery_mah: settings.battery_mah,
            chip: settings.chip,
            mac: settings.mac,
            fit_range: settings.fit_range,
            period_s: settings.period_s,
            path_loss_exponent: settings.path_loss_exponent,
            reference_loss_db: settings.reference_loss_db,
            shadowing_db: settings.shadowing_db,
            power_dbm: settings.power_dbm,
            sensitivity_dbm: settings.sensitivity_dbm,
            cca_dbm: settings.cca_dbm,
            cutoff_db: settings.cutoff_db,
            listen_ma: settings.listen_ma,
            sleep_ma: settings.sleep_ma,
            check_rate_hz: settings.check_rate_hz,
            crystal_us: settings.crystal_us,
            crystal_ma: settings.crystal_ma,
            processor_ma: settings.processor_ma,
            processor_sleep_ma: settings.processor_sleep_ma,
            sensor_ma: settings.sensor_ma,
            sample_ms: settings.sample_ms,
            self_discharge: settings.self_discharge,
        }
    }
}
