//! The same sensors under a seeded scheduler on one thread. One seed gives one run.

use super::{
    Medium,
    burst_store::BurstStore,
    driver::{Command, Reply, Started},
    schedule::{Delivery, Schedule},
    watchdog::{Pulse, Watchdog},
};
use crate::{
    Error,
    broadcaster::{Broadcaster, Mortality},
    collector::Collector,
    sensor::{Bench, Burst, Desk, Envelope, Node, Notice, Status},
    settings::Settings,
    surroundings::Surroundings,
};
use bettinet_protocol::Protocol;
use bettinet_topology::SensorId;
use futures::FutureExt;
use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, mpsc},
    time::Duration,
};

const DELIVERIES_PER_STOP_CHECK: u32 = 4096;

struct Scheduler<P> {
    bench: Bench<P>,
    nodes: Vec<Node<P>>,
    notices: Vec<Notice>,
    schedule: Schedule,
    bursts: BurstStore,
    /// Sensors whose status is yet to be looked at.
    activated: Vec<SensorId>,
    was_activated: Vec<bool>,
    victim_tick: Option<u32>,
    pulse: Arc<Pulse>,
}

impl<P: Protocol> Scheduler<P> {
    fn run_until_quiet(&mut self, world: &Surroundings, desk: &mut Desk) {
        let (mut out, mut deliveries) = (Box::default(), 0u32);
        while let Some(Delivery { to, frame }) = self.schedule.pop() {
            let Some([place, envelope]) = frame else {
                self.activate(to, None, desk, &mut out);
                continue;
            };
            let burst = self.bursts.lend(place);
            match &burst.envelopes[envelope as usize] {
                envelope if to == Envelope::EVERYONE => {
                    self.broadcast(world, &burst, envelope, desk, &mut out)
                }
                envelope => self.activate(to, Some((&burst, envelope)), desk, &mut out),
            }
            self.bursts.give_back(place, burst);
            desk.pay(world);
            deliveries = deliveries.wrapping_add(1);
            if deliveries.is_multiple_of(DELIVERIES_PER_STOP_CHECK) && world.check().is_err() {
                return;
            }
        }
        for sensor in self.activated.drain(..) {
            self.pulse.enter(sensor);
            self.was_activated[sensor as usize] = false;
            self.nodes[sensor as usize].publish(&mut self.notices[sensor as usize], world, desk);
        }
    }

    #[inline]
    fn activate(
        &mut self,
        sensor: SensorId,
        input: Option<(&Burst, &Envelope)>,
        desk: &mut Desk,
        out: &mut Box<Burst>,
    ) {
        self.pulse.enter(sensor);
        self.nodes[sensor as usize].activate(input, &self.bench, desk, out);
        self.after_activation(sensor, out);
    }

    /// In order, a broadcast reaches one neighbour straight after another, so it is decoded only once.
    fn broadcast(
        &mut self,
        world: &Surroundings,
        burst: &Burst,
        envelope: &Envelope,
        desk: &mut Desk,
        out: &mut Box<Burst>,
    ) {
        let (letter, mesh) = (burst.letter(envelope), &world.network.mesh);
        for &to in mesh.neighbours(burst.from) {
            let Some(letter) = &letter else {
                self.activate(to, Some((burst, envelope)), desk, out);
                continue;
            };
            self.pulse.enter(to);
            self.nodes[to as usize].accept(letter, mesh.neighbours(to), world, desk, out);
            self.after_activation(to, out);
        }
    }

    #[inline(always)]
    fn after_activation(&mut self, sensor: SensorId, out: &mut Box<Burst>) {
        if !std::mem::replace(&mut self.was_activated[sensor as usize], true) {
            self.activated.push(sensor);
        }
        if !out.envelopes.is_empty() {
            self.dispatch(sensor, out);
        }
    }

