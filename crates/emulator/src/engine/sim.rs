//! The same sensors under a seeded scheduler on the caller's thread. One seed gives one run.

use super::{
    Driver, Medium,
    schedule::{Delivery, Schedule},
};
use crate::{
    Error, Inspection, Sample,
    broadcaster::{Broadcaster, Mortality},
    collector::Collector,
    record::{Load, TickRecord},
    sensor::{Bench, Burst, Desk, Envelope, Node, Status},
    settings::Settings,
};
use bettinet_protocol::Protocol;
use bettinet_topology::SensorId;
use futures::FutureExt;
use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

const DELIVERIES_PER_STOP_CHECK: u32 = 4096;

struct Scheduler<P> {
    bench: Bench<P>,
    nodes: Vec<Node<P>>,
    schedule: Schedule,
    /// Bursts in flight, each with the number of its deliveries that wait.
    bursts: Vec<(Burst, u32)>,
    free: Vec<u32>,
    victim_tick: Option<u32>,
    running: SensorId,
}

impl<P: Protocol> Scheduler<P> {
    fn run_until_quiet(&mut self, desk: &mut Desk) {
        let (mut out, mut deliveries) = (Burst::default(), 0u32);
        while let Some(Delivery { to, frame }) = self.schedule.pop() {
            self.running = to;
            let input = frame.map(|[burst, envelope]| {
                let burst = &self.bursts[burst as usize].0;
                (burst, &burst.envelopes[envelope as usize])
            });
            let node = &mut self.nodes[to as usize];
            node.activate(input, &self.bench, desk, &mut out);
            node.publish(&self.bench.world, desk);
            if let Some([burst, _]) = frame {
                self.bursts[burst as usize].1 -= 1;
                if self.bursts[burst as usize].1 == 0 {
                    self.free.push(burst);
                }
            }
            if !out.envelopes.is_empty() {
                self.dispatch(to, &mut out);
            }
            deliveries = deliveries.wrapping_add(1);
            if deliveries.is_multiple_of(DELIVERIES_PER_STOP_CHECK) && self.bench.world.check().is_err() {
                return;
            }
        }
    }

    /// Stores the burst, and leaves a used one's buffers in its place.
    fn dispatch(&mut self, from: SensorId, out: &mut Burst) {
        let place = self.free.pop().unwrap_or_else(|| {
            self.bursts.push(Default::default());
            self.bursts.len() as u32 - 1
        });
        let (burst, waiting) = &mut self.bursts[place as usize];
        out.from = from;
        std::mem::swap(burst, out);
        out.envelopes.clear();
        out.bytes.clear();
        let neighbours = self.bench.world.network.mesh.neighbours(from);
        for (index, envelope) in (0..).zip(&burst.envelopes) {
            let recipients = if envelope.to == Envelope::EVERYONE { neighbours } else { &[envelope.to] };
            *waiting += recipients.len() as u32;
            for &to in recipients {
                self.schedule.push(Some(from), Delivery { to, frame: Some([place, index]) });
            }
        }
        if *waiting == 0 {
            self.free.push(place);
        }
    }
}

impl<P: Protocol> Medium for Scheduler<P> {
    async fn wake(&mut self, sensors: &[SensorId], desk: &mut Desk) -> Result<(), Error> {
        let world = Arc::clone(&self.bench.world);
        let tick = Some(world.moment().tick);
        if std::mem::replace(&mut self.victim_tick, tick) != tick {
            self.schedule.pick_victim(&world.network.mesh, sensors);
        }
        sensors.iter().for_each(|&to| self.schedule.push(None, Delivery { to, frame: None }));
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| self.run_until_quiet(desk))) {
            world.halt_on_panic(self.running, &*panic);
        }
        world.check()
    }

    fn status(&self, sensor: SensorId) -> Status {
        self.nodes[sensor as usize].status()
    }
}

pub struct Simulation<P> {
    broadcaster: Broadcaster<Scheduler<P>>,
    collector: Collector,
}

impl<P: Protocol> Simulation<P> {
    pub fn start(bench: Bench<P>, settings: &Settings, mortality: Mortality, collector: Collector) -> Self {
        let world = Arc::clone(&bench.world);
        let scheduler = Scheduler {
            nodes: world.network.mesh.sensors().map(|id| Node::new(id, &bench)).collect(),
            bench,
            schedule: Schedule::new(settings.engine.order, settings.seed),
            bursts: Vec::new(),
            free: Vec::new(),
            victim_tick: None,
            running: 0,
        };
        Self { broadcaster: Broadcaster::new(scheduler, world, mortality), collector }
    }
}

fn at_once<T>(work: impl Future<Output = T>) -> T {
    work.now_or_never().expect("the scheduler never waits")
}

impl<P: Protocol> Driver for Simulation<P> {
    fn step(&mut self, sample: Sample) -> Result<TickRecord, Error> {
        Ok(self.collector.check(at_once(self.broadcaster.run_tick(sample))?))
    }

    fn inspect(&mut self, sensor: SensorId) -> Result<Inspection, Error> {
        at_once(self.broadcaster.inspect(sensor))
    }

    fn finish(self: Box<Self>) -> (Vec<Load>, f64) {
        (self.broadcaster.medium().nodes.iter().map(Node::load).collect(), self.collector.seconds())
    }
}
