use super::{actors, server::StartedEngine, sim};
use crate::{
    engine::supervisor::Supervisor,
    error::Error,
    sensor::{Platform, SensorFactory},
    settings::{Engine, Settings},
    shared_radio::RadioMedium,
};
use bettinet_node::Protocol;
use std::sync::Arc;

/// Makes every sensor's node, on the engine that the settings name. `medium` is the shared radio, if any.
pub fn start<P: Protocol>(
    new_sensor: &SensorFactory<P>,
    medium: Option<RadioMedium>,
    platform: Platform,
    supervisor: Arc<Supervisor>,
    settings: &Settings,
) -> Result<StartedEngine, Error> {
    match settings.engine.kind {
        Engine::Actors => actors::start(new_sensor, medium, platform, supervisor, &settings.engine),
        Engine::Sim => Ok(sim::start(new_sensor, medium, platform, supervisor, settings)),
    }
}
