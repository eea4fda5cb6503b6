//! The base station of `contour`: it adds up the events, and calls for a recount after any doubt.

use alloc::vec::Vec;
use bettinet_node::{BaseStation, Event, EventType, Knowledge, Report, SensorId};
use serde::{Deserialize, Serialize};

/// What contour sensors tell the base station.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ContourReport {
    /// What its flip did.
    Event { kind: EventType, d_betti: [i32; 2] },
    /// Its share of the Betti numbers, in a recount.
    Share([i32; 2]),
    /// A report up to this tick may have been wrong, or lost.
    Doubt,
}

impl Report for ContourReport {
    fn from_event(event: Event) -> Option<Self> {
        Some(Self::Event { kind: event.kind, d_betti: event.d_betti })
    }

    fn merge(&mut self, other: &Self) -> bool {
        *self == Self::Doubt && *other == Self::Doubt
    }
}

/// The shares of one recount, plus the events since.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct RunningSum {
    tick: u32,
    /// Of this tick.
    events: Vec<(SensorId, Event)>,
    /// The tick of the recount; `None` after a reboot, until there has been one.
    since: Option<u32>,
    next_recount: Option<u32>,
    is_in_doubt: bool,
    betti: [i64; 2],
}

impl RunningSum {
    fn add(&mut self, change: [i32; 2]) {
        self.betti[0] += i64::from(change[0]);
        self.betti[1] += i64::from(change[1]);
    }

    /// A recount after that tick makes up for all that went wrong in it.
    fn doubt(&mut self, tick: u32) {
        self.is_in_doubt |= self.next_recount.or(self.since) <= Some(tick);
    }
}

impl BaseStation for RunningSum {
    type Report = ContourReport;

    fn begin_tick(&mut self, tick: u32) {
        self.tick = tick;
        self.events.clear();
        if tick == 0 {
            // Every sensor starts off, so Init needs no recount.
            self.since = Some(0);
        } else if let Some(recount) = self.next_recount.take_if(|recount| *recount <= tick) {
            self.since = Some(recount);
            self.betti = [0, 0];
        } else if self.since.is_none() {
            self.doubt(tick);
        }
    }

    fn receive(&mut self, sensor: SensorId, tick: u32, report: &ContourReport) {
        match *report {
            ContourReport::Event { kind, d_betti } => {
                if tick == self.tick {
                    self.events.push((sensor, Event::new(kind, d_betti)));
                }
                if self.since.is_some_and(|since| since <= tick) {
                    self.add(d_betti);
                }
            }
            ContourReport::Share(share) if self.since == Some(tick) => self.add(share),
            ContourReport::Share(_) => {}
            ContourReport::Doubt => self.doubt(tick),
        }
    }

    fn begins_epoch(&mut self) -> bool {
        let begins = core::mem::take(&mut self.is_in_doubt);
        if begins {
            self.next_recount = Some(self.tick + 1);
        }
        begins
    }

    fn knowledge(&self) -> Knowledge {
        let mut knowledge = Knowledge::default();
        knowledge.events.clone_from(&self.events);
        knowledge.betti = self.since.map(|_| self.betti);
        knowledge
    }
}
