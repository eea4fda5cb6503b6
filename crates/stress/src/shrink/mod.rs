//! Cuts a failure down: ticks, sensors, flips and faults until none can go, and then the delivery order.

mod steps;

use crate::{
    Case, Counterexample, Symptom,
    generate::{ORDERS, normalise_engine},
};
use bettinet_emulator::settings::Engine;
use std::time::{Duration, Instant};
use tokio_util::sync::CancellationToken;

/// A smaller case meets other delivery orders, so one right run of it proves little. The smaller it
/// has become, the more runs of each step are affordable: these many, up to this many sensors.
const TRIES_PER_STEP: [(u64, usize); 3] = [(1, usize::MAX), (8, usize::MAX), (64, 12)];
const TRIES_TO_RECUR: u64 = 300;

pub struct ShrinkResult {
    pub counterexample: Counterexample,
    /// It failed again. If not, it is the case as it was first seen.
    pub recurs: bool,
    /// No further step was left to try when the shrinking ended.
    pub is_minimal: bool,
}

struct Shrinker<'a> {
    best: Counterexample,
    /// Each try gets a new seed, or steps that are alike would all miss alike.
    seeds_used: u64,
    deadline: Instant,
    interrupt: &'a CancellationToken,
}

/// The result has the same symptom, and runs on the simulator if the failure can be had there.
pub fn shrink(counterexample: Counterexample, time: Duration, interrupt: &CancellationToken) -> ShrinkResult {
    // Running a stuck case again might never return.
    if counterexample.violation.symptom == Symptom::Stuck {
        return ShrinkResult { counterexample, recurs: false, is_minimal: false };
    }
    let seen = counterexample.case.script();
    let mut shrinker =
        Shrinker { best: counterexample, seeds_used: 0, deadline: Instant::now() + time, interrupt };
    let mut simulated = seen.clone();
    simulated.settings.engine.kind = Engine::Sim;
    normalise_engine(&mut simulated.settings.engine);
    let recurs = shrinker.attempt(&simulated, TRIES_TO_RECUR)
        || (seen.settings.engine.kind == Engine::Actors && shrinker.attempt(&seen, TRIES_TO_RECUR));
    if recurs {
        shrinker.best.deliveries.clear();
        for (tries, most_sensors) in TRIES_PER_STEP {
            while shrinker.best.case.sensors() <= most_sensors
                && steps::ALL.iter().filter(|&&step| shrinker.exhaust(step, tries)).count() > 0
            {}
        }
        shrinker.simplify_order();
    }
    ShrinkResult { recurs, is_minimal: recurs && !shrinker.must_stop(), counterexample: shrinker.best }
}

impl Shrinker<'_> {
    fn must_stop(&self) -> bool {
        self.interrupt.is_cancelled() || Instant::now() > self.deadline
    }

    /// Takes every step of this kind that keeps the failure, and says whether there was one.
    fn exhaust(&mut self, step: steps::Step, tries: u64) -> bool {
        let mut next = 0;
        let mut has_shrunk = false;
        loop {
            let case = self.best.case.script();
            let mut smaller = step(&case).enumerate().skip(next);
            let taken = smaller.find(|(_, smaller)| self.must_stop() || self.attempt(smaller, tries));
            match taken.filter(|_| !self.must_stop()) {
                Some((index, _)) => {
                    next = index;
                    has_shrunk = true;
                }
                None => return has_shrunk,
            }
        }
    }

    /// Tries the case as it is and then in other orders, and keeps it if it fails in the same way.
    fn attempt(&mut self, case: &Case, tries: u64) -> bool {
        (0..tries).any(|turn| {
            let mut case = case.clone();
            if turn > 0 && case.settings.engine.kind == Engine::Sim {
                self.seeds_used += 1;
                // The first two orders draw nothing, so once is enough for them.
                let order = if turn <= 2 { turn - 1 } else { 2 + turn % 3 };
                case.settings.engine.order = ORDERS[order as usize].0;
                case.settings.seed = self.seeds_used;
            }
            self.keep_if_failing(case)
        })
    }

    fn keep_if_failing(&mut self, mut case: Case) -> bool {
        if self.must_stop() || case.settings.validate_on(&case.network).is_err() {
            return false;
        }
        let violation = case.run(&self.best.candidate.firmware, self.interrupt, &mut |_| {}).ok().flatten();
        let Some(violation) = violation.filter(|violation| violation.symptom == self.best.violation.symptom)
        else {
            return false;
        };
        self.best.case = case;
        self.best.violation = violation;
        true
    }

    fn simplify_order(&mut self) {
        let case = self.best.case.script();
        let mut plainest_first =
            ORDERS.iter().flat_map(|&(order, _)| (1..=20).map(move |seed| (order, seed)));
        if case.settings.engine.kind == Engine::Sim {
            plainest_first.any(|(order, seed)| {
                let mut plainer = case.clone();
                plainer.settings.engine.order = order;
                plainer.settings.seed = seed;
                self.keep_if_failing(plainer)
            });
        }
    }
}
