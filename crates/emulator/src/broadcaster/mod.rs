//! Sends the ticks, ends slots when the network is quiet, and moves virtual time.
//!
//! It wakes only sensors whose reading changed or that asked, so a tick costs what happens in it.
//! A wake carries nothing: the sensor then reads its own clock and its own reading.

mod agenda;
mod mortality;
mod roll;

pub use mortality::Mortality;

use crate::{Error, Inspection, Sample, engine::Medium, sensor::Desk, surroundings::Surroundings};
use bettinet_protocol::{Held, Moment};
use bettinet_topology::SensorId;
use mortality::Doom;
use roll::Roll;
use std::sync::Arc;

/// More slots than this, and than a few per sensor, mean that an alarm is set for ever.
const SLOT_ALLOWANCE: u64 = 100_000;

/// What happened in one tick, for the collector.
#[derive(Default)]
pub struct Observation {
    pub tick: u32,
    pub time: Option<String>,
    /// Sorted. A dead sensor counts as off.
    pub flips: Vec<SensorId>,
    /// What each sensor holds, if that may have changed; by id.
    pub reports: Vec<(SensorId, Option<Held>)>,
    pub stuck: Vec<(SensorId, &'static str)>,
    pub desk: Desk,
    pub slots: u32,
    pub died: Vec<SensorId>,
    pub rebooted: Vec<SensorId>,
    pub has_outage: bool,
    pub settle_ms: Option<u64>,
    /// In timed mode: an interval that would have been long enough.
    pub needed_ms: Option<u64>,
    /// In timed mode: something came late, or was unfinished when the interval ended.
    pub ran_out_of_time: bool,
}

pub struct Broadcaster<M> {
    medium: M,
    world: Arc<Surroundings>,
    roll: Roll,
    mortality: Mortality,
    /// Each sensor's reading as the collector last heard of it.
    shown: Vec<bool>,
    seen: Observation,
    next_tick: u32,
    began_ms: u64,
    last_settle_ms: u64,
    deaths: Vec<Doom>,
    dead: usize,
}

impl<M: Medium> Broadcaster<M> {
    pub fn new(medium: M, world: Arc<Surroundings>, mortality: Mortality) -> Self {
        let sensors = world.network.mesh.len();
        Self {
            medium,
            roll: Roll::new(sensors, world.radio.is_some()),
            world,
            mortality,
            shown: vec![false; sensors],
            seen: Observation::default(),
            next_tick: 0,
            began_ms: 0,
            last_settle_ms: 0,
            deaths: Vec::new(),
            dead: 0,
        }
    }

    pub fn medium(&self) -> &M {
        &self.medium
    }

    pub async fn inspect(&mut self, sensor: SensorId) -> Result<Inspection, Error> {
        let mut desk = Desk::default();
        self.world.begin_step(true);
        self.medium.wake(&[sensor], &mut desk).await?;
        Ok(desk.inspection.unwrap_or_default())
    }

    pub async fn run_tick(&mut self, sample: Sample) -> Result<Observation, Error> {
        let (world, tick) = (Arc::clone(&self.world), self.next_tick);
        world.check()?;
        self.next_tick += 1;
        world.set_moment(Moment::start_of(tick));
        self.began_ms = world.time_ms();
        sample.flips.iter().for_each(|&sensor| world.flip(sensor));
        self.seen.rebooted = self.mortality.take_reboots(tick);
        self.seen.rebooted.iter().for_each(|&sensor| world.set_power(sensor, true));
        self.dead -= self.seen.rebooted.len();
        self.deaths = self.mortality.take_deaths(tick, self.last_settle_ms, &world);

        let radio = world.radio.as_ref();
        let timed = radio.and_then(|radio| Some((radio.clocks.interval_ms?, radio.slots.max(1))));
        let wakes_all = tick == 0 || (timed.is_none() && radio.is_some_and(|radio| radio.has_heartbeats));
        let mut woken = self.seen.rebooted.clone();
        if wakes_all {
            woken.extend(world.network.mesh.sensors());
        } else if timed.is_none() {
            woken.extend(&sample.flips);
        }
        match timed {
            Some((interval_ms, slots)) => self.run_interval(woken, interval_ms, slots).await?,
            None => self.run_slots(woken).await?,
        }
        Ok(self.close_tick(sample))
    }

    /// Each slot lasts until nothing is left to do in it.
    async fn run_slots(&mut self, mut woken: Vec<SensorId>) -> Result<(), Error> {
        let mut moment = self.world.moment();
        loop {
            self.roll.alarms.take_until(moment, &mut woken);
            self.step(&mut woken).await?;
            while let Some(time) = self.next_timer() {
                self.world.set_time_ms(time);
                self.step(&mut woken).await?;
            }
            self.seen.slots += 1;
            let Some(next) = self.roll.alarms.first().filter(|next| next.tick == moment.tick) else { break };
            if u64::from(self.seen.slots) > SLOT_ALLOWANCE + 4 * self.shown.len() as u64 {
                self.roll.alarms.take_until(next, &mut woken);
                return Err(self
                    .world
                    .stuck(woken[0], format!("it still sets alarms after {} slots", self.seen.slots)));
            }
            moment = next;
            self.world.set_moment(moment);
        }
        self.kill_the_rest().await
    }

