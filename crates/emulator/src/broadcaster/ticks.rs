//! Runs one tick after another.

use super::node_table::NodeTable;
use crate::{
    collector::{
        deliveries::{DeliveryCheck, Guarantee},
        observation::{Interval, Observation},
    },
    engine::{executor::Executor, supervisor::Supervisor},
    error::Error,
    monitor::Inspection,
    sample::Sample,
    settings::BadSetting,
    world::{Environment, FailureSchedule, Outages, ScheduledCrash, VirtualTime},
};
use bettinet_node::{Moment, clock::Schedule};
use bettinet_radio::{MICROS_PER_MS, Micros};
use bettinet_topology::SensorId;
use std::{mem::take, sync::Arc};

/// More slots than this, and than a few per sensor, mean that an alarm is set for ever.
const SLOT_ALLOWANCE: u64 = 100_000;
/// Somewhat less than 64 bits of nanoseconds hold.
const LONGEST_RUN: Micros = 500 * 365 * 86_400 * 1_000_000;

/// How time passes in an emulation.
#[derive(Clone, Copy)]
pub struct Pacing {
    /// Frames take virtual time.
    pub takes_time: bool,
    /// What the sensors' clocks go by. Without it, a slot ends when the network is quiet.
    pub schedule: Option<Schedule>,
    /// Every sensor may speak in every tick.
    pub has_keep_alives: bool,
    /// Real time from tick to tick.
    pub period: Micros,
    /// The schedule's slots have lengths of their own, and do not share out the period.
    pub is_deployed: bool,
    pub has_shared_radio: bool,
    pub guarantee: Guarantee,
}

pub struct Broadcaster {
    executor: Box<dyn Executor>,
    environment: Arc<Environment>,
    time: Arc<VirtualTime>,
    supervisor: Arc<Supervisor>,
    pacing: Pacing,
    failures: FailureSchedule,
    outages: Arc<Outages>,
    base_station: Option<SensorId>,
    nodes: NodeTable,
    deliveries: DeliveryCheck,
    /// Each sensor's reading as the collector last heard of it.
    reported_readings: Vec<bool>,
    dead: usize,
    next_tick: u32,
    last_settle_ms: u64,
    /// Of the running tick.
    observation: Observation,
    tick_began: Micros,
    /// The running tick's crashes that are still to come, the last first.
    crashes: Vec<ScheduledCrash>,
    /// The sensors that the next step wakes.
    to_wake: Vec<SensorId>,
}

impl Broadcaster {
    pub fn new(
        executor: Box<dyn Executor>,
        environment: Arc<Environment>,
        time: Arc<VirtualTime>,
        supervisor: Arc<Supervisor>,
        pacing: Pacing,
        failures: FailureSchedule,
        outages: Arc<Outages>,
    ) -> Self {
        let sensors = environment.sensors();
        Self {
            executor,
            environment,
            time,
            supervisor,
            pacing,
            failures,
            outages,
            base_station: None,
            nodes: NodeTable::new(sensors, pacing.takes_time),
            reported_readings: vec![false; sensors],
            deliveries: DeliveryCheck::default(),
            dead: 0,
            next_tick: 0,
            last_settle_ms: 0,
            observation: Observation::default(),
            tick_began: 0,
            crashes: Vec::new(),
            to_wake: Vec::new(),
        }
    }

    /// After each tick it asks this sensor what it knows.
    pub fn with_base_station(self, base_station: Option<SensorId>) -> Self {
        Self { base_station, ..self }
    }

    pub async fn inspect(&mut self, sensor: SensorId) -> Result<Inspection, Error> {
        self.executor.inspect(sensor).await
    }

    /// The first tick is Init.
    pub async fn run_tick(&mut self, sample: Sample) -> Result<Observation, Error> {
        self.supervisor.check()?;
        self.begin_tick(&sample);
        match self.pacing.schedule {
            Some(schedule) => self.run_interval(&schedule).await?,
            None => self.run_slots().await?,
        }
        self.await_period()?;
        if let Some(sensor) = self.base_station {
            let view = self.inspect(sensor).await?.sink_view;
            self.observation.sink_view = view.map(|view| view.at(self.time.tick()));
        }
        Ok(self.end_tick(sample))
    }

