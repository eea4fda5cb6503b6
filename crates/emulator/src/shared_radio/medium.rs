//! Runs the channel in steps, between which the sensors answer.
//!
//! No sensor answers sooner than the processing time after a report. So the channel can run that far past its
//! first report without missing a request: a conservative simulation, with that time as its lookahead.

use super::{
    listener::Listener,
    log::{AirLog, FrameTag},
    plan::RadioPlan,
};
use crate::{
    monitor::WorkerStats,
    settings::BadSetting,
    shared_radio::mac_service::{MacCommand, MacReport},
    world::{Outages, VirtualTime},
};
use bettinet_radio::{
    EnergyModel, HourlyAirtime, Micros, NANOS_PER_MICRO,
    medium::{AddedFaults, Request, SharedChannel},
};
use bettinet_record::RadioLoad;
use bettinet_topology::{Network, SensorId};
use std::sync::{Arc, OnceLock};

/// Each sensor's radio by id, which the medium leaves here when it ends.
pub type FinalRadioLoads = Arc<OnceLock<Vec<RadioLoad>>>;

pub struct RadioMedium {
    channel: SharedChannel<FrameTag>,
    listener: Listener,
    time: Arc<VirtualTime>,
    energy: EnergyModel,
    power_dbm: Vec<f64>,
    period: Micros,
    /// When Init ended, once it has.
    metered_since: Option<Micros>,
    loads: FinalRadioLoads,
}

impl RadioMedium {
    pub fn new(
        plan: &RadioPlan,
        network: Arc<Network>,
        outages: Arc<Outages>,
        added_faults: Option<AddedFaults>,
        log: AirLog,
    ) -> Result<Self, BadSetting> {
        let channel = SharedChannel::new(&plan.profile, &network.mesh, &plan.layout).map_err(|error| {
            BadSetting { key: "radio.chip", problem: format!("cannot be used here: {error}") }
        })?;
        let time = log.time.clone();
        let stats = WorkerStats::default();
        let limited_radios = if plan.profile.duty_limit().is_some() { network.mesh.len() } else { 0 };
        let airtimes = vec![HourlyAirtime::default(); limited_radios];
        Ok(Self {
            channel,
            listener: Listener { network, outages, added_faults, log, pending: Vec::new(), stats, airtimes },
            time,
            energy: plan.profile.energy,
            power_dbm: plan.layout.power_dbm.clone(),
            period: plan.period(),
            metered_since: None,
            loads: FinalRadioLoads::default(),
        })
    }

    pub fn final_loads(&self) -> FinalRadioLoads {
        self.loads.clone()
    }

    pub fn execute(&mut self, sensor: SensorId, command: &MacCommand) {
        match *command {
            MacCommand::Send { at, ref request, moment } => {
                let tag = FrameTag { label: request.label, moment };
                let request = Request { to: request.to, payload: &request.payload, tag };
                self.channel.submit(at * NANOS_PER_MICRO, sensor, request);
            }
            MacCommand::SetPower(is_on) => {
                let now = self.time.now() * NANOS_PER_MICRO;
                self.channel.set_power(now, sensor, is_on, &mut self.listener);
            }
        }
    }

    /// Runs the channel until it has reports for sensors, and at most until `limit`. Returns when they are due.
    pub fn run(&mut self, limit: Option<Micros>, stats: &mut WorkerStats) -> Option<Micros> {
        let now = self.time.now();
        if self.metered_since.is_none() && self.time.tick() > 0 {
            self.channel.run_until(now * NANOS_PER_MICRO, &mut self.listener);
            self.channel.reset_usage(now * NANOS_PER_MICRO);
            self.metered_since = Some(now);
        }
        if limit.is_some() || !self.channel.is_idle() {
            let until = limit.map_or(u64::MAX, |limit| limit * NANOS_PER_MICRO);
            self.channel.run_until(until, &mut self.listener);
        }
        stats.take_from(&mut self.listener.stats);
        let due = self.listener.first_answer()?.max(now);
        Some(limit.map_or(due, |limit| due.min(limit)))
    }

    pub fn take_reports(&mut self) -> Vec<(SensorId, MacReport)> {
        std::mem::take(&mut self.listener.pending)
    }

    /// `end` is that of the last tick, and `idle_until` that of its period.
    fn load(&self, sensor: SensorId, end: u64, idle_until: u64) -> RadioLoad {
        let counters = self.channel.usage(sensor, end).counters;
        let times = self.channel.usage(sensor, idle_until).times;
        let seconds = |nanoseconds: u64| nanoseconds as f64 / 1e9;
        let mut load = RadioLoad::default();
        load.sensor = sensor;
        load.power_dbm = self.power_dbm[sensor as usize];
        load.first_tries = counters.transmissions - counters.retries;
        load.retries = counters.retries;
        load.strobes = counters.strobes;
        load.acks = counters.acks;
        load.collisions = counters.collisions;
        load.access_failures = counters.access_failures;
        load.unacknowledged = counters.unacknowledged;
        load.send_s = seconds(times.send);
        load.receive_s = seconds(times.receive);
        load.listen_s = seconds(times.listen);
        load.sleep_s = seconds(times.sleep);
        load.duty_cycle = times.duty_cycle();
        load.busiest_hour_share =
            self.listener.airtimes.get(sensor as usize).map(HourlyAirtime::busiest_share);
        load.millijoules = self.energy.millijoules(&times);
        let period_s = self.period as f64 / 1e6;
        load.lifetime_days = self.energy.lifetime_days(&times, counters.transmissions, period_s);
        load
    }
}

impl Drop for RadioMedium {
    fn drop(&mut self) {
        let Some(metered_since) = self.metered_since else { return };
        let end = self.time.now() * NANOS_PER_MICRO;
        self.channel.run_until(end, &mut self.listener);
        // In timed mode the ticks follow each other at once, and what the period adds to them is idle time.
        let periods = self.period.saturating_mul(self.time.tick().into());
        let idle_until = metered_since.saturating_add(periods).saturating_mul(NANOS_PER_MICRO).max(end);
        let sensors = self.listener.network.mesh.sensors();
        self.loads.get_or_init(|| sensors.map(|sensor| self.load(sensor, end, idle_until)).collect());
    }
}
