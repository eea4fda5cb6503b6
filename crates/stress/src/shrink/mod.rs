//! Cuts a failure down: ticks, sensors, flips and faults until none can go, and then the delivery order.
//!
//! On the simulator a case that fails once fails always. On actors it fails only in some runs, and most steps
//! make that rarer, so there a step is kept only if the failure stays about as likely as it was.

mod steps;

use crate::{
    Case, Counterexample, Symptom, Violation,
    generate::{ORDERS, normalise_engine},
};
use bettinet_emulator::settings::Engine;
use std::time::{Duration, Instant};
use tokio_util::sync::CancellationToken;

/// A smaller case meets other delivery orders, so one right run of it proves little. The smaller it
/// has become, the more runs of each step are affordable: these many, up to this many sensors.
const TRIES_PER_STEP: [(u64, usize); 3] = [(1, usize::MAX), (8, usize::MAX), (64, 12)];
const TRIES_ON_SIMULATOR: u64 = 300;
/// The replays that measure how often a case fails. The simulator only needs to show that it repeats.
const REPLAYS_ON_ACTORS: u32 = 200;
const REPLAYS_ON_SIMULATOR: u32 = 10;
/// A step must fail this often in the runs in which the first case would be expected to fail ten times.
const FAILURES_IN_TEN: u32 = 8;

/// How often a case failed when it was run again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Recurrence {
    pub failures: u32,
    pub replays: u32,
}

impl Recurrence {
    fn rate(self) -> f64 {
        f64::from(self.failures) / f64::from(self.replays.max(1))
    }
}

pub struct ShrinkResult {
    pub counterexample: Counterexample,
    /// It failed again. If not, it is the case as it was first seen.
    pub recurs: bool,
    /// Of the case in this result.
    pub recurrence: Recurrence,
    /// No further step was left to try when the shrinking ended.
    pub is_minimal: bool,
}

/// What a smaller case must do to be kept.
#[derive(Clone, Copy)]
enum Criterion {
    /// Fail in one of this many delivery orders.
    FailsInSomeOrder(u64),
    /// Fail in about this share of its runs.
    FailsAsOften(f64),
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
        return ShrinkResult {
            counterexample,
            recurs: false,
            recurrence: Recurrence::default(),
            is_minimal: false,
        };
    }
    let began = Instant::now();
    let mut simulated = counterexample.case.script();
    simulated.settings.engine.kind = Engine::Sim;
    normalise_engine(&mut simulated.settings.engine);
    let mut shrinker =
        Shrinker { best: counterexample, seeds_used: 0, deadline: began + time / 4, interrupt };
    let is_simulated = shrinker.fails_in_some_order(&simulated, TRIES_ON_SIMULATOR);
    let first = shrinker.best.clone();
    let first_recurrence = shrinker.measure(time / 10);
    if !is_simulated && first_recurrence.failures == 0 {
        return ShrinkResult {
            counterexample: first,
            recurs: false,
            recurrence: first_recurrence,
            is_minimal: false,
        };
    }

    shrinker.best.deliveries.clear();
    shrinker.deadline = began + time.mul_f64(0.9);
    if is_simulated && first_recurrence.failures == first_recurrence.replays {
        for (tries, most_sensors) in TRIES_PER_STEP {
            if shrinker.best.case.sensors() <= most_sensors {
                shrinker.take_all_steps(Criterion::FailsInSomeOrder(tries));
            }
        }
        shrinker.simplify_order();
    } else if first_recurrence.failures > 0 {
        shrinker.take_all_steps(Criterion::FailsAsOften(first_recurrence.rate()));
    }
    let is_minimal = !shrinker.must_stop();
    let recurrence = shrinker.measure(time / 10);
    // Among hundreds of steps, one that makes the failure rare may pass by luck.
    if recurrence.replays > 0 && recurrence.rate() < first_recurrence.rate() / 2.0 {
        return ShrinkResult {
            counterexample: first,
            recurs: true,
            recurrence: first_recurrence,
            is_minimal: false,
        };
    }
    ShrinkResult { counterexample: shrinker.best, recurs: true, recurrence, is_minimal }
}

