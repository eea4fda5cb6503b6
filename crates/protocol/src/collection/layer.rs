//! One sensor's collection layer: its epoch, its route, and the items that it holds.

use super::{
    base_station::BaseStation,
    batch::Group,
    message::{CollectionMessage, LayerContext, Layered},
    plan::{Payload, Plan},
    queue::Queue,
    tree::{Position, Subtree, TreeBuilder},
};
use crate::{Epoch, Item, Knowledge, Moment, RouteNote};
use bettinet_topology::SensorId;
use smallvec::smallvec;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Route {
    /// No beacon of the epoch has come.
    Unknown,
    Building(Box<TreeBuilder>),
    Built(Position),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Layer {
    plan: Plan,
    /// The tick of the epoch that the sensor is in, or waits for. Older beacons are ignored.
    epoch: u32,
    /// A later epoch that some sensor has asked for.
    next_epoch: Option<u32>,
    /// An epoch of which the protocol has yet to hear.
    new_epoch: Option<Epoch>,
    route: Route,
    lost: Vec<SensorId>,
    queue: Queue,
    base_station: Option<Box<BaseStation>>,
}

impl Layer {
    pub fn new(plan: Plan) -> Self {
        Self {
            plan,
            epoch: 0,
            next_epoch: None,
            new_epoch: None,
            route: Route::Unknown,
            lost: Vec::new(),
            queue: Queue::default(),
            base_station: None,
        }
    }

    pub fn boot<M>(&mut self, context: &mut LayerContext<M>) {
        if context.id() == self.plan.base_station {
            self.base_station = Some(Box::new(BaseStation::new(&self.plan)));
        }
        self.epoch = context.now().tick;
        if self.epoch == 0 {
            self.lead_epoch(context);
        } else {
            self.ask_for_repair(context);
        }
    }

    pub fn begin_tick<M>(&mut self, context: &mut LayerContext<M>) {
        let tick = context.now().tick;
        if let Some(base_station) = &mut self.base_station {
            base_station.begin_tick(tick);
        }
        if let Some(epoch) = self.next_epoch.take_if(|epoch| *epoch <= tick) {
            self.epoch = epoch;
            self.route = Route::Unknown;
            context.host().note_route(RouteNote::Parent(None));
            self.lead_epoch(context);
        }
        // The epoch that brings a route will make up for these.
        if self.route == Route::Unknown {
            self.queue = Queue::default();
        }
    }

    /// Begins an epoch, if this is the base station.
    fn lead_epoch<M>(&mut self, context: &LayerContext<M>) {
        if let Some(base_station) = &mut self.base_station {
            let epoch = base_station.begin_epoch(context.now().tick);
            self.join_epoch(epoch, context);
        }
    }

    fn join_epoch<M>(&mut self, epoch: Epoch, context: &LayerContext<M>) {
        self.epoch = epoch.tick;
        self.next_epoch = self.next_epoch.filter(|&next| next > epoch.tick);
        self.new_epoch = Some(epoch);
        let builder = TreeBuilder::new(epoch, self.base_station.is_some(), context.neighbours().len());
        self.route = Route::Building(Box::new(builder));
    }

    pub fn take_new_epoch(&mut self) -> Option<Epoch> {
        self.new_epoch.take()
    }

    pub fn ask_for_repair<M>(&mut self, context: &mut LayerContext<M>) {
        self.spread_repair(context.now().tick + 1, context);
    }

    /// It floods, since the route to the base station may be what has failed.
    fn spread_repair<M>(&mut self, epoch: u32, context: &mut LayerContext<M>) {
        if epoch > self.next_epoch.unwrap_or(self.epoch) {
            self.next_epoch = Some(epoch);
            context.broadcast(&Layered::Collection(CollectionMessage::Repair { epoch }));
        }
    }

    pub fn neighbour_lost<M>(&mut self, neighbour: SensorId, context: &mut LayerContext<M>) {
        self.lost.push(neighbour);
        self.ask_for_repair(context);
    }

    pub fn neighbour_found<M>(&mut self, neighbour: SensorId, context: &mut LayerContext<M>) {
        self.lost.retain(|&lost| lost != neighbour);
        let epoch = context.now().tick + 1;
        if self.next_epoch == Some(epoch) {
            // The broadcast went out while this link was down.
            context.send(neighbour, &Layered::Collection(CollectionMessage::Repair { epoch }));
        }
        self.spread_repair(epoch, context);
    }

    pub fn receive<M>(&mut self, from: SensorId, message: CollectionMessage, context: &mut LayerContext<M>) {
        let Some(neighbour_index) = context.index_of(from) else { return };
        match message {
            CollectionMessage::Repair { epoch } => self.spread_repair(epoch, context),
            CollectionMessage::Beacon { epoch, depth } => {
                if let Some(builder) = self.builder_for(epoch, context) {
                    builder.hear_depth(neighbour_index, depth);
                }
            }
            CollectionMessage::Route { epoch, depth, parent, weight } => {
                if let Some(builder) = self.builder_for(epoch, context) {
                    builder.hear_depth(neighbour_index, depth);
                    builder.hear_route(neighbour_index, weight, parent == Some(context.id()));
                }
            }
            CollectionMessage::Subtree { epoch, height, sensors, reports } => {
                if let Route::Building(builder) = &mut self.route
                    && epoch == self.epoch
                {
                    builder.hear_subtree(neighbour_index, Subtree { height, sensors, reports });
                }
            }
            CollectionMessage::Report { age, hops, items } => {
                if let Route::Building(builder) = &mut self.route {
                    builder.hear_report(neighbour_index);
                }
                let tick = context.sent().tick.saturating_sub(age);
                for group in items.into_groups() {
                    self.take(tick, group, hops);
                }
                if self.base_station.is_some() && tick == context.now().tick {
                    context.host().note_route(RouteNote::Arrival);
                }
            }
        }
    }

    /// Joins the epoch if it is new. `None` if it is old, or the sensor has done its part in it.
    fn builder_for<M>(&mut self, epoch: Epoch, context: &LayerContext<M>) -> Option<&mut TreeBuilder> {
        let is_awaited = epoch.tick == self.epoch && self.route == Route::Unknown;
        if (epoch.tick > self.epoch || is_awaited) && self.base_station.is_none() {
            self.join_epoch(epoch, context);
        }
        match &mut self.route {
            Route::Building(builder) if epoch.tick == self.epoch => Some(builder),
            _ => None,
        }
    }

    /// Takes an item from the sensor's own protocol.
    pub fn report<M>(&mut self, item: Item, context: &mut LayerContext<M>) {
        self.take(context.now().tick, Group { item, sensors: smallvec![context.id()] }, 0);
        if self.base_station.is_some() {
            context.host().note_route(RouteNote::Arrival);
        }
    }

    fn take(&mut self, tick: u32, group: Group, hops: u32) {
        let Some(base_station) = &mut self.base_station else {
            return self.queue.add(tick, group, hops);
        };
        for sensor in group.sensors {
            base_station.take(tick, sensor, &group.item, hops);
        }
    }

    pub fn alarm(&self, now: Moment) -> Option<Moment> {
        let in_this_tick = match &self.route {
            Route::Building(builder) => builder.alarm(),
            Route::Built(position) if self.queue.len() > 0 => {
                Some(now.at_slot(self.plan.forwarding_slot(position.depth, position.height)))
            }
            _ => None,
        };
        // A request that came late is for a tick that has begun.
        in_this_tick.or(self.next_epoch.map(|epoch| Moment::start_of(epoch.max(now.tick + 1))))
    }

    pub fn send_due<M>(&mut self, context: &mut LayerContext<M>) {
        match &mut self.route {
            Route::Building(builder) => {
                if let Some(position) = builder.advance(&self.lost, context) {
                    self.finish_route(position, context);
                }
            }
            &mut Route::Built(position) if self.queue.len() > 0 => {
                if let Some(parent) = position.parent
                    && self.is_queue_due(position, context.now())
                {
                    self.forward(parent, context);
                }
            }
            _ => {}
        }
    }

    /// What comes after the sensor's slot is passed on at once, so a late report costs only frames.
    fn is_queue_due(&self, position: Position, now: Moment) -> bool {
        let is_complete = self.plan.payload == Payload::AllReadings && self.queue.len() >= position.sensors;
        is_complete
            || now.slot >= self.plan.forwarding_slot(position.depth, position.height)
            || self.queue.oldest_tick().is_some_and(|tick| tick < now.tick)
    }

    fn finish_route<M>(&mut self, position: Position, context: &mut LayerContext<M>) {
        self.route = Route::Built(position);
        if let Some(base_station) = &mut self.base_station {
            base_station.set_reached(position.sensors);
        }
        if let Some(parent) = position.parent {
            let reports = self.forward(parent, context);
            let Position { height, sensors, .. } = position;
            let subtree = CollectionMessage::Subtree { epoch: self.epoch, height, sensors, reports };
            context.send(parent, &Layered::Collection(subtree));
        }
    }

    /// Sends the whole queue, and returns in how many reports.
    fn forward<M>(&mut self, parent: SensorId, context: &mut LayerContext<M>) -> u32 {
        let queue = std::mem::take(&mut self.queue);
        let hops = queue.hops.saturating_add(1);
        let mut reports = 0;
        queue.pack(|tick, items| {
            let age = context.now().tick.saturating_sub(tick);
            context.send(parent, &Layered::Collection(CollectionMessage::Report { age, hops, items }));
            reports += 1;
        });
        reports
    }

    pub fn waiting_for(&self) -> Option<&'static str> {
        matches!(self.route, Route::Building(_)).then_some("its neighbours' routes to the base station")
    }

    pub fn knowledge(&self) -> Option<Knowledge> {
        Some(self.base_station.as_ref()?.knowledge())
    }
}
