//! Where a case has its base station.

use super::random::Random;
use crate::Case;
use bettinet_emulator::settings::SensorRef;
use rand::Rng;

/// The name that lets each case draw its own base station.
const ANY: &str = "any";

/// Names the base station by its id, so that it stays the same sensor when the case is shrunk or saved.
pub fn place(case: &mut Case, random: &mut Random) {
    let is_drawn = case.settings.sink.as_ref().is_none_or(|sink| *sink == SensorRef::Name(ANY.into()));
    if is_drawn {
        case.settings.sink = Some(SensorRef::Id(random.random_range(case.network.mesh.sensors())));
    } else if let Ok(sensor) = case.settings.base_station(&case.network) {
        case.settings.sink = Some(SensorRef::Id(sensor));
    }
}