    /// The sensors' own timers run the tick. It is over when the first of them begins the next.
    async fn run_interval(
        &mut self,
        mut woken: Vec<SensorId>,
        interval_ms: f64,
        slots: u32,
    ) -> Result<(), Error> {
        let (mut busy_since, mut longest_busy) = (self.began_ms, 0);
        loop {
            self.step(&mut woken).await?;
            let (now, end) = (self.world.time_ms(), self.seen.desk.tick_end_ms);
            let next = self.next_timer().filter(|&next| end.is_none_or(|end| next < end));
            let until = next.or(end).unwrap_or(self.began_ms + interval_ms.ceil() as u64);
            let is_busy = self.roll.with_traffic > 0;
            longest_busy = longest_busy.max(if is_busy { until } else { now } - busy_since);
            busy_since = if is_busy { busy_since } else { until };
            if next.is_none() {
                self.kill_the_rest().await?;
                self.world.set_time_ms(until);
                break;
            }
            self.world.set_time_ms(until);
        }
        let desk = &self.seen.desk;
        let has_alarm = self.roll.alarms.first().is_some();
        let all_began = desk.began_tick + self.dead >= self.shown.len();
        self.seen.ran_out_of_time = desk.was_late || self.roll.with_traffic > 0 || has_alarm || !all_began;
        // Each slot must hold its slowest message, and the slots after the last alarm the longest exchange.
        let last_slots = u64::from(slots.saturating_sub(desk.last_alarm_slot).max(1));
        self.seen.needed_ms =
            Some(desk.slot_need_ms.max((longest_busy + 1).div_ceil(last_slots)) * u64::from(slots));
        self.seen.slots = desk.last_alarm_slot + 1;
        Ok(())
    }

    /// The next virtual time at which a sensor has work, or a death that comes before that.
    fn next_timer(&mut self) -> Option<u64> {
        let death = self.deaths.last().map(|doom| self.began_ms + doom.after_ms);
        self.roll.timers.first().into_iter().chain(death.filter(|_| self.roll.timers.first().is_some())).min()
    }

    /// Deaths that were set for after the tick's work still fall in this tick.
    async fn kill_the_rest(&mut self) -> Result<(), Error> {
        self.deaths.iter_mut().for_each(|doom| doom.after_ms = 0);
        if self.deaths.is_empty() { Ok(()) } else { self.step(&mut Vec::new()).await }
    }

    /// Wakes these sensors and all that are due, and waits until the channels are empty.
    async fn step(&mut self, woken: &mut Vec<SensorId>) -> Result<(), Error> {
        let time = self.world.time_ms();
        while let Some(doom) = self.deaths.pop_if(|doom| self.began_ms + doom.after_ms <= time) {
            if self.mortality.carry_out(&doom, &self.world) {
                self.dead += 1;
                self.seen.died.push(doom.sensor);
                woken.push(doom.sensor);
            }
        }
        self.roll.timers.take_until(time, woken);
        woken.sort_unstable();
        woken.dedup();
        self.world.begin_step(false);
        let desk = &mut self.seen.desk;
        self.medium.wake(woken, desk).await?;
        woken.clear();
        self.world.spend(std::mem::take(&mut desk.unspent));
        desk.changed.drain(..).for_each(|sensor| self.roll.note(sensor, self.medium.status(sensor)));
        self.world.check()
    }

    fn close_tick(&mut self, sample: Sample) -> Observation {
        let (mut seen, world) = (std::mem::take(&mut self.seen), &self.world);
        (seen.tick, seen.time, seen.flips) = (world.moment().tick, sample.time, sample.flips);
        seen.died.sort_unstable();
        seen.rebooted.sort_unstable();
        seen.flips.extend(seen.died.iter().chain(&seen.rebooted));
        seen.flips.sort_unstable();
        seen.flips.retain(|&sensor| {
            let shows = world.reading(sensor) && world.is_powered(sensor);
            std::mem::replace(&mut self.shown[sensor as usize], shows) != shows
        });
        seen.reports = self.roll.take_reports(|sensor| self.medium.status(sensor));
        seen.stuck = self.roll.stuck();
        if let Some(radio) = &world.radio {
            self.last_settle_ms = seen.desk.last_work_ms.saturating_sub(self.began_ms);
            (seen.settle_ms, seen.has_outage) = (Some(self.last_settle_ms), radio.has_outage(seen.tick));
        }
        seen
    }
}
