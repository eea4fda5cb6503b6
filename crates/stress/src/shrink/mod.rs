//! Cuts a failure down: ticks, sensors, flips and faults until none can go, and then the delivery order.

mod steps;

use crate::{
    Case, Failed, Symptom,
    draw::{ORDERS, settle_engine},
};
use bettinet_emulator::settings::Engine;
use std::time::{Duration, Instant};
use tokio_util::sync::CancellationToken;

/// A smaller case meets other delivery orders, so one quiet run of it proves little.
const TRIES_PER_STEP: u64 = 8;
const TRIES_TO_RECUR: u64 = 300;

pub struct Shrunk {
    pub failed: Failed,
    /// It failed again. If not, it is the case as it was first seen.
    pub recurs: bool,
    /// No further step was left to try when the shrinking ended.
    pub is_minimal: bool,
}

struct Shrinker<'a> {
    best: Failed,
    deadline: Instant,
    interrupt: &'a CancellationToken,
}

/// The result has the same symptom, and runs on the simulator if the failure can be had there.
pub fn shrink(failed: Failed, time: Duration, interrupt: &CancellationToken) -> Shrunk {
    // Running a stuck case again might never return.
    if failed.wrong.symptom == Symptom::Stuck {
        return Shrunk { failed, recurs: false, is_minimal: false };
    }
    let seen = failed.case.clone();
    let mut shrinker = Shrinker { best: failed, deadline: Instant::now() + time, interrupt };
    let mut simulated = seen.clone();
    simulated.settings.engine.kind = Engine::Sim;
    settle_engine(&mut simulated.settings.engine);
    let recurs = shrinker.attempt(&simulated, TRIES_TO_RECUR)
        || (seen.settings.engine.kind == Engine::Actors && shrinker.attempt(&seen, TRIES_TO_RECUR));
    if recurs {
        shrinker.best.deliveries.clear();
        while steps::ALL.iter().filter(|&&step| shrinker.exhaust(step)).count() > 0 {}
        shrinker.simplify_order();
    }
    Shrunk { recurs, is_minimal: recurs && !shrinker.must_stop(), failed: shrinker.best }
}

impl Shrinker<'_> {
    fn must_stop(&self) -> bool {
        self.interrupt.is_cancelled() || Instant::now() > self.deadline
    }

    /// Takes every step of this kind that keeps the failure, and says whether there was one.
    fn exhaust(&mut self, step: steps::Step) -> bool {
        let (mut next, mut has_shrunk) = (0, false);
        loop {
            let case = self.best.case.clone();
            let mut smaller = step(&case).enumerate().skip(next);
            let taken =
                smaller.find(|(_, smaller)| self.must_stop() || self.attempt(smaller, TRIES_PER_STEP));
            match taken.filter(|_| !self.must_stop()) {
                Some((place, _)) => (next, has_shrunk) = (place, true),
                None => return has_shrunk,
            }
        }
    }

    /// Tries the case as it is and then in other orders, and keeps it if it fails in the same way.
    fn attempt(&mut self, case: &Case, tries: u64) -> bool {
        (0..tries).any(|turn| {
            let mut case = case.clone();
            if turn > 0 && case.settings.engine.kind == Engine::Sim {
                // The first two orders draw nothing, so once is enough for them.
                let order = if turn <= 2 { turn - 1 } else { 2 + turn % 3 };
                (case.settings.engine.order, case.settings.seed) = (ORDERS[order as usize].0, turn);
            }
            self.keep_if_failing(case)
        })
    }

    fn keep_if_failing(&mut self, mut case: Case) -> bool {
        if self.must_stop() || case.settings.validate_on(&case.network).is_err() {
            return false;
        }
        let (before, ticks) = (&self.best, case.frames.len());
        let wrong = case.run(&before.contender.firmware, self.interrupt, &mut |_| {}).ok().flatten();
        let Some(wrong) = wrong.filter(|wrong| wrong.symptom == before.wrong.symptom) else { return false };
        // Calm ticks may have been added, and a step must not undo another.
        let has_grown = case.frames.len() > ticks && case.frames.len() >= before.case.frames.len();
        if !has_grown {
            (self.best.case, self.best.wrong) = (case, wrong);
        }
        !has_grown
    }

    fn simplify_order(&mut self) {
        let case = self.best.case.clone();
        let mut plainest_first =
            ORDERS.iter().flat_map(|&(order, _)| (1..=20).map(move |seed| (order, seed)));
        if case.settings.engine.kind == Engine::Sim {
            plainest_first.any(|(order, seed)| {
                let mut plainer = case.clone();
                (plainer.settings.engine.order, plainer.settings.seed) = (order, seed);
                self.keep_if_failing(plainer)
            });
        }
    }
}
