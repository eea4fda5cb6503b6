use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_pcg::Pcg64Mcg;

pub type Random = Pcg64Mcg;

/// Each case has a generator of its own, so it is the same alone, in any shard and on any thread.
pub fn random_for(seed: u64, case: u64) -> Random {
    Random::seed_from_u64(Random::seed_from_u64(seed).random::<u64>() ^ case)
}

pub fn one_of<T: Copy>(choices: &[T], random: &mut Random) -> T {
    *choices.choose(random).expect("there is a choice")
}

/// From 1 to `2^doublings`, with each doubling equally likely.
pub fn any_scale(doublings: u32, random: &mut Random) -> f64 {
    f64::from(1u32 << random.random_range(0..doublings)) * random.random_range(1.0..2.0)
}
