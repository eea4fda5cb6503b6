//! Delivers wakes and frames one at a time, in the schedule's order.

use super::{
    batch_pool::BatchPool,
    schedule::{Delivery, FrameIndex, Schedule},
};
use crate::{
    engine::{
        executor::{Executor, FinalLoads},
        prefetch::{PREFETCH_DISTANCE, prefetch},
        supervisor::Supervisor,
        watchdog::Progress,
    },
    error::Error,
    monitor::{Inspection, WorkerStats},
    sensor::{Activation, Envelope, Platform, Sensor, SensorFactory, Status, TxBatch},
    shared_radio::RadioMedium,
};
use bettinet_node::{Decoded, Protocol};
use bettinet_radio::Micros;
use bettinet_topology::SensorId;
use futures_util::future::{BoxFuture, ready};
use std::{
    iter::once,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

const DELIVERIES_PER_STOP_CHECK: u32 = 4096;

pub struct Simulator<P: Protocol> {
    platform: Platform,
    supervisor: Arc<Supervisor>,
    network: SimulatedNetwork<P>,
    /// Apart from the nodes, since few frames need them.
    statuses: Vec<Status>,
    /// The tick for which the schedule last picked a victim.
    victim_tick: Option<u32>,
    loads: FinalLoads,
}

/// The nodes, and what is on its way between them.
struct SimulatedNetwork<P> {
    nodes: Vec<Sensor<P>>,
    medium: Option<RadioMedium>,
    schedule: Schedule,
    batches: BatchPool,
    /// What the running node has sent.
    out: Box<TxBatch>,
    /// Sensors whose status is yet to be looked at.
    activated: Vec<SensorId>,
    was_activated: Vec<bool>,
    progress: Arc<Progress>,
}

impl<P: Protocol> Simulator<P> {
    pub fn new(
        new_sensor: &SensorFactory<P>,
        medium: Option<RadioMedium>,
        platform: Platform,
        supervisor: Arc<Supervisor>,
        schedule: Schedule,
        progress: Arc<Progress>,
        loads: FinalLoads,
    ) -> Self {
        let mesh = platform.mesh();
        let network = SimulatedNetwork {
            nodes: mesh.sensors().map(|id| new_sensor(id, mesh.neighbours(id).len())).collect(),
            medium,
            schedule,
            batches: BatchPool::default(),
            out: Box::default(),
            activated: Vec::new(),
            was_activated: vec![false; mesh.len()],
            progress,
        };
        let statuses = vec![Status::default(); mesh.len()];
        Self { platform, supervisor, network, statuses, victim_tick: None, loads }
    }

    fn run_until_quiet(&mut self, stats: &mut WorkerStats) {
        self.network.deliver_reports(&self.platform, stats);
        let mut deliveries = 0u32;
        while let Some(delivery) = self.network.schedule.pop() {
            self.network.prefetch_deliveries(&self.platform);
            self.network.deliver(delivery, &self.platform, stats);
            if let Some(messages) = stats.take_large_charge() {
                self.supervisor.charge(messages);
            }
            deliveries = deliveries.wrapping_add(1);
            if deliveries.is_multiple_of(DELIVERIES_PER_STOP_CHECK) && self.supervisor.check().is_err() {
                return;
            }
        }
        self.publish_statuses(stats);
    }

    fn publish_statuses(&mut self, stats: &mut WorkerStats) {
        let network = &mut self.network;
        for (index, &sensor) in network.activated.iter().enumerate() {
            if let Some(&later) = network.activated.get(index + 4 * PREFETCH_DISTANCE) {
                prefetch(&network.nodes[later as usize]);
                prefetch(&self.statuses[later as usize]);
            }
            network.progress.enter(sensor);
            network.was_activated[sensor as usize] = false;
            let status = network.nodes[sensor as usize].status();
            if status != self.statuses[sensor as usize] {
                self.statuses[sensor as usize] = status;
                stats.changed.push(sensor);
            }
        }
        network.activated.clear();
    }
}

impl<P: Protocol> SimulatedNetwork<P> {
    /// Past the schedule, since on a shared radio time decides the order.
    fn deliver_reports(&mut self, platform: &Platform, stats: &mut WorkerStats) {
        let Some(medium) = &mut self.medium else { return };
        for (sensor, report) in medium.take_reports() {
            self.activate(sensor, platform, stats, |node, activation| {
                node.receive_report(&report, activation)
            });
        }
    }

    /// Loads what later deliveries will touch, in two steps, since the first says where the second lies.
    #[inline]
    fn prefetch_deliveries(&self, platform: &Platform) {
        let Some(near) = self.schedule.peek(PREFETCH_DISTANCE) else { return };
        let mesh = platform.mesh();
        if let Some(node) = self.nodes.get(near.to as usize) {
            prefetch(node);
            prefetch(mesh.neighbours(near.to).as_ptr());
        } else if let Some(batch) = near.frame.and_then(|frame| self.batches.get(frame.batch)) {
            for &to in mesh.neighbours(batch.from) {
                prefetch(&self.nodes[to as usize]);
                prefetch(mesh.neighbours(to).as_ptr());
            }
        }
        let far =
            self.schedule.peek(2 * PREFETCH_DISTANCE).and_then(|far| self.batches.get(far.frame?.batch));
        if let Some(batch) = far {
            prefetch(batch);
        }
    }

    #[inline]
    fn deliver(&mut self, delivery: Delivery, platform: &Platform, stats: &mut WorkerStats) {
        let Some(index) = delivery.frame else {
            return self.activate(delivery.to, platform, stats, Sensor::wake);
        };
        let batch = self.batches.check_out(index.batch);
        let envelope = &batch.envelopes[index.envelope as usize];
        let receive =
            |node: &mut Sensor<P>, activation: Activation| node.receive(&batch, once(envelope), activation);
        if delivery.to != Envelope::BROADCAST {
            self.activate(delivery.to, platform, stats, receive);
        } else if let Some(frame) = Decoded::new(batch.frame(envelope)) {
            // In order, a broadcast reaches one neighbour straight after another, so it is decoded only once.
            for &to in platform.mesh().neighbours(batch.from) {
                self.activate(to, platform, stats, |node, activation| {
                    node.receive_decoded(&batch, envelope, &frame, activation)
                });
            }
        } else {
            for &to in platform.mesh().neighbours(batch.from) {
                self.activate(to, platform, stats, receive);
            }
        }
        self.batches.check_in(index.batch, batch);
    }

    #[inline(always)]
    fn activate(
        &mut self,
        sensor: SensorId,
        platform: &Platform,
        stats: &mut WorkerStats,
        input: impl FnOnce(&mut Sensor<P>, Activation),
    ) {
        self.progress.enter(sensor);
        input(&mut self.nodes[sensor as usize], platform.activate(sensor, stats, &mut self.out));
        if let Some(medium) = &mut self.medium {
            for command in self.nodes[sensor as usize].take_commands().iter().flatten() {
                medium.execute(sensor, command);
            }
        }
        if !self.was_activated[sensor as usize] {
            self.was_activated[sensor as usize] = true;
            self.activated.push(sensor);
        }
        if !self.out.envelopes.is_empty() {
            self.schedule_frames(sensor, platform.mesh().neighbours(sensor));
        }
    }

    #[inline(never)]
    fn schedule_frames(&mut self, from: SensorId, neighbours: &[SensorId]) {
        let batch = self.batches.next_index();
        let mut deliveries = 0;
        for (index, envelope) in (0..).zip(&self.out.envelopes) {
            let is_spread = envelope.to == Envelope::BROADCAST && !self.schedule.is_in_order();
            let addresses = if is_spread { neighbours } else { std::slice::from_ref(&envelope.to) };
            for &to in addresses {
                let frame = Some(FrameIndex { batch, envelope: index });
                self.schedule.push(Some(from), Delivery { to, frame });
                deliveries += 1;
            }
        }
        self.out.from = from;
        self.batches.store(&mut self.out, deliveries);
    }
}

impl<P: Protocol> Executor for Simulator<P> {
    fn wake<'a>(
        &'a mut self,
        sensors: &'a [SensorId],
        stats: &'a mut WorkerStats,
    ) -> BoxFuture<'a, Result<(), Error>> {
        let tick = Some(self.platform.tick());
        if self.victim_tick != tick {
            self.victim_tick = tick;
            self.network.schedule.pick_victim(self.platform.mesh(), sensors);
        }
        for &to in sensors {
            self.network.schedule.push(None, Delivery { to, frame: None });
        }
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| self.run_until_quiet(stats))) {
            let sensor = self.network.progress.running().map_or(0, |(_, sensor)| sensor);
            self.supervisor.halt_on_panic(sensor, &*panic);
        }
        self.network.progress.leave();
        Box::pin(ready(self.supervisor.check()))
    }

    fn run_medium<'a>(
        &'a mut self,
        limit: Option<Micros>,
        stats: &'a mut WorkerStats,
    ) -> BoxFuture<'a, Result<Option<Micros>, Error>> {
        let due = self.network.medium.as_mut().and_then(|medium| medium.run(limit, stats));
        Box::pin(ready(Ok(due)))
    }

    fn status(&self, sensor: SensorId) -> Status {
        self.statuses[sensor as usize]
    }

    /// Past the schedule, whose draws a look inside a sensor must not shift.
    fn inspect(&mut self, sensor: SensorId) -> BoxFuture<'_, Result<Inspection, Error>> {
        let neighbours = self.platform.mesh().neighbours(sensor);
        Box::pin(ready(Ok(self.network.nodes[sensor as usize].inspect(neighbours))))
    }
}

impl<P: Protocol> Drop for Simulator<P> {
    fn drop(&mut self) {
        for (sensor, node) in (0..).zip(&self.network.nodes) {
            self.loads.set(sensor, node.load());
        }
    }
}
