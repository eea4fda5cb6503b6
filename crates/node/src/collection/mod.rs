//! The collection layer: it learns routes to a base station, mends them, and carries reports there.
//!
//! [`Collected`] wraps any [`Protocol`]. `docs/base-station.md` has the argument for its recovery bound.

mod base_station;
mod batch;
mod config;
mod layer;
mod message;
mod queue;
mod routing;
mod subtree;
mod tree;

pub use base_station::{BaseStation, EventLog, Knowledge, Report, SinkView};
pub use config::{COLLECTION_SLOTS, CollectionConfig, RECOVERY_TICKS};
pub use message::{CollectionMessage, Layered};

use crate::{
    Context, Held, Moment, Note, Protocol, Recipients, Senses,
    protocol::{Host, Request},
};
use alloc::vec::Vec;
use bettinet_topology::{EventType, SensorId};
use core::time::Duration;
use layer::Layer;
use message::LayerContext;

/// A protocol on top of the collection layer. `R` is a parameter only so that traits can be derived.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Collected<P, B, R = <B as BaseStation>::Report> {
    protocol: P,
    /// What the protocol asked for after its own last call, which the layer's calls must not shift.
    protocol_alarm: Option<Moment>,
    layer: Layer<B, R>,
}

type Outer<'a, P, B> = LayerContext<'a, <P as Protocol>::Message, <B as BaseStation>::Report>;

impl<P: Protocol, B: BaseStation> Collected<P, B> {
    /// Only the sensor that is the base station gets that logic.
    pub fn new(protocol: P, config: CollectionConfig, base_station: Option<B>) -> Self {
        Self { protocol, protocol_alarm: None, layer: Layer::new(config, base_station) }
    }

    fn call(&mut self, context: &mut Outer<P, B>, handler: impl FnOnce(&mut P, &mut Context<P::Message>)) {
        let id = context.id();
        let neighbours = context.neighbours();
        let now = context.now();
        let sent = context.sent();
        let mut host = LayerHost { layer: &mut self.layer, below: context };
        handler(&mut self.protocol, &mut Context::new(id, neighbours, [now, sent], &mut host));
        self.protocol_alarm = self.protocol.alarm(now).filter(|&alarm| alarm > now);
    }

    /// Ends each call: the protocol hears of a new route or epoch, and the layer sends what is due.
    fn finish_call(&mut self, context: &mut Outer<P, B>) {
        if self.layer.tree.is_due(context.now()) {
            self.layer.tree.has_news = true;
            if self.layer.tree.update_route(context) {
                self.call(context, P::route_found);
            }
        }
        if let Some(tick) = self.layer.take_new_epoch() {
            self.call(context, |protocol, context| protocol.begin_epoch(tick, context));
        }
        if self.layer.tree.has_news {
            self.layer.send_tree_news(context);
        }
        self.layer.forward_if_due(context);
    }
}

impl<P: Protocol, B: BaseStation> Protocol for Collected<P, B> {
    type Message = Layered<P::Message, B::Report>;

    fn boot(&mut self, context: &mut Outer<P, B>) {
        self.layer.boot(context.now().tick, context.neighbours().len());
        self.call(context, P::boot);
        if context.now().tick == 0 {
            self.finish_call(context);
        }
    }

    fn sample(&mut self, on: bool, context: &mut Outer<P, B>) {
        self.layer.begin_tick(context.now().tick);
        self.call(context, |protocol, context| protocol.sample(on, context));
        self.finish_call(context);
    }

    fn receive(&mut self, from: SensorId, message: Self::Message, context: &mut Outer<P, B>) {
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

    fn wake(&mut self, context: &mut Outer<P, B>) {
        if self.protocol_alarm == Some(context.now()) {
            self.call(context, P::wake);
        }
        self.finish_call(context);
    }

    fn timeout(&mut self, context: &mut Outer<P, B>) {
        self.call(context, P::timeout);
        self.finish_call(context);
    }

    fn neighbour_lost(&mut self, neighbour: SensorId, context: &mut Outer<P, B>) {
        // First, so that the protocol can still ask what it has relayed for that neighbour.
        self.call(context, |protocol, context| protocol.neighbour_lost(neighbour, context));
        if let Some(neighbour_index) = context.neighbour_index(neighbour) {
            self.layer.tree.neighbour_lost(neighbour_index);
        }
        self.finish_call(context);
    }

    fn neighbour_found(&mut self, neighbour: SensorId, context: &mut Outer<P, B>) {
        if let Some(neighbour_index) = context.neighbour_index(neighbour) {
            self.layer.tree.neighbour_found(neighbour_index, context);
        }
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

    fn sink_view(&self) -> Option<SinkView> {
        self.layer.sink_view()
    }
}

/// The layer as the protocol's host, during one call.
struct LayerHost<'a, 'b, M, B: BaseStation> {
    layer: &'a mut Layer<B, B::Report>,
    below: &'a mut LayerContext<'b, M, B::Report>,
}

impl<M: Clone, B: BaseStation> Host<M> for LayerHost<'_, '_, M, B> {
    fn send(&mut self, to: Recipients, message: &M) {
        self.below.host_mut().send(to, &Layered::Protocol(message.clone()));
    }

    fn request(&mut self, request: Request) {
        match request {
            Request::Note(Note::Event(event)) => {
                self.below.event(event);
                if let Some(report) =
                    B::Report::from_event(event).filter(|_| event.kind != EventType::Invariant)
                {
                    self.layer.report(report, self.below);
                }
            }
            Request::Report(report) => match report.downcast_ref::<B::Report>() {
                Some(report) => self.layer.report(report.clone(), self.below),
                None => self
                    .below
                    .complain("it sent a report of a type that the base station does not take".into()),
            },
            Request::Subscribe => self.layer.subscribe(),
            other => self.below.host_mut().request(other),
        }
    }

    fn senses(&self) -> &dyn Senses {
        self.below.host().senses()
    }

    fn clock(&self) -> Duration {
        self.below.clock()
    }

    fn random(&mut self) -> u64 {
        self.below.random()
    }

    fn has_relayed_for(&self, neighbour_index: usize) -> bool {
        self.layer.tree.peers[neighbour_index].has_reported
    }
}
