//! Draws the parts of a case from a seed.

pub mod faults;
pub mod mesh;
pub mod storms;

use bettinet_emulator::settings::{Engine, EngineSettings, Order};
use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_pcg::Pcg64Mcg;

pub type Random = Pcg64Mcg;

pub const ORDERS: [(Order, &str); 5] = [
    (Order::InOrder, "sim in order"),
    (Order::NewestFirst, "sim newest first"),
    (Order::Random, "sim random"),
    (Order::StarvedSensor, "sim starved sensor"),
    (Order::SlowLink, "sim slow link"),
];

/// Each case has a generator of its own, so it is the same alone, in any shard and on any thread.
pub fn random_for(seed: u64, case: u64) -> Random {
    Random::seed_from_u64(Random::seed_from_u64(seed).random::<u64>() ^ case)
}

pub fn one_of<T: Copy>(choices: &[T], random: &mut Random) -> T {
    *choices.choose(random).expect("there is a choice")
}

/// From 1 to `2^doublings`, with each doubling equally likely.
fn any_scale(doublings: u32, random: &mut Random) -> f64 {
    f64::from(1u32 << random.random_range(0..doublings)) * random.random_range(1.0..2.0)
}

pub fn engine(random: &mut Random) -> EngineSettings {
    let mut engine = EngineSettings::default();
    engine.kind = if random.random_ratio(1, 5) { Engine::Actors } else { Engine::Sim };
    engine.order = one_of(&ORDERS, random).0;
    engine.threads = Some(one_of(&[1, 1, 2, 4], random));
    engine.capacity = one_of(&[1, 1, 2, 64], random);
    engine
}

/// Drops the settings that this engine does not read, and names the others.
pub fn settle_engine(engine: &mut EngineSettings) -> Vec<&'static str> {
    let plain = EngineSettings::default();
    if engine.kind == Engine::Sim {
        (engine.threads, engine.capacity) = (plain.threads, plain.capacity);
        return ORDERS.iter().filter(|(order, _)| *order == engine.order).map(|&(_, name)| name).collect();
    }
    engine.order = plain.order;
    let threads =
        if engine.threads == Some(1) { "actors on one thread" } else { "actors on several threads" };
    [threads].into_iter().chain((engine.capacity == 1).then_some("actors at capacity 1")).collect()
}
