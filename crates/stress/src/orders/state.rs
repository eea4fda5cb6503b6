//! The whole network between two deliveries.

use super::machine::{Checkable, InputId, Machine, SensorState};
use bettinet_emulator::Testimony;
use bettinet_protocol::Moment;

/// Most messages of a flood do nothing when they come, and each would double the number of states.
/// So an input that would do nothing now is not delivered but marked as spent: it may have come already.
/// It stays, in case it would do something later. No order is lost, and none is made up.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    moment: Moment,
    sensors: Vec<SensorState>,
    /// Inputs on their way, sorted, each with whether it is spent.
    waiting: Vec<(InputId, bool)>,
}

impl State {
    pub fn unbooted<P: Checkable>(blank: &P, machine: &mut Machine<P>) -> Self {
        let sensors = vec![machine.unbooted(blank.clone()); machine.case.sensors()];
        Self { moment: Moment::default(), sensors, waiting: Vec::new() }
    }

    pub fn may_be_quiet(&self) -> bool {
        self.waiting.iter().all(|&(_, is_spent)| is_spent)
    }

    /// The next slot of this tick for which a sensor has set an alarm.
    pub fn next_slot<P: Checkable>(&self, machine: &Machine<P>) -> Option<Moment> {
        let first = self.sensors.iter().filter_map(|&sensor| machine.alarm(sensor)).min();
        first.filter(|alarm| alarm.tick == self.moment.tick)
    }

    /// The start of a later slot, with a call on its way to each sensor that is due or flips.
    pub fn at<P: Checkable>(&self, moment: Moment, machine: &mut Machine<P>) -> Self {
        let flips = if moment.slot == 0 { machine.case.sample(moment.tick).flips } else { Vec::new() };
        let mut waiting = Vec::new();
        for (id, &sensor) in (0..).zip(&self.sensors) {
            if flips.contains(&id) || machine.alarm(sensor).is_some_and(|alarm| alarm <= moment) {
                waiting.push((machine.call(id, moment), false));
            }
        }
        waiting.sort_unstable();
        Self { moment, sensors: self.sensors.clone(), waiting }
    }

    fn is_idle<P: Checkable>(&self, input: InputId, machine: &mut Machine<P>) -> bool {
        let before = self.sensors[machine.recipient(input)];
        let step = machine.step(before, input);
        step.after == before && step.sends.is_empty()
    }

    /// Each state that one delivery can lead to.
    pub fn deliveries<P: Checkable>(&self, machine: &mut Machine<P>) -> Vec<(Option<InputId>, Self)> {
        let mut states = Vec::new();
        for (place, &(input, _)) in self.waiting.iter().enumerate() {
            if self.is_idle(input, machine) {
                continue;
            }
            let (mut next, to) = (self.clone(), machine.recipient(input));
            let step = machine.step(self.sensors[to], input);
            next.sensors[to] = step.after;
            next.waiting.remove(place);
            next.waiting.extend(step.sends.iter().map(|&sent| (sent, false)));
            for place in 0..next.waiting.len() {
                let (input, is_spent) = next.waiting[place];
                next.waiting[place].1 = is_spent || next.is_idle(input, machine);
            }
            next.waiting.sort_unstable();
            states.push((Some(input), next));
        }
        states
    }

    pub fn testimony<P: Checkable>(&self, machine: &Machine<P>) -> Vec<Testimony> {
        self.sensors.iter().map(|&sensor| machine.testimony(sensor, self.moment.tick)).collect()
    }
}
