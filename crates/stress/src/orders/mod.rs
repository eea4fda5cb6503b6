//! Tries every order in which the messages of a case's last tick can be delivered.
//!
//! It walks the graph of the network's states, so orders that lead to the same state are followed once.
//! The emulator's own collector judges each state in which the tick can end.

mod state;
mod transitions;

use crate::{Case, Symptom, Violation};
use bettinet_emulator::{
    Audit, Error,
    settings::{ProtocolName, ProtocolSettings},
};
use bettinet_protocol::{
    Census, Central, Claims, Contour, Moment, Paper,
    collection::{Collected, Plan},
};
use bettinet_record::{TickRecord, Verdict};
use bettinet_topology::{Embedding, SensorId};
use rustc_hash::FxHashSet;
use state::State;
use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};
use tokio_util::sync::CancellationToken;
use transitions::{Checkable, Transitions};

#[derive(Default)]
pub struct Explored {
    pub violation: Option<Violation>,
    /// What led to it.
    pub deliveries: Vec<String>,
    pub states: usize,
    /// The budget of states ran out.
    pub is_unfinished: bool,
}

/// `watch` sees one outcome of each tick.
pub fn explore(
    case: &Case,
    protocol: &ProtocolSettings,
    budget: usize,
    interrupt: &CancellationToken,
    watch: &mut dyn FnMut(&TickRecord),
) -> Result<Explored, Error> {
    let search = Search { case, budget, interrupt, watch };
    let search = || match protocol.name {
        ProtocolName::Paper => {
            let options = protocol.paper_options();
            search.run(protocol, options.claims(), |_| Paper::new(options))
        }
        ProtocolName::Central => {
            search.run(protocol, Central::claims(), |_| Central::new(protocol.every_reading))
        }
        ProtocolName::Contour => {
            let embedding = Embedding::of(&case.network.mesh);
            let order_of = |sensor| embedding.as_ref().map(|embedding| embedding.cyclic_order(sensor));
            search.run(protocol, Contour::claims(), |sensor| Contour::new(order_of(sensor)))
        }
        _ => search.run(protocol, Census::claims(), |_| Census::default()),
    };
    catch_unwind(AssertUnwindSafe(search)).unwrap_or_else(|_| {
        let problems = vec!["a sensor panicked in some delivery order".into()];
        let violation =
            Some(Violation { tick: case.readings.len() as u32, symptom: Symptom::Panic, problems });
        Ok(Explored { violation, ..Explored::default() })
    })
}

struct Search<'a> {
    case: &'a Case,
    budget: usize,
    interrupt: &'a CancellationToken,
    watch: &'a mut dyn FnMut(&TickRecord),
}

impl Search<'_> {
    /// Puts the collection layer under the protocol if the case has a base station.
    fn run<P: Checkable>(
        self,
        protocol: &ProtocolSettings,
        claims: Claims,
        new_protocol: impl Fn(SensorId) -> P,
    ) -> Result<Explored, Error> {
        let Self { case, budget, interrupt, watch } = self;
        if case.settings.sink.is_none() {
            return Explorer::new(case, claims, budget, interrupt).run(new_protocol, watch);
        }
        let plan = case.settings.collection_plan(&case.network, protocol.payload(), &claims)?;
        let explorer = Explorer::new(case, claims.with_collection(), budget, interrupt);
        Explorer { plan: Some(plan), ..explorer }
            .run(|sensor| Collected::new(new_protocol(sensor), plan), watch)
    }
}

struct Explorer<'a, P: Checkable> {
    case: &'a Case,
    claims: Claims,
    plan: Option<Plan>,
    budget: usize,
    interrupt: &'a CancellationToken,
    transitions: Transitions<'a, P>,
    /// How the earlier ticks ended.
    history: Vec<State>,
    explored: Explored,
}

impl<'a, P: Checkable> Explorer<'a, P> {
    fn new(case: &'a Case, claims: Claims, budget: usize, interrupt: &'a CancellationToken) -> Self {
        let transitions = Transitions::new(case);
        Self {
            case,
            claims,
            plan: None,
            budget,
            interrupt,
            transitions,
            history: Vec::new(),
            explored: Explored::default(),
        }
    }

    fn run(
        mut self,
        new_protocol: impl Fn(SensorId) -> P,
        watch: &mut dyn FnMut(&TickRecord),
    ) -> Result<Explored, Error> {
        let mut state = State::unbooted(new_protocol, &mut self.transitions);
        let last = self.case.readings.len() as u32;
        for tick in 0..=last {
            let start = state.at(Moment::start_of(tick), &mut self.transitions);
            let Some((end, record)) = self.search(start, tick == last)? else { break };
            if tick > 0 {
                watch(&record);
            }
            self.history.push(end.clone());
            state = end;
        }
        Ok(self.explored)
    }

    /// Returns one right end of the tick, unless there is a wrong one or the budget runs out.
    fn search(&mut self, start: State, in_every_order: bool) -> Result<Option<(State, TickRecord)>, Error> {
        let mut seen = FxHashSet::default();
        let mut path = Vec::new();
        let mut end = None;
        let mut stack = vec![(start, 0, None)];
        while let Some((state, depth, delivered)) = stack.pop() {
            if self.interrupt.is_cancelled() {
                return Err(Error::Interrupted);
            }
            self.explored.states += 1;
            if seen.len() > self.budget {
                self.explored.is_unfinished = true;
                return Ok(None);
            }
            path.truncate(depth);
            path.extend(delivered);
            let mut next = state.deliveries(&mut self.transitions);
            if state.may_be_quiet() {
                if let Some(moment) = state.next_slot(&self.transitions) {
                    next.push((None, state.at(moment, &mut self.transitions)));
                } else {
                    let record = self.judge(&state);
                    if !matches!(record.verdict, Verdict::Ok | Verdict::Partial) {
                        self.explored.deliveries =
                            path.iter().map(|&input| self.transitions.describe(input)).collect();
                        let tick = record.tick;
                        let problems = record.problems;
                        self.explored.violation =
                            Some(Violation { tick, symptom: Symptom::Mismatch, problems });
                        return Ok(None);
                    }
                    end = Some((state, record));
                    if !in_every_order {
                        break;
                    }
                }
            }
            next.retain(|(_, state)| seen.insert(state.clone()));
            stack.extend(next.into_iter().map(|(input, state)| (state, path.len(), input)));
        }
        if end.is_none() {
            let problems = vec!["its messages go round for ever, in every order".into()];
            self.explored.violation =
                Some(Violation { tick: self.history.len() as u32, symptom: Symptom::Runaway, problems });
        }
        Ok(end)
    }

    fn judge(&self, end: &State) -> TickRecord {
        let mut audit = Audit::new(Arc::clone(&self.case.network), self.claims.clone(), self.plan);
        let mut check = |tick: usize, state: &State| {
            audit.check(tick as u32, self.case.sample(tick as u32), state.report(&self.transitions))
        };
        for (tick, state) in self.history.iter().enumerate() {
            check(tick, state);
        }
        check(self.history.len(), end)
    }
}

#[cfg(test)]
mod tests;
