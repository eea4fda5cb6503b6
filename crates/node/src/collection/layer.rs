//! One sensor's collection layer: its place in the tree, and the reports that it holds.

use super::{
    base_station::{BaseStation, SinkView},
    batch::Group,
    config::CollectionConfig,
    message::{CollectionMessage, LayerContext, Layered},
    queue::Queue,
    routing::Phase,
    tree::Tree,
};
use crate::{Moment, Note};
use alloc::boxed::Box;
use bettinet_topology::SensorId;
use smallvec::smallvec;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Layer<B, R> {
    config: CollectionConfig,
    pub tree: Tree,
    queue: Queue<R>,
    /// The last epoch that the protocol was told of; `None` until it subscribes.
    told_epoch: Option<u32>,
    sink: Option<Box<Sink<B>>>,
}

/// What only the base station has.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Sink<B> {
    logic: B,
    tick: u32,
    hops: u32,
}

impl<B: BaseStation> Layer<B, B::Report> {
    pub fn new(config: CollectionConfig, base_station: Option<B>) -> Self {
        let sink = base_station.map(|logic| Box::new(Sink { logic, tick: 0, hops: 0 }));
        Self { config, tree: Tree::default(), queue: Queue::default(), told_epoch: None, sink }
    }

    pub fn boot(&mut self, tick: u32, neighbours: usize) {
        self.tree = Tree::new(neighbours, self.sink.is_some(), !self.config.tracks_subscribers);
        // After a reboot, a sample follows at once.
        if tick == 0 {
            self.begin_tick(tick);
        }
    }

    pub fn begin_tick(&mut self, tick: u32) {
        if let Some(sink) = &mut self.sink {
            sink.tick = tick;
            sink.hops = 0;
            sink.logic.begin_tick(tick);
        }
        // The protocol makes up for these when a route is found.
        if !matches!(self.tree.phase, Phase::Routed { .. }) {
            self.queue = Queue::default();
        }
    }

    pub fn subscribe(&mut self) {
        self.told_epoch.get_or_insert(0);
        self.tree.has_news |= !self.tree.is_subscribed;
        self.tree.is_subscribed = true;
    }

    /// An epoch that the protocol wants, and has yet to be told of.
    #[inline]
    pub fn take_new_epoch(&mut self) -> Option<u32> {
        if let Some(sink) = &mut self.sink
            && sink.logic.begins_epoch()
        {
            self.tree.epoch = sink.tick;
            self.tree.has_news = true;
        }
        let told = self.told_epoch.as_mut().filter(|told| **told < self.tree.epoch)?;
        *told = self.tree.epoch;
        Some(*told)
    }

    pub fn receive<M>(
        &mut self,
        from: SensorId,
        message: CollectionMessage<B::Report>,
        context: &mut LayerContext<M, B::Report>,
    ) {
        let Some(neighbour_index) = context.neighbour_index(from) else { return };
        let CollectionMessage::Report { age, hops, items } = message else {
            return self.tree.receive(neighbour_index, message);
        };
        self.tree.peers[neighbour_index].has_reported = true;
        let tick = context.sent().tick.saturating_sub(age);
        for group in items.into_groups() {
            self.take(tick, group, hops, context);
        }
    }

    /// Takes a report from the sensor's own protocol.
    pub fn report<M>(&mut self, item: B::Report, context: &mut LayerContext<M, B::Report>) {
        self.take(context.now().tick, Group { item, sensors: smallvec![context.id()] }, 0, context);
    }

    fn take<M>(
        &mut self,
        tick: u32,
        group: Group<B::Report>,
        hops: u32,
        context: &mut LayerContext<M, B::Report>,
    ) {
        let Some(sink) = &mut self.sink else { return self.queue.add(tick, group, hops) };
        for sensor in group.sensors {
            sink.logic.receive(sensor, tick, &group.item);
        }
        if tick == sink.tick {
            sink.hops = sink.hops.max(hops);
            context.note(Note::ReportArrived);
        }
    }

    fn forwarding_slot(&self) -> Option<u32> {
        let position = self.tree.position.filter(|_| self.queue.len() > 0)?;
        Some(self.config.forwarding_slot(self.tree.distance?.depth, position.height))
    }

    pub fn alarm(&self, now: Moment) -> Option<Moment> {
        self.tree.alarm().or_else(|| Some(now.at_slot(self.forwarding_slot()?)))
    }

    /// Sends what the news in the tree call for. A sensor with a new route has kept its reports back until now,
    /// so that those of its whole subtree leave together.
    pub fn send_tree_news<M>(&mut self, context: &mut LayerContext<M, B::Report>) {
        self.tree.has_news = false;
        self.tree.pass_epoch_down(context);
        let is_first_count = self.tree.position.is_none();
        if let Some(subtree) = self.tree.update_position(context.id()) {
            if is_first_count {
                self.forward(context);
            }
            send_to_parent(&self.tree, subtree, context);
        }
    }

    /// What comes after the sensor's slot is passed on at once, so a late report costs only frames.
    #[inline]
    pub fn forward_if_due<M>(&mut self, context: &mut LayerContext<M, B::Report>) {
        let Some(slot) = self.forwarding_slot() else { return };
        let now = context.now();
        let has_all = self.tree.position.is_some_and(|position| self.queue.len() >= position.sensors);
        let is_overdue = self.queue.oldest_tick().is_some_and(|tick| tick < now.tick);
        if now.slot >= slot || is_overdue || (self.config.reports_every_tick && has_all) {
            self.forward(context);
        }
    }

    fn forward<M>(&mut self, context: &mut LayerContext<M, B::Report>) {
        let queue = core::mem::take(&mut self.queue);
        let hops = queue.hops.saturating_add(1);
        queue.pack(|tick, items| {
            let age = context.now().tick.saturating_sub(tick);
            send_to_parent(&self.tree, CollectionMessage::Report { age, hops, items }, context);
        });
    }

    pub fn waiting_for(&self) -> Option<&'static str> {
        let has_given_up = matches!(self.tree.phase, Phase::Silent | Phase::Routeless);
        (!has_given_up && self.tree.position.is_none())
            .then_some("its neighbours' routes to the base station")
    }

    pub fn sink_view(&self) -> Option<SinkView> {
        let sink = self.sink.as_ref()?;
        let unreachable =
            self.tree.position.map(|position| self.config.sensors.saturating_sub(position.sensors));
        let mut knowledge = sink.logic.knowledge();
        // Until the tree is counted, some sensors' first reports are missing.
        knowledge.betti = knowledge.betti.filter(|_| unreachable.is_some());
        Some(SinkView { tick: sink.tick, knowledge, unreachable, hops: sink.hops })
    }
}

fn send_to_parent<M, R>(tree: &Tree, message: CollectionMessage<R>, context: &mut LayerContext<M, R>) {
    if let Some(parent) = tree.parent() {
        context.send(context.neighbours()[parent.neighbour_index as usize], &Layered::Collection(message));
    }
}