    fn begin_tick(&mut self, sample: &Sample) {
        let tick = self.next_tick;
        self.next_tick += 1;
        self.time.set_moment(Moment::start_of(tick));
        self.supervisor.renew_budget();
        self.tick_began = self.time.now();
        for &sensor in &sample.flips {
            self.environment.flip(sensor);
        }
        let mut new_values = Vec::new();
        self.observation.values = sample.values();
        self.environment.set_values(&self.observation.values, &mut new_values);
        for sensor in self.failures.take_reboots(tick) {
            self.environment.set_power(sensor, true);
            self.dead -= 1;
            self.observation.rebooted.push(sensor);
            self.to_wake.push(sensor);
        }
        self.crashes = self.failures.take_crashes(tick, self.last_settle_ms);

        // In timed mode each sensor's own clock wakes it, once it has booted.
        let is_untimed = self.pacing.schedule.is_none();
        if tick == 0 || (is_untimed && self.pacing.has_keep_alives) {
            self.to_wake.extend(0..self.environment.sensors() as SensorId);
        } else if is_untimed {
            self.to_wake.extend(sample.flips.iter().chain(&new_values));
        }
    }

    /// Each slot lasts until nothing is left to do in it.
    async fn run_slots(&mut self) -> Result<(), Error> {
        let most_slots = SLOT_ALLOWANCE + 4 * self.environment.sensors() as u64;
        let mut moment = self.time.moment();
        loop {
            self.nodes.alarms.take_until(moment, &mut self.to_wake);
            self.run_until_quiet().await?;
            self.observation.slots += 1;
            let Some(next) = self.next_slot().await? else { break };
            if u64::from(self.observation.slots) > most_slots {
                self.nodes.alarms.take_until(next, &mut self.to_wake);
                let symptom = format!("it still sets alarms after {} slots", self.observation.slots);
                return Err(self.supervisor.stuck(self.to_wake[0], symptom));
            }
            moment = next;
            self.time.set_moment(moment);
        }
        self.finish_crashes().await
    }

    /// A protocol's timer does not keep the network from being quiet.
    async fn run_until_quiet(&mut self) -> Result<(), Error> {
        loop {
            self.step().await?;
            let timer = self.next_timer().filter(|_| self.nodes.with_traffic > 0);
            let reports_due = self.executor.run_medium(timer, &mut self.observation.stats).await?;
            let Some(next) = reports_due.or(timer) else { return Ok(()) };
            self.time.set_now(next);
        }
    }

    /// The next slot of this tick that has an alarm. Without one, protocols' timers run in the rest of the period.
    async fn next_slot(&mut self) -> Result<Option<Moment>, Error> {
        loop {
            if let Some(alarm) = self.nodes.alarms.first().filter(|alarm| alarm.tick == self.time.tick()) {
                return Ok(Some(alarm));
            }
            let end = self.tick_began + self.pacing.period;
            let is_due = self.nodes.timers.first().is_some_and(|timer| timer < end);
            let Some(timer) = self.next_timer().filter(|_| is_due) else { return Ok(None) };
            self.time.set_now(timer);
            self.run_until_quiet().await?;
        }
    }

    /// The sensors' own timers run the tick. It is over when the first of them begins the next.
    async fn run_interval(&mut self, schedule: &Schedule) -> Result<(), Error> {
        let nominal_end = self.tick_began + schedule.period;
        let mut busy_since = self.tick_began;
        let mut longest_busy = 0;
        loop {
            self.step().await?;
            let end = self.observation.stats.timed.tick_end;
            let timer = self.next_timer().filter(|&timer| end.is_none_or(|end| timer < end));
            let limit = timer.or(end).unwrap_or(nominal_end);
            let reports_due = self.executor.run_medium(Some(limit), &mut self.observation.stats).await?;
            let next = reports_due.filter(|&due| due < limit).or(timer);
            let until = next.unwrap_or(limit);
            if self.nodes.with_traffic > 0 {
                longest_busy = longest_busy.max(until - busy_since);
            } else {
                longest_busy = longest_busy.max(self.time.now() - busy_since);
                busy_since = until;
            }
            if next.is_none() {
                self.finish_crashes().await?;
                self.time.set_now(until);
                break;
            }
            self.time.set_now(until);
        }
        self.assess_interval(schedule, longest_busy.div_ceil(MICROS_PER_MS));
        Ok(())
    }

    /// Says whether the interval was long enough, and which would have been.
    fn assess_interval(&mut self, schedule: &Schedule, longest_busy_ms: u64) {
        let timed = &self.observation.stats.timed;
        let all_began = timed.began_tick + self.dead >= self.environment.sensors();
        let has_work_left = self.nodes.with_traffic > 0 || self.nodes.alarms.first().is_some();
        self.observation.ran_out_of_time = timed.was_late || has_work_left || !all_began;
        // Each slot must hold its slowest message, and the slots after the last alarm the longest exchange.
        let slots = schedule.slot_count();
        let last_slots = slots.saturating_sub(timed.last_alarm_slot).max(1);
        let slot_ms = timed.slot_need_ms.max((longest_busy_ms + 1).div_ceil(last_slots.into()));
        let given_ms = schedule.period.div_ceil(MICROS_PER_MS);
        let interval = Interval { given_ms, needed_ms: slot_ms * u64::from(slots) };
        self.observation.interval = (!self.pacing.is_deployed).then_some(interval);
        self.observation.slots = timed.last_alarm_slot + 1;
    }

