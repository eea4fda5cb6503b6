//! Tries every order in which the messages of a case's last tick can be delivered.
//!
//! It walks the graph of the network's states, so orders that lead to the same state are followed once.
//! The sensors are the emulator's own nodes, and its collector judges each state in which the tick can end.

mod board;
mod state;
mod transitions;

use crate::{Case, Symptom, Violation};
use bettinet_emulator::{Audit, Error, settings::ProtocolSettings};
use bettinet_node::{
    BaseStation, Claims, Moment,
    collection::{Collected, CollectionConfig, EventLog},
};
use bettinet_protocol::registry::{Searchable, Visitor};
use bettinet_record::{TickRecord, Verdict};
use bettinet_topology::SensorId;
use rustc_hash::FxHashSet;
use state::State;
use std::{
    hash::Hash,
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
    let search = || protocol.visit(search);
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

impl Visitor for Search<'_> {
    type Output = Result<Explored, Error>;

    fn in_field<P: Checkable>(
        self,
        claims: Claims,
        new_protocol: impl Fn() -> P + Send + Sync + 'static,
    ) -> Self::Output {
        if self.case.settings.sink.is_some() {
            return self.with_base_station(claims, new_protocol, |_, _| EventLog::default());
        }
        Explorer::new(self.case, claims, self.budget, self.interrupt).run(|_| new_protocol(), self.watch)
    }

    fn with_base_station<P: Checkable, B: BaseStation<Report: Hash> + Searchable>(
        self,
        claims: Claims,
        new_protocol: impl Fn() -> P,
        new_base_station: fn(SensorId, u32) -> B,
    ) -> Self::Output {
        let config = self.case.settings.collection_config(&self.case.network, &claims)?;
        let new_collected = |sensor| {
            let base_station =
                (sensor == config.base_station).then(|| new_base_station(sensor, config.sensors));
            Collected::new(new_protocol(), config, base_station)
        };
        let explorer = Explorer::new(self.case, claims, self.budget, self.interrupt);
        Explorer { collection: Some(config), ..explorer }.run(new_collected, self.watch)
    }
}

struct Explorer<'a, P: Checkable> {
    case: &'a Case,
    claims: Claims,
    collection: Option<CollectionConfig>,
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
            collection: None,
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
                    if !matches!(record.verdict, Verdict::Ok | Verdict::Partial | Verdict::Unchecked) {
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
        let mut audit = Audit::new(Arc::clone(&self.case.network), self.claims.clone(), self.collection);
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
