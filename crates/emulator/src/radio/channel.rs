//! What the air does to one sensor's packets.

use super::RadioModel;
use rand::Rng;
use rand_pcg::Pcg64Mcg;
use smallvec::SmallVec;

pub struct Channel {
    random: Pcg64Mcg,
    /// For each outgoing link, whether its last packet was lost: a Gilbert chain.
    lost_last: Vec<bool>,
}

pub struct Copy {
    pub delay_ms: u32,
    pub flipped_bit: Option<usize>,
}

#[derive(Default)]
pub struct Fate {
    pub copies: SmallVec<[Copy; 2]>,
    pub faults: SmallVec<[&'static str; 2]>,
}

impl Channel {
    pub fn new(random: Pcg64Mcg, links: usize) -> Self {
        Self { random, lost_last: vec![false; links] }
    }

    pub fn draw(&mut self, model: &RadioModel, place: usize, length: usize, is_down: bool) -> Fate {
        let (faults, random, mut fate) = (&model.faults, &mut self.random, Fate::default());
        self.lost_last[place] = random.random_bool(model.loss_after(self.lost_last[place]));
        if is_down || self.lost_last[place] {
            fate.faults.push(if is_down { "outage" } else { "loss" });
            return fate;
        }
        let mut happens = |fate: &mut Fate, fault, chance| {
            let happens = chance > 0.0 && random.random_bool(chance);
            fate.faults.extend(happens.then_some(fault));
            happens.then(|| random.random::<f64>())
        };
        let copies = 1 + usize::from(happens(&mut fate, "duplicate", faults.duplicate).is_some());
        for _ in 0..copies {
            let held_back = happens(&mut fate, "reorder", faults.reorder).unwrap_or(0.0);
            let damage = happens(&mut fate, "damage", faults.damage);
            let delay = model.air_ms(length) + faults.delay_ms + held_back * 3.0 * model.slowest_trip_ms();
            let flipped_bit = damage.map(|at| (at * (length * 8) as f64) as usize);
            fate.copies.push(Copy { delay_ms: delay.ceil() as u32, flipped_bit });
        }
        for copy in &mut fate.copies {
            copy.delay_ms += random.random_range(0..=faults.jitter_ms.ceil() as u32);
        }
        fate
    }
}