    /// The next virtual time at which a sensor has work, or a crash that comes while there is work.
    fn next_timer(&mut self) -> Option<Micros> {
        let timer = self.nodes.timers.first().map(|timer| timer.max(self.time.now()));
        let has_work = timer.is_some() || self.nodes.with_traffic > 0;
        let crash = self.crashes.last().filter(|_| has_work).map(|crash| self.tick_began + crash.after);
        timer.into_iter().chain(crash).min()
    }

    /// Lets the rest of the period pass. A tick that took longer delays the next.
    fn await_period(&mut self) -> Result<(), Error> {
        let Pacing { period, schedule, has_shared_radio, .. } = self.pacing;
        let now = self.time.now();
        let duration = match schedule {
            None => now - self.tick_began,
            Some(_) if self.pacing.is_deployed => {
                self.observation.stats.last_work.saturating_sub(self.tick_began)
            }
            Some(schedule) => schedule.period,
        };
        self.observation.duration_ms = has_shared_radio.then_some(duration.div_ceil(MICROS_PER_MS));
        if schedule.is_none() {
            self.time.set_now(now.max(self.tick_began + period));
        }
        if has_shared_radio && self.time.now().max(period.saturating_mul(self.next_tick.into())) > LONGEST_RUN
        {
            let problem =
                "makes the run longer than the radio's clock holds, 500 years; lower `--period` or `--ticks`";
            return Err(BadSetting { key: "radio.period_s", problem: problem.into() }.into());
        }
        Ok(())
    }

    /// Crashes that were set for after the tick's work still fall in this tick.
    async fn finish_crashes(&mut self) -> Result<(), Error> {
        if self.crashes.is_empty() {
            return Ok(());
        }
        for crash in &mut self.crashes {
            crash.after = 0;
        }
        self.step().await
    }

    /// Wakes all sensors that are due, and waits until the channels are empty.
    async fn step(&mut self) -> Result<(), Error> {
        let now = self.time.now();
        while let Some(crash) = self.crashes.pop_if(|crash| self.tick_began + crash.after <= now) {
            self.cut_power(&crash);
        }
        self.nodes.timers.take_until(now, &mut self.to_wake);
        self.to_wake.sort_unstable();
        self.to_wake.dedup();
        let stats = &mut self.observation.stats;
        self.executor.wake(&self.to_wake, stats).await?;
        self.to_wake.clear();
        self.supervisor.charge(take(&mut stats.uncharged));
        for sensor in stats.changed.drain(..) {
            self.nodes.update(sensor, self.executor.status(sensor));
        }
        self.supervisor.check()
    }

    fn cut_power(&mut self, crash: &ScheduledCrash) {
        if !self.environment.inputs(crash.sensor).is_powered() {
            return;
        }
        self.environment.set_power(crash.sensor, false);
        self.dead += 1;
        self.observation.died.push(crash.sensor);
        self.to_wake.push(crash.sensor);
        if let Some(tick) = crash.reboot {
            self.failures.schedule_reboot(crash.sensor, tick);
        }
    }

    fn end_tick(&mut self, sample: Sample) -> Observation {
        let mut observation = take(&mut self.observation);
        observation.tick = self.time.tick();
        observation.time = sample.time;
        observation.died.sort_unstable();
        observation.rebooted.sort_unstable();
        let mut may_have_flipped = sample.flips;
        may_have_flipped.extend(observation.died.iter().chain(&observation.rebooted));
        may_have_flipped.sort_unstable();
        for sensor in may_have_flipped {
            let inputs = self.environment.inputs(sensor);
            let reading = inputs.reading() && inputs.is_powered();
            if self.reported_readings[sensor as usize] != reading {
                self.reported_readings[sensor as usize] = reading;
                observation.flips.push(sensor);
            }
        }
        observation.reports = self.nodes.take_reports(|sensor| self.executor.status(sensor));
        observation.delivery_problem =
            self.deliveries.check(observation.tick, &observation.stats, self.pacing.guarantee);
        observation.is_all_dead = self.dead > 0 && self.dead == self.environment.sensors();
        observation.stuck = self.nodes.stuck();
        observation.has_outage = self.outages.any_in(observation.tick);
        self.last_settle_ms =
            observation.stats.last_work.saturating_sub(self.tick_began).div_ceil(MICROS_PER_MS);
        let last_report = observation.stats.last_report.filter(|_| self.pacing.takes_time);
        observation.report_ms =
            last_report.map(|time| time.saturating_sub(self.tick_began).div_ceil(MICROS_PER_MS));
        observation.settle_ms = self.pacing.takes_time.then_some(self.last_settle_ms);
        observation
    }
}
