//! One sensor's steps. Sensors' states and inputs are numbered, and each step is worked out once.

use crate::Case;
use bettinet_emulator::NodeReport;
use bettinet_protocol::{Context, Event, Host, Moment, Protocol, Recipients};
use bettinet_topology::SensorId;
use rustc_hash::FxHashMap;
use std::{hash::Hash, rc::Rc};

/// A protocol whose states can be copied and compared.
pub trait Checkable: Protocol<Message: Hash + Eq> + Clone + Hash + Eq {}
impl<P: Protocol<Message: Hash + Eq> + Clone + Hash + Eq> Checkable for P {}

pub type SensorState = u32;
pub type InputId = u32;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Sensor<P> {
    protocol: P,
    /// `None` until it has booted.
    now: Option<Moment>,
    /// What it has reported in the tick of `now`.
    events: Vec<Event>,
    complaints: Vec<String>,
}

/// A message and its sender, or without one the call that tells a sensor of a new slot.
#[derive(PartialEq, Eq, Hash)]
struct Input<M> {
    to: SensorId,
    sent: Moment,
    message: Option<(SensorId, M)>,
}

struct Interner<T> {
    values: Vec<Rc<T>>,
    numbers: FxHashMap<Rc<T>, u32>,
}

impl<T: Hash + Eq> Interner<T> {
    fn new() -> Self {
        Self { values: Vec::new(), numbers: FxHashMap::default() }
    }

    fn number(&mut self, value: T) -> u32 {
        *self.numbers.entry(Rc::new(value)).or_insert_with_key(|value| {
            self.values.push(Rc::clone(value));
            self.values.len() as u32 - 1
        })
    }

    fn get(&self, number: u32) -> &T {
        &self.values[number as usize]
    }
}

/// What one input does to a sensor.
pub struct Step {
    pub after: SensorState,
    pub sends: Vec<InputId>,
}

pub struct Transitions<'a, P: Checkable> {
    pub case: &'a Case,
    sensors: Interner<Sensor<P>>,
    inputs: Interner<Input<P::Message>>,
    steps: FxHashMap<(SensorState, InputId), Step>,
}

impl<'a, P: Checkable> Transitions<'a, P> {
    pub fn new(case: &'a Case) -> Self {
        Self { case, sensors: Interner::new(), inputs: Interner::new(), steps: FxHashMap::default() }
    }

    pub fn unbooted(&mut self, protocol: P) -> SensorState {
        self.sensors.number(Sensor { protocol, now: None, events: Vec::new(), complaints: Vec::new() })
    }

    pub fn call(&mut self, to: SensorId, moment: Moment) -> InputId {
        self.inputs.number(Input { to, sent: moment, message: None })
    }

    pub fn recipient(&self, input: InputId) -> usize {
        self.inputs.get(input).to as usize
    }

    pub fn alarm(&self, sensor: SensorState) -> Option<Moment> {
        let Sensor { protocol, now, .. } = self.sensors.get(sensor);
        now.map_or(Some(Moment::default()), |now| protocol.alarm(now).filter(|&alarm| alarm > now))
    }

    pub fn report(&self, sensor: SensorState, tick: u32) -> NodeReport {
        let sensor = self.sensors.get(sensor);
        let has_woken = sensor.now.is_some_and(|now| now.tick == tick);
        NodeReport {
            held: sensor.protocol.held(),
            knowledge: sensor.protocol.knowledge(),
            waiting_for: sensor.protocol.waiting_for(),
            events: if has_woken { sensor.events.clone() } else { Vec::new() },
            complaints: if has_woken { sensor.complaints.clone() } else { Vec::new() },
        }
    }

    pub fn describe(&self, input: InputId) -> String {
        let Input { to, sent, message } = self.inputs.get(input);
        match message {
            Some((from, message)) => format!("{from} to {to}: {}", serde_json::json!(message)),
            None => format!("{to} begins slot {}", sent.slot),
        }
    }

    pub fn step(&mut self, before: SensorState, input: InputId) -> &Step {
        let Self { case, sensors, inputs, steps } = self;
        steps.entry((before, input)).or_insert_with(|| {
            let Input { to: id, sent, ref message } = *inputs.get(input);
            let Sensor { mut protocol, now, events, complaints } = sensors.get(before).clone();
            let neighbours = case.network.mesh.neighbours(id);
            let mut host =
                StepHost { id, neighbours, now: now.unwrap_or(sent), events, complaints, sends: Vec::new() };
            if now.is_none() {
                protocol.boot(&mut host.context());
            }
            host.advance(&mut protocol, sent, case.readings_at(sent.tick)[id as usize]);
            if let Some((from, message)) = message.clone() {
                protocol.receive(from, message, &mut host.context());
            }
            let StepHost { now, events, complaints, sends, .. } = host;
            Step {
                after: sensors.number(Sensor { protocol, now: Some(now), events, complaints }),
                sends: sends.into_iter().map(|input| inputs.number(input)).collect(),
            }
        })
    }
}

/// Hosts a protocol for one step, on the terms of [`Protocol`].
struct StepHost<'a, M> {
    id: SensorId,
    neighbours: &'a [SensorId],
    now: Moment,
    events: Vec<Event>,
    complaints: Vec<String>,
    sends: Vec<Input<M>>,
}

impl<M: Clone> StepHost<'_, M> {
    /// A slot is quiet before the next begins, so a message is always taken at the moment of its sending.
    fn context(&mut self) -> Context<'_, M> {
        Context::new(self.id, self.neighbours, [self.now; 2], self)
    }

    fn advance(&mut self, protocol: &mut impl Protocol<Message = M>, to: Moment, reading: bool) {
        if to.tick > self.now.tick {
            self.now = Moment::start_of(to.tick);
            self.events = Vec::new();
            self.complaints = Vec::new();
            protocol.sample(reading, &mut self.context());
        }
        while let Some(due) = protocol.alarm(self.now).filter(|&due| self.now < due && due <= to) {
            self.now = due;
            protocol.wake(&mut self.context());
        }
        self.now = to;
    }
}

impl<M: Clone> Host<M> for StepHost<'_, M> {
    fn send(&mut self, to: Recipients, message: &M) {
        let recipients = if let Recipients::These(these) = to { these } else { self.neighbours };
        let input = |&to| Input { to, sent: self.now, message: Some((self.id, message.clone())) };
        self.sends.extend(recipients.iter().map(input));
    }

    fn event(&mut self, event: Event) {
        self.events.push(event);
    }

    fn count(&mut self, _counter: &'static str) {}

    fn complain(&mut self, complaint: String) {
        self.complaints.push(complaint);
    }
}
