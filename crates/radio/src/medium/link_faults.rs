//! The chances of what can go wrong with a frame on one link.

/// The most tries that any link is allowed.
const MAX_TRIES: u32 = 1000;

/// Each share is from 0 to 1. `docs/faults.md` explains them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LinkFaults {
    pub loss: f64,
    /// The mean length of a run of losses, in frames.
    pub burst: f64,
    pub duplicate: f64,
    pub damage: f64,
    pub reorder: f64,
    pub delay_ms: f64,
    pub jitter_ms: f64,
}

impl LinkFaults {
    /// Whether any frame can suffer.
    pub fn any(&self) -> bool {
        self.loss + self.duplicate + self.damage + self.reorder + self.delay_ms + self.jitter_ms > 0.0
    }

    /// The chance that a frame is lost, given the one before it: a Gilbert chain that averages `loss`.
    pub fn loss_after(&self, lost_last: bool) -> f64 {
        let again = (1.0 - 1.0 / self.burst).max(self.loss);
        if lost_last || self.loss == 1.0 { again } else { self.loss * (1.0 - again) / (1.0 - self.loss) }
    }

    /// How many tries a designer who knows the link's quality allows, so that a living neighbour is
    /// given up on with at most this chance. At least three, which outlast any delay.
    pub fn tries_to_fail_below(&self, chance: f64) -> u32 {
        // The chance of having failed so far, by whether the last frame out and back were lost.
        let mut failed = [[0.0, 0.0], [0.0, 1.0]];
        for tries in 1..MAX_TRIES {
            failed = self.after_another_try(failed);
            if failed.as_flattened().iter().sum::<f64>() < chance {
                return tries.max(3);
            }
        }
        MAX_TRIES
    }

    /// The chance that a frame to a living neighbour fails in all the tries that any link is allowed.
    pub fn chance_of_giving_up(&self) -> f64 {
        let share = [1.0 - self.loss, self.loss];
        let mut failed = share.map(|out| share.map(|back| out * back));
        for _ in 0..MAX_TRIES {
            failed = self.after_another_try(failed);
        }
        failed.as_flattened().iter().sum()
    }

    fn after_another_try(&self, failed: [[f64; 2]; 2]) -> [[f64; 2]; 2] {
        let mut next = [[0.0; 2]; 2];
        for (out, back) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let before = failed[out][back];
            let lose_out = self.loss_after(out == 1);
            let lose_back = self.loss_after(back == 1);
            let arrived = before * (1.0 - lose_out) * (1.0 - self.damage);
            next[1][back] += before * lose_out;
            next[0][back] += before * (1.0 - lose_out) * self.damage;
            next[0][1] += arrived * lose_back;
            next[0][0] += arrived * (1.0 - lose_back) * self.damage;
        }
        next
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thousand_tries_all_fail_with_the_chance_that_a_geometric_law_gives() {
        let faults = LinkFaults { loss: 0.95, burst: 1.0, ..LinkFaults::default() };
        assert!((faults.chance_of_giving_up() - 0.9975f64.powi(1000)).abs() < 1e-9);
    }

    #[test]
    fn independent_losses_need_the_tries_that_a_geometric_law_gives() {
        let faults = LinkFaults { loss: 0.5, burst: 1.0, ..LinkFaults::default() };
        // A try fails unless the frame and its acknowledgement both arrive, and 0.75^33 < 1e-4 < 0.75^32.
        assert_eq!(faults.tries_to_fail_below(1e-4), 33);
    }
}
