//! One sensor's steps. Sensors' states and inputs are numbered, and each step is worked out once.

use super::board::{SearchBoard, Told};
use crate::Case;
use bettinet_emulator::NodeReport;
use bettinet_node::{Moment, Node, Protocol, codec, link::PacketView};
use bettinet_protocol::registry::Searchable;
use bettinet_topology::{Embedding, SensorId};
use rustc_hash::FxHashMap;
use std::{hash::Hash, rc::Rc};

/// A protocol whose states can be copied and compared.
pub trait Checkable: Protocol + Searchable {}
impl<P: Protocol + Searchable> Checkable for P {}

pub type SensorState = u32;
pub type InputId = u32;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Sensor<P> {
    node: Node<P>,
    /// In the node's present tick.
    told: Told,
}

#[derive(PartialEq, Eq, Hash)]
enum Input {
    /// The call that tells a sensor of a new slot.
    Slot {
        to: SensorId,
        moment: Moment,
    },
    Frame {
        from: SensorId,
        to: SensorId,
        bytes: Vec<u8>,
    },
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

impl Input {
    fn recipient(&self) -> SensorId {
        let (Self::Slot { to, .. } | Self::Frame { to, .. }) = *self;
        to
    }

    fn tick(&self) -> u32 {
        match self {
            Self::Slot { moment, .. } => moment.tick,
            Self::Frame { bytes, .. } => PacketView::parse(bytes).map_or(0, |packet| packet.sent.tick),
        }
    }
}

/// What one input does to a sensor.
pub struct Step {
    pub after: SensorState,
    pub sends: Vec<InputId>,
}

pub struct Transitions<'a, P: Checkable> {
    pub case: &'a Case,
    embedding: Option<Embedding>,
    sensors: Interner<Sensor<P>>,
    inputs: Interner<Input>,
    steps: FxHashMap<(SensorState, InputId), Step>,
}

impl<'a, P: Checkable> Transitions<'a, P> {
    pub fn new(case: &'a Case) -> Self {
        let embedding = Embedding::of(&case.network.mesh);
        Self {
            case,
            embedding,
            sensors: Interner::new(),
            inputs: Interner::new(),
            steps: FxHashMap::default(),
        }
    }

    pub fn unbooted(&mut self, protocol: P) -> SensorState {
        self.sensors.number(Sensor { node: Node::new(protocol), told: Told::default() })
    }

    pub fn call(&mut self, to: SensorId, moment: Moment) -> InputId {
        self.inputs.number(Input::Slot { to, moment })
    }

    pub fn recipient(&self, input: InputId) -> usize {
        self.inputs.get(input).recipient() as usize
    }

    /// One that has yet to boot is due at once.
    pub fn alarm(&self, sensor: SensorState) -> Option<Moment> {
        let node = &self.sensors.get(sensor).node;
        if node.now().is_some() { node.alarm() } else { Some(Moment::default()) }
    }

    pub fn report(&self, sensor: SensorState, tick: u32) -> NodeReport {
        let Sensor { node, told } = self.sensors.get(sensor);
        let has_woken = node.now().is_some_and(|now| now.tick == tick);
        let Told { events, complaints } = if has_woken { told.clone() } else { Told::default() };
        let protocol = node.protocol();
        NodeReport {
            held: protocol.held(),
            sink_view: protocol.sink_view(),
            waiting_for: protocol.waiting_for(),
            events,
            complaints,
        }
    }

    pub fn describe(&self, input: InputId) -> String {
        match self.inputs.get(input) {
            Input::Slot { to, moment } => format!("{to} begins slot {}", moment.slot),
            Input::Frame { from, to, bytes } => {
                let whole = PacketView::parse(bytes).filter(|packet| packet.fragments == 1);
                match whole.and_then(|packet| codec::decode::<P::Message>(packet.body)) {
                    Some((message, _)) => format!("{from} to {to}: {}", serde_json::json!(message)),
                    None => format!("{from} to {to}: a fragment"),
                }
            }
        }
    }

    pub fn step(&mut self, before: SensorState, input: InputId) -> &Step {
        let Self { case, embedding, sensors, inputs, steps } = self;
        steps.entry((before, input)).or_insert_with(|| {
            let input = inputs.get(input);
            let id = input.recipient();
            let Sensor { mut node, told } = sensors.get(before).clone();
            let is_same_tick = node.now().is_some_and(|now| now.tick == input.tick());
            let mut board = SearchBoard {
                id,
                case,
                embedding: embedding.as_ref(),
                tick: input.tick(),
                told: if is_same_tick { told } else { Told::default() },
                frames: Vec::new(),
            };
            match *input {
                Input::Slot { moment, .. } => node.begin_slot(moment, 0, &mut board),
                Input::Frame { from, ref bytes, .. } => node.handle_frame(from, 0, bytes, 0, &mut board),
            }
            let frames = board.frames.into_iter().map(|(to, bytes)| Input::Frame { from: id, to, bytes });
            Step {
                sends: frames.map(|frame| inputs.number(frame)).collect(),
                after: sensors.number(Sensor { node, told: board.told }),
            }
        })
    }
}
