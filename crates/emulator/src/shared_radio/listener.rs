//! Takes the channel's reports: it keeps those for sensors, counts the rest, and adds the scenario's faults.

use super::log::{AirLog, FrameTag};
use crate::{
    monitor::WorkerStats,
    shared_radio::mac_service::{MacReport, MacReportContent, PROCESSING_TIME},
    world::Outages,
};
use bettinet_node::link::MacOutcome;
use bettinet_radio::{
    HourlyAirtime, MICROS_PER_MS, Micros, NANOS_PER_MICRO,
    mac::TxStatus,
    medium::{AddedFaults, AirFrame, Confirm, LossCause, Observer},
};
use bettinet_topology::{Network, SensorId};
use std::sync::Arc;

pub struct Listener {
    pub network: Arc<Network>,
    pub outages: Arc<Outages>,
    pub added_faults: Option<AddedFaults>,
    pub log: AirLog,
    /// Reports that have yet to reach their sensors, the oldest first.
    pub pending: Vec<(SensorId, MacReport)>,
    pub stats: WorkerStats,
    /// Each sensor's, or none where the band sets no limit.
    pub airtimes: Vec<HourlyAirtime>,
}

impl Listener {
    /// When the sensor that got the oldest pending report answers it.
    pub fn first_answer(&self) -> Option<Micros> {
        self.pending.first().map(|(_, report)| report.at + PROCESSING_TIME)
    }

    fn report(&mut self, time: u64, to: SensorId, content: MacReportContent) {
        self.pending.push((to, MacReport { at: time.div_ceil(NANOS_PER_MICRO), content }));
    }

    fn note_fault(&mut self, time: u64, at: SensorId, frame: &AirFrame<FrameTag>, fault: &'static str) {
        self.stats.faults.add(fault, 1);
        self.log.loss(time, at, frame, fault, None);
    }
}

impl Observer<FrameTag> for Listener {
    fn indication(&mut self, time: u64, to: SensorId, frame: &AirFrame<FrameTag>) {
        let indication = |delay| MacReportContent::Indication {
            from: frame.from,
            payload: frame.payload.into(),
            serial: frame.tag.label.serial,
            delay,
        };
        let Some(added_faults) = &mut self.added_faults else { return self.report(time, to, indication(0)) };
        let outcome = added_faults.replicate(frame.from);
        for fault in outcome.faults {
            self.note_fault(time, to, frame, fault);
        }
        for replica in outcome.replicas {
            self.report(time, to, indication(Micros::from(replica.delay_ms) * MICROS_PER_MS));
        }
    }

    fn confirm(&mut self, time: u64, confirm: Confirm<FrameTag>) {
        let (outcome, failure) = match confirm.status {
            TxStatus::Success => (MacOutcome::Success, None),
            TxStatus::NoAck if confirm.found_busy => (MacOutcome::Unanswered, Some("no-ack")),
            TxStatus::NoAck => (MacOutcome::Silence, Some("no-ack")),
            TxStatus::ChannelAccessFailure => (MacOutcome::ChannelBusy, Some("access-failure")),
        };
        if let Some(failure) = failure {
            self.stats.faults.add(failure, 1);
            self.log.failure(time, confirm.from, confirm.to, confirm.tag, failure);
        }
        self.report(time, confirm.from, MacReportContent::Confirm(outcome));
    }

    fn on_air(&mut self, frame: &AirFrame<FrameTag>) {
        self.stats.air.transmissions += 1;
        if let Some(airtime) = self.airtimes.get_mut(frame.from as usize) {
            airtime.add(frame.start, frame.end);
        }
        self.log.frame(frame);
    }

    fn loss(&mut self, time: u64, at: SensorId, frame: &AirFrame<FrameTag>, cause: LossCause) {
        let (why, with) = match cause {
            LossCause::Collision { with } => ("collision", with),
            LossCause::Transmitting => ("half-duplex", None),
            LossCause::Asleep => ("asleep", None),
            LossCause::TooWeak => ("weak-signal", None),
            LossCause::PoweredOff => ("no-power", None),
            // `accepts` has noted which fault it was.
            LossCause::Refused => return,
        };
        self.stats.air.collisions += u64::from(matches!(cause, LossCause::Collision { .. }));
        self.stats.faults.add(why, 1);
        self.log.loss(time, at, frame, why, with);
    }

    fn accepts(&mut self, time: u64, at: SensorId, frame: &AirFrame<FrameTag>) -> bool {
        let fault = if self.outages.is_down(self.log.time.tick(), frame.from, at) {
            Some("outage")
        } else if let Some(added_faults) = &mut self.added_faults {
            let neighbour_index = self.network.mesh.neighbours(frame.from).partition_point(|&id| id < at);
            added_faults.destroy(frame.from, neighbour_index)
        } else {
            None
        };
        if let Some(fault) = fault {
            self.note_fault(time, at, frame, fault);
        }
        fault.is_none()
    }

    fn wakefulness(&mut self, time: u64, sensor: SensorId, is_awake: bool) {
        self.log.wakefulness(time, sensor, is_awake);
    }

    fn horizon(&self) -> u64 {
        self.first_answer().map_or(u64::MAX, |answer| answer * NANOS_PER_MICRO)
    }
}