impl Shrinker<'_> {
    fn must_stop(&self) -> bool {
        self.interrupt.is_cancelled() || Instant::now() > self.deadline
    }

    /// Runs a case. If it fails in the same way as the best so far, returns it as it ran.
    fn run(&self, mut case: Case) -> Option<(Case, Violation)> {
        if self.must_stop() || case.settings.validate_on(&case.network).is_err() {
            return None;
        }
        let violation = case.run(&self.best.candidate.firmware, self.interrupt, &mut |_| {}).ok()??;
        (violation.symptom == self.best.violation.symptom).then_some((case, violation))
    }

    fn keep(&mut self, (case, violation): (Case, Violation)) {
        self.best.case = case;
        self.best.violation = violation;
    }

    /// Replays the best case, for about `time` at most.
    fn measure(&mut self, time: Duration) -> Recurrence {
        let end = Instant::now() + time;
        // No replay may be refused for lack of time, since it would count as one that passed.
        self.deadline = end + time;
        let case = self.best.case.script();
        let wanted =
            if case.settings.engine.kind == Engine::Sim { REPLAYS_ON_SIMULATOR } else { REPLAYS_ON_ACTORS };
        let mut recurrence = Recurrence::default();
        while recurrence.replays < wanted && Instant::now() < end {
            let has_failed = self.run(case.clone()).is_some();
            if self.interrupt.is_cancelled() {
                break;
            }
            recurrence.replays += 1;
            recurrence.failures += u32::from(has_failed);
        }
        recurrence
    }

    fn take_all_steps(&mut self, criterion: Criterion) {
        let mut has_shrunk = true;
        while has_shrunk {
            has_shrunk = false;
            for step in steps::ALL {
                has_shrunk |= self.take_steps(step, criterion);
            }
        }
    }

    /// Takes every step of this kind that keeps the failure, and says whether there was one.
    fn take_steps(&mut self, step: steps::Step, criterion: Criterion) -> bool {
        let mut next = 0;
        let mut has_shrunk = false;
        'steps: while !self.must_stop() {
            let case = self.best.case.script();
            for (index, smaller) in step(&case).enumerate().skip(next) {
                let is_kept = match criterion {
                    Criterion::FailsInSomeOrder(tries) => self.fails_in_some_order(&smaller, tries),
                    Criterion::FailsAsOften(rate) => self.fails_as_often(&smaller, rate),
                };
                has_shrunk |= is_kept;
                if is_kept || self.must_stop() {
                    next = index;
                    continue 'steps;
                }
            }
            break;
        }
        has_shrunk
    }

    /// Tries a case for the simulator as it is and then in other orders, and keeps the first run that fails.
    fn fails_in_some_order(&mut self, case: &Case, tries: u64) -> bool {
        for turn in 0..tries {
            if self.must_stop() {
                break;
            }
            let mut case = case.clone();
            if turn > 0 {
                self.seeds_used += 1;
                // The first two orders draw nothing, so once is enough for them.
                let order = if turn <= 2 { turn - 1 } else { 2 + turn % 3 };
                case.settings.engine.order = ORDERS[order as usize].0;
                case.settings.seed = self.seeds_used;
            }
            if let Some(failure) = self.run(case) {
                self.keep(failure);
                return true;
            }
        }
        false
    }

    /// Keeps the case if it passes the test twice. One that fails a third as often does so once in 2,500.
    fn fails_as_often(&mut self, case: &Case, rate: f64) -> bool {
        let Some(failure) = self.fails_often(case, rate).and_then(|_| self.fails_often(case, rate)) else {
            return false;
        };
        self.keep(failure);
        true
    }

    fn fails_often(&self, case: &Case, rate: f64) -> Option<(Case, Violation)> {
        let runs = (10.0 / rate).ceil() as u32;
        let mut failures = 0;
        for run in 1..=runs {
            if let Some(failure) = self.run(case.clone()) {
                failures += 1;
                if failures == FAILURES_IN_TEN {
                    return Some(failure);
                }
            }
            // Most steps remove the failure altogether, which shows early.
            if self.must_stop() || (failures == 0 && run * 3 >= runs) {
                break;
            }
        }
        None
    }

    fn simplify_order(&mut self) {
        let case = self.best.case.script();
        for (order, _) in ORDERS {
            for seed in 1..=20 {
                let mut plainer = case.clone();
                plainer.settings.engine.order = order;
                plainer.settings.seed = seed;
                if let Some(failure) = self.run(plainer) {
                    return self.keep(failure);
                }
            }
        }
    }
}
