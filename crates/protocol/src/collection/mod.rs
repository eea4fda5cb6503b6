//! The collection layer: it learns routes to a base station, and carries reports there.
//!
//! [`Collected`] wraps any [`Protocol`]. `docs/base-station.md` has the argument for its recovery bound.

mod base_station;
mod batch;
mod field_map;
mod layer;
mod message;
mod plan;
mod queue;
mod tree;

pub use message::{CollectionMessage, Layered};
pub use plan::{Payload, Plan, RECOVERY_TICKS};

use crate::{Context, Event, Held, Host, Item, Knowledge, Moment, Protocol, Recipients, Request};
use bettinet_topology::{EventType, SensorId};
use layer::Layer;

/// A protocol on top of the collection layer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Collected<P> {
    protocol: P,
    /// What the protocol asked for after its own last call, which the layer's calls must not shift.
    protocol_alarm: Option<Moment>,
    layer: Layer,
}

type Outer<'a, P> = Context<'a, Layered<<P as Protocol>::Message>>;

impl<P: Protocol> Collected<P> {
    pub fn new(protocol: P, plan: Plan) -> Self {
        Self { protocol, protocol_alarm: None, layer: Layer::new(plan) }
    }

    fn call(&mut self, context: &mut Outer<P>, handler: impl FnOnce(&mut P, &mut Context<P::Message>)) {
        let id = context.id();
        let neighbours = context.neighbours();
        let now = context.now();
        let sent = context.sent();
        let mut host = LayerHost { layer: &mut self.layer, below: context };
        handler(&mut self.protocol, &mut Context::new(id, neighbours, [now, sent], &mut host));
        self.protocol_alarm = self.protocol.alarm(now).filter(|&alarm| alarm > now);
    }

    /// Ends each call: the protocol hears of a new epoch, and the layer sends what is due.
    fn finish_call(&mut self, context: &mut Outer<P>) {
        if let Some(epoch) = self.layer.take_new_epoch() {
            self.call(context, |protocol, context| protocol.begin_epoch(epoch, context));
        }
        self.layer.send_due(context);
    }
}

impl<P: Protocol> Protocol for Collected<P> {
    type Message = Layered<P::Message>;

    fn boot(&mut self, context: &mut Outer<P>) {
        self.layer.boot(context);
        self.call(context, P::boot);
        self.finish_call(context);
    }

    fn sample(&mut self, on: bool, context: &mut Outer<P>) {
        self.layer.begin_tick(context);
        self.call(context, |protocol, context| protocol.sample(on, context));
        self.finish_call(context);
    }

    fn receive(&mut self, from: SensorId, message: Self::Message, context: &mut Outer<P>) {
        match message {
            Layered::Protocol(message) => {
                self.call(context, |protocol, context| protocol.receive(from, message, context));
            }
            Layered::Collection(message) => self.layer.receive(from, message, context),
        }
        self.finish_call(context);
    }

    fn alarm(&self, now: Moment) -> Option<Moment> {
        let alarms = [self.protocol_alarm, self.layer.alarm(now)];
        alarms.into_iter().flatten().filter(|&alarm| alarm > now).min()
    }

    fn wake(&mut self, context: &mut Outer<P>) {
        if self.protocol_alarm == Some(context.now()) {
            self.call(context, P::wake);
        }
        self.finish_call(context);
    }

    fn neighbour_lost(&mut self, neighbour: SensorId, context: &mut Outer<P>) {
        self.layer.neighbour_lost(neighbour, context);
        self.call(context, |protocol, context| protocol.neighbour_lost(neighbour, context));
        self.finish_call(context);
    }

    fn neighbour_found(&mut self, neighbour: SensorId, context: &mut Outer<P>) {
        self.layer.neighbour_found(neighbour, context);
        self.call(context, |protocol, context| protocol.neighbour_found(neighbour, context));
        self.finish_call(context);
    }

    fn held(&self) -> Option<Held> {
        self.protocol.held()
    }

    fn waiting_for(&self) -> Option<&'static str> {
        self.protocol.waiting_for().or_else(|| self.layer.waiting_for())
    }

    fn state(&self) -> &'static str {
        self.protocol.state()
    }

    fn ring(&self, neighbours: &[SensorId]) -> Vec<(SensorId, bool)> {
        self.protocol.ring(neighbours)
    }

    fn knowledge(&self) -> Option<Knowledge> {
        self.layer.knowledge()
    }
}

/// The layer as the protocol's host, during one call.
struct LayerHost<'a, 'b, M> {
    layer: &'a mut Layer,
    below: &'a mut Context<'b, Layered<M>>,
}

impl<M: Clone> Host<M> for LayerHost<'_, '_, M> {
    fn send(&mut self, to: Recipients, message: &M) {
        self.below.host().send(to, &Layered::Protocol(message.clone()));
    }

    fn event(&mut self, event: Event) {
        self.below.event(event);
        if event.kind != EventType::Invariant {
            self.layer.report(Item::Event { kind: event.kind, d_betti: event.d_betti }, self.below);
        }
    }

    fn count(&mut self, counter: &'static str) {
        self.below.count(counter);
    }

    fn complain(&mut self, complaint: String) {
        self.below.complain(complaint);
    }

    fn request(&mut self, request: Request) {
        match request {
            Request::Report(item) => self.layer.report(item, self.below),
            Request::Repair => self.layer.ask_for_repair(self.below),
        }
    }
}
