//! One sensor's radio, where links take time and fail: the air, the link layer and the clock.

mod channel;
mod clock;
mod link;
mod model;
mod packet;

pub use link::{LinkOutput, RETRY};
pub use model::RadioModel;
pub use packet::{Arrival, Payload};

use crate::sensor::Status;
use bettinet_topology::SensorId;
use channel::Channel;
use clock::Clock;
use link::LinkLayer;
use rand::SeedableRng;
use std::{collections::BTreeMap, num::NonZeroU64};

pub struct Radio {
    pub channel: Channel,
    /// In timed mode.
    pub clock: Option<Clock>,
    pub is_dead: bool,
    link: LinkLayer,
    /// Packets that are on the air, by when they land.
    landing: BTreeMap<(u64, u64), Arrival>,
    expected: u64,
}

impl Radio {
    pub fn new(model: &RadioModel, id: SensorId, links: usize) -> Self {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(model.seed.rotate_left(32) ^ u64::from(id));
        Self {
            clock: Clock::new(model, &mut random),
            channel: Channel::new(random, links),
            is_dead: false,
            link: LinkLayer::new(model.retries, links, 0),
            landing: BTreeMap::new(),
            expected: 0,
        }
    }

    pub fn send(&mut self, place: usize, payload: Payload, time: u64) {
        self.link.send(place, payload, time);
    }

    pub fn send_heartbeats(&mut self, tick: u32, time: u64) {
        self.link.send_heartbeats(&Payload::heartbeat(tick), time);
    }

    pub fn expect(&mut self, time: u64, arrival: Arrival) {
        self.expected += 1;
        self.landing.insert((time, self.expected), arrival);
    }

    pub fn next_arrival(&mut self, time: u64) -> Option<Arrival> {
        self.landing.first_entry().filter(|first| first.key().0 <= time).map(|first| first.remove())
    }

    pub fn receive(&mut self, arrival: Arrival, time: u64) {
        self.link.receive(arrival, time);
    }

    pub fn retry_due(&mut self, time: u64) {
        self.link.retry_due(time);
    }

    pub fn next_output(&mut self) -> Option<LinkOutput> {
        self.link.next_output()
    }

    pub fn die(&mut self) {
        self.is_dead = true;
        self.landing.clear();
    }

    /// Only the real-time clock and a count of boots outlive a death.
    pub fn reboot(&mut self, tick: u32, time: u64) {
        self.is_dead = false;
        self.link = self.link.rebooted();
        self.clock.iter_mut().for_each(|clock| clock.set(tick, time));
    }

    /// Adds the radio's timers to what the protocol shows.
    pub fn complete_status(&self, mut status: Status) -> Status {
        if self.is_dead {
            return Status::default();
        }
        let landing = self.landing.first_key_value().map(|(&(time, _), _)| time);
        let mut timer = landing.into_iter().chain(self.link.next_retry()).min();
        status.has_traffic = timer.is_some();
        if let Some(clock) = &self.clock {
            status.alarm = status.alarm.filter(|alarm| alarm.tick == clock.tick());
            timer = timer.into_iter().chain([clock.next_timer(status.alarm)]).min();
        }
        Status { timer_ms: timer.and_then(NonZeroU64::new), ..status }
    }
}
