use super::{actors, server::StartedEngine, sim};
use crate::{
    error::Error,
    sensor::{Node, NodeFactory, Platform},
    settings::{Engine, Settings},
    shared_radio::RadioMedium,
    supervisor::Supervisor,
};
use std::sync::Arc;

/// Makes every sensor's node, on the engine that the settings name. `medium` is the shared radio, if any.
pub fn start<N: Node>(
    new_node: &NodeFactory<N>,
    medium: Option<RadioMedium>,
    platform: Platform,
    supervisor: Arc<Supervisor>,
    settings: &Settings,
) -> Result<StartedEngine, Error> {
    match settings.engine.kind {
        Engine::Actors => actors::start(new_node, medium, platform, supervisor, &settings.engine),
        Engine::Sim => Ok(sim::start(new_node, medium, platform, supervisor, settings)),
    }
}
