//! The options of the generated fields.

use bettinet_emulator::settings::SensorRef;
use serde::{Deserialize, Serialize};

/// The generated wildfire.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct WildfireOptions {
    /// Fires at the first tick.
    pub ignitions: Option<u32>,
    /// Later strikes per tick.
    pub lightning: Option<f64>,
    /// The chance per tick to cross a link into full fuel, in still air.
    pub spread: Option<f64>,
    /// The wind towards east and north, each from -1 to 1.
    pub wind: Option<[f64; 2]>,
    /// How much of the ground can burn, from 0 to 1.
    pub fuel: Option<f64>,
    /// The width of a patch of fuel, in links.
    pub patch_size: Option<f64>,
    /// How long full fuel burns.
    pub burn_ticks: Option<u32>,
    /// How long burnt ground takes to grow back.
    pub regrow_ticks: Option<u32>,
    /// Fires lit and put out by hand.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub interventions: Vec<Intervention>,
}

/// `[[field.interventions]]`: a fire lit or put out by hand.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Intervention {
    /// The first tick whose sample shows it.
    pub tick: u32,
    /// Where.
    pub sensor: SensorRef,
    /// What.
    pub action: Action,
}

/// What can be done to a wildfire.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Action {
    /// Light a fire at the sensor, whatever its fuel.
    Ignite,
    /// Put the sensor's fire out, and keep it from catching until it has regrown.
    Douse,
}

/// Generated round clouds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct BlobOptions {
    /// How many.
    pub blobs: Option<u32>,
    /// Their mean radius, in links.
    pub radius: Option<f64>,
    /// Their top speed, in links per tick.
    pub speed: Option<f64>,
}

/// Generated noise.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(about = None, long_about = None)]
pub struct NoiseOptions {
    /// For noise: each sensor's chance to flip in a tick [default: 0.1]
    #[arg(long, value_name = "P", help_heading = "Field")]
    pub flip: Option<f64>,
}
