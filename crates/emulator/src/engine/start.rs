use super::{actors, server::StartedEngine, sim};
use crate::{
    error::Error,
    sensor::{Node, NodeFactory, Platform},
    settings::{Engine, Settings},
    supervisor::Supervisor,
};
use std::sync::Arc;

/// Makes every sensor's node, on the engine that the settings name.
pub fn start<N: Node>(
    new_node: &NodeFactory<N>,
    platform: Platform,
    supervisor: Arc<Supervisor>,
    settings: &Settings,
) -> Result<StartedEngine, Error> {
    match settings.engine.kind {
        Engine::Actors => actors::start(new_node, platform, supervisor, &settings.engine),
        Engine::Sim => Ok(sim::start(new_node, platform, supervisor, settings)),
    }
}
