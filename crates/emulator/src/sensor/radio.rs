//! A sensor's connection to its MAC on the shared radio.
//!
//! The MAC itself runs beside the channel, as it would on the radio chip, since it must sense the carrier.

use super::{
    board::SensorBoard,
    interface::{Arrival, Interface, MacEvent},
};
use crate::shared_radio::mac_service::{MacCommand, MacReport, MacReportContent, PROCESSING_TIME};
use bettinet_node::{
    Moment,
    link::{Label, MacRequest},
};
use bettinet_radio::{Micros, medium::DelayLine};
use bettinet_record::Load;

#[derive(Default)]
pub struct RadioInterface {
    incoming: DelayLine<MacEvent>,
    commands: Vec<MacCommand>,
    /// Of the one request that the MAC has.
    handle: u64,
    /// When the sensor has worked through its MAC's last report.
    ready_at: Micros,
    retries: u64,
}

impl Interface for RadioInterface {
    fn submit(&mut self, request: MacRequest, moment: Moment, board: &mut SensorBoard) {
        // The channel counts the transmissions, since only the MAC knows how many a request takes.
        board.count_sent(request.label.kind, request.payload.len(), request.links, 0);
        self.retries += u64::from(request.label.kind == Label::RETRY_KIND && board.is_after_init());
        self.handle = request.handle;
        let at = board.activation.time().now().max(self.ready_at);
        self.commands.push(MacCommand::Send { at, request, moment });
    }

    fn next_event(&mut self, _: Moment, board: &mut SensorBoard) -> Option<MacEvent> {
        let event = self.incoming.pop(board.activation.time().now())?;
        if let MacEvent::Frame(arrival) = &event {
            board.count_received(arrival.bytes.len());
        }
        Some(event)
    }

    fn next_timer(&self) -> Option<Micros> {
        self.incoming.next_arrival_time()
    }

    fn accept_report(&mut self, report: &MacReport) {
        self.ready_at = report.at + PROCESSING_TIME;
        match report.content {
            MacReportContent::Indication { from, ref payload, serial, delay } => {
                let arrival = Arrival { from, bytes: payload.clone(), serial };
                self.incoming.push(report.at + delay, MacEvent::Frame(arrival));
            }
            MacReportContent::Confirm(outcome) => {
                self.incoming.push(report.at, MacEvent::Outcome(self.handle, outcome));
            }
        }
    }

    fn take_commands(&mut self) -> Vec<MacCommand> {
        std::mem::take(&mut self.commands)
    }

    fn set_power(&mut self, is_on: bool) {
        self.incoming = DelayLine::default();
        self.commands.push(MacCommand::SetPower(is_on));
    }

    fn load(&self) -> Load {
        let mut load = Load::default();
        load.retries = self.retries;
        load
    }
}
