//! What the base station makes of the items that reach it.

use super::{
    field_map::FieldMap,
    plan::{Payload, Plan},
};
use crate::{Epoch, Event, Item, Knowledge};
use bettinet_topology::SensorId;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct BaseStation {
    sensors: u32,
    /// How many sensors were in the last tree that was finished.
    reached: Option<u32>,
    tick: u32,
    /// Of this tick.
    events: Vec<(SensorId, Event)>,
    hops: u32,
    model: Model,
}

/// How it comes by its Betti numbers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Model {
    None,
    Sum(RunningSum),
    Map(FieldMap),
}

/// The shares of one recount, plus the events since.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct RunningSum {
    /// The tick of the recount; `None` after a reboot, until there has been one.
    since: Option<u32>,
    next_recount: Option<u32>,
    betti: [i64; 2],
}

impl RunningSum {
    fn begin_tick(&mut self, tick: u32) {
        if let Some(recount) = self.next_recount.take_if(|recount| *recount <= tick) {
            self.since = Some(recount);
            self.betti = [0, 0];
        }
    }

    fn add(&mut self, tick: u32, change: [i32; 2]) {
        if self.since.is_some_and(|since| since <= tick) {
            self.betti[0] += i64::from(change[0]);
            self.betti[1] += i64::from(change[1]);
        }
    }
}

impl BaseStation {
    pub fn new(plan: &Plan) -> Self {
        let model = match plan.payload {
            Payload::Events => Model::None,
            Payload::EventsAndShares => Model::Sum(RunningSum::default()),
            Payload::ChangedReadings | Payload::AllReadings => Model::Map(FieldMap::new(plan.sensors)),
        };
        Self { sensors: plan.sensors, reached: None, tick: 0, events: Vec::new(), hops: 0, model }
    }

    pub fn begin_tick(&mut self, tick: u32) {
        self.tick = tick;
        self.events.clear();
        self.hops = 0;
        match &mut self.model {
            Model::None => {}
            Model::Sum(sum) => sum.begin_tick(tick),
            Model::Map(map) => map.begin_tick(),
        }
    }

    pub fn begin_epoch(&mut self, tick: u32) -> Epoch {
        let mut wants_links = false;
        match &mut self.model {
            Model::None => {}
            // Every sensor starts off, so Init needs no recount.
            Model::Sum(sum) if tick == 0 => sum.since = Some(0),
            Model::Sum(sum) => sum.next_recount = Some(tick + 1),
            Model::Map(map) => {
                map.begin_epoch(tick);
                wants_links = map.lacks_links();
            }
        }
        Epoch { tick, wants_links }
    }

    pub fn set_reached(&mut self, sensors: u32) {
        self.reached = Some(sensors);
    }

    /// Takes what `sensor` said in `tick`, which may be long past.
    pub fn take(&mut self, tick: u32, sensor: SensorId, item: &Item, hops: u32) {
        let is_current = tick == self.tick;
        if is_current {
            self.hops = self.hops.max(hops);
            if let Item::Event { kind, d_betti } = *item {
                self.events.push((sensor, Event::new(kind, d_betti)));
            }
        }
        match (&mut self.model, item) {
            (Model::Sum(sum), Item::Event { d_betti, .. }) => sum.add(tick, *d_betti),
            (Model::Sum(sum), Item::Share(share)) if sum.since == Some(tick) => sum.add(tick, *share),
            (Model::Map(map), Item::Reading(on)) => map.set_reading(sensor, *on, tick, is_current),
            (Model::Map(map), Item::Links(links)) => map.add_links(sensor, links),
            _ => {}
        }
    }

    pub fn knowledge(&self) -> Knowledge {
        let mut knowledge = Knowledge {
            tick: self.tick,
            events: self.events.clone(),
            betti: None,
            map: Vec::new(),
            unreachable: self.reached.map(|reached| self.sensors.saturating_sub(reached)),
            hops: self.hops,
        };
        match &self.model {
            Model::None => {}
            Model::Sum(sum) => knowledge.betti = sum.since.map(|_| sum.betti),
            Model::Map(map) => {
                let analysis = map.analyse();
                knowledge.betti = self.reached.map(|_| analysis.betti);
                knowledge.events = analysis.events;
                knowledge.map = analysis.readings;
            }
        }
        knowledge
    }
}