    #[inline(never)]
    fn dispatch(&mut self, from: SensorId, out: &mut Box<Burst>) {
        let (place, mut deliveries) = (self.bursts.next_place(), 0);
        let neighbours = self.bench.world.network.mesh.neighbours(from);
        for (index, envelope) in (0..).zip(&out.envelopes) {
            let is_spread = envelope.to == Envelope::EVERYONE && !self.schedule.is_in_order();
            for &to in if is_spread { neighbours } else { std::slice::from_ref(&envelope.to) } {
                self.schedule.push(Some(from), Delivery { to, frame: Some([place, index]) });
                deliveries += 1;
            }
        }
        out.from = from;
        self.bursts.store(out, deliveries);
    }
}

impl<P: Protocol> Medium for Scheduler<P> {
    async fn wake(&mut self, sensors: &[SensorId], desk: &mut Desk) -> Result<(), Error> {
        let world = Arc::clone(&self.bench.world);
        // Past the schedule, whose draws a look inside a sensor must not shift.
        if let (true, &[sensor]) = (world.is_inspecting(), sensors) {
            self.nodes[sensor as usize].activate(None, &self.bench, desk, &mut Burst::default());
            return Ok(());
        }
        let tick = Some(world.moment().tick);
        if std::mem::replace(&mut self.victim_tick, tick) != tick {
            self.schedule.pick_victim(&world.network.mesh, sensors);
        }
        sensors.iter().for_each(|&to| self.schedule.push(None, Delivery { to, frame: None }));
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| self.run_until_quiet(&world, desk))) {
            world.halt_on_panic(self.pulse.running().map_or(0, |(_, sensor)| sensor), &*panic);
        }
        self.pulse.rest();
        world.check()
    }

    fn status(&self, sensor: SensorId) -> Status {
        self.notices[sensor as usize].status
    }
}

fn at_once<T>(work: impl Future<Output = T>) -> T {
    work.now_or_never().expect("the scheduler never waits")
}

pub fn start<P: Protocol>(
    bench: Bench<P>,
    settings: &Settings,
    mortality: Mortality,
    mut collector: Collector,
    patience: Duration,
) -> Result<Started, Error> {
    let (world, pulse) = (Arc::clone(&bench.world), Arc::<Pulse>::default());
    let scheduler = Scheduler {
        nodes: world.network.mesh.sensors().map(|id| Node::new(id, &bench)).collect(),
        notices: vec![Notice::default(); world.network.mesh.len()],
        was_activated: vec![false; world.network.mesh.len()],
        bench,
        schedule: Schedule::new(settings.engine.order, settings.seed),
        bursts: BurstStore::default(),
        activated: Vec::new(),
        victim_tick: None,
        pulse: Arc::clone(&pulse),
    };
    let mut broadcaster = Broadcaster::new(scheduler, world, mortality);
    let (commands, mut command_inbox) = tokio::sync::mpsc::channel(1);
    let ((reply, replies), (end, ended)) = (mpsc::channel(), mpsc::channel());
    let serve = move || {
        while let Some(command) = command_inbox.blocking_recv() {
            _ = reply.send(match command {
                Command::Step(sample) => at_once(broadcaster.run_tick(sample))
                    .map(|seen| Reply::Tick(Box::new(collector.check(seen)), collector.seconds())),
                Command::Inspect(sensor) => at_once(broadcaster.inspect(sensor)).map(Reply::Inspection),
            });
        }
        let loads = broadcaster.medium().nodes.iter().map(Node::load).collect();
        drop(broadcaster);
        _ = end.send(loads);
    };
    std::thread::Builder::new().name("simulator".into()).spawn(serve).map_err(|error| {
        Error::System(format!("cannot start the simulator's thread: {error}; run fewer jobs at once"))
    })?;
    let join = Box::new(move |time| ended.recv_timeout(time).unwrap_or_default());
    Ok(Started { commands, replies, watchdog: Watchdog::new([pulse], patience), join })
}
