//! The whole network between two deliveries.

use super::transitions::{Checkable, InputId, SensorState, Transitions};
use bettinet_emulator::NodeReport;
use bettinet_node::Moment;
use bettinet_topology::SensorId;

/// Most messages of a flood do nothing when they come, and each would double the number of states.
/// So an input that would do nothing now is not delivered but marked: it may have come already.
/// It stays, in case it would do something later. No order is lost, and none is made up.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    moment: Moment,
    sensors: Vec<SensorState>,
    /// Inputs on their way, sorted, each with whether it may have come already.
    waiting: Vec<(InputId, bool)>,
}

impl State {
    pub fn unbooted<P: Checkable>(
        new_protocol: impl Fn(SensorId) -> P,
        transitions: &mut Transitions<P>,
    ) -> Self {
        let ids = transitions.case.network.mesh.sensors();
        let sensors = ids.map(|id| transitions.unbooted(new_protocol(id))).collect();
        Self { moment: Moment::default(), sensors, waiting: Vec::new() }
    }

    pub fn may_be_quiet(&self) -> bool {
        self.waiting.iter().all(|&(_, may_have_arrived)| may_have_arrived)
    }

    /// The next slot of this tick for which a sensor has set an alarm.
    pub fn next_slot<P: Checkable>(&self, transitions: &Transitions<P>) -> Option<Moment> {
        let first = self.sensors.iter().filter_map(|&sensor| transitions.alarm(sensor)).min();
        first.filter(|alarm| alarm.tick == self.moment.tick)
    }

    /// The start of a later slot, with a call on its way to each sensor that is due or flips.
    pub fn at<P: Checkable>(&self, moment: Moment, transitions: &mut Transitions<P>) -> Self {
        let flips = if moment.slot == 0 { transitions.case.sample(moment.tick).flips } else { Vec::new() };
        let mut waiting = Vec::new();
        for (id, &sensor) in (0..).zip(&self.sensors) {
            if flips.contains(&id) || transitions.alarm(sensor).is_some_and(|alarm| alarm <= moment) {
                waiting.push((transitions.call(id, moment), false));
            }
        }
        waiting.sort_unstable();
        Self { moment, sensors: self.sensors.clone(), waiting }
    }

    fn is_idle<P: Checkable>(&self, input: InputId, transitions: &mut Transitions<P>) -> bool {
        let before = self.sensors[transitions.recipient(input)];
        let step = transitions.step(before, input);
        step.after == before && step.sends.is_empty()
    }

    /// Each state that one delivery can lead to.
    pub fn deliveries<P: Checkable>(&self, transitions: &mut Transitions<P>) -> Vec<(Option<InputId>, Self)> {
        let mut states = Vec::new();
        for (index, &(input, _)) in self.waiting.iter().enumerate() {
            if self.is_idle(input, transitions) {
                continue;
            }
            let mut next = self.clone();
            let to = transitions.recipient(input);
            let step = transitions.step(self.sensors[to], input);
            next.sensors[to] = step.after;
            next.waiting.remove(index);
            next.waiting.extend(step.sends.iter().map(|&sent| (sent, false)));
            for index in 0..next.waiting.len() {
                let (input, may_have_arrived) = next.waiting[index];
                next.waiting[index].1 = may_have_arrived || next.is_idle(input, transitions);
            }
            next.waiting.sort_unstable();
            states.push((Some(input), next));
        }
        states
    }

    pub fn report<P: Checkable>(&self, transitions: &Transitions<P>) -> Vec<NodeReport> {
        self.sensors.iter().map(|&sensor| transitions.report(sensor, self.moment.tick)).collect()
    }
}
