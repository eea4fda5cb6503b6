//! Draws the parts of a case from a seed.

pub mod base_station;
pub mod extreme;
pub mod faults;
pub mod mesh;
pub mod patterns;
pub mod radio;
mod random;

pub use random::{Random, one_of, random_for};

use bettinet_emulator::settings::{Engine, EngineSettings, Order};
use rand::Rng;

pub const ORDERS: [(Order, &str); 5] = [
    (Order::InOrder, "sim in order"),
    (Order::NewestFirst, "sim newest first"),
    (Order::Random, "sim random"),
    (Order::StarvedSensor, "sim starved sensor"),
    (Order::SlowLink, "sim slow link"),
];

pub fn engine(random: &mut Random) -> EngineSettings {
    let mut engine = EngineSettings::default();
    engine.kind = if random.random_ratio(1, 5) { Engine::Actors } else { Engine::Sim };
    engine.order = one_of(&ORDERS, random).0;
    engine.threads = Some(one_of(&[1, 1, 2, 4], random));
    engine.capacity = one_of(&[1, 1, 2, 64], random);
    engine
}

/// Drops the settings that this engine does not read, and names the others.
pub fn normalise_engine(engine: &mut EngineSettings) -> Vec<&'static str> {
    let plain = EngineSettings::default();
    if engine.kind == Engine::Sim {
        engine.threads = plain.threads;
        engine.capacity = plain.capacity;
        return ORDERS.iter().filter(|(order, _)| *order == engine.order).map(|&(_, name)| name).collect();
    }
    engine.order = plain.order;
    let threads =
        if engine.threads == Some(1) { "actors on one thread" } else { "actors on several threads" };
    [threads].into_iter().chain((engine.capacity == 1).then_some("actors at capacity 1")).collect()
}
