//! The lower layers on the shared radio: a link layer that repairs what the MAC leaves undone.
//!
//! The MAC itself runs beside the channel, as it would on the radio chip, since it must sense the carrier.

use super::{context::NodeContext, interface::Interface};
use crate::mac_service::{MacCommand, MacReport, MacReportContent, PROCESSING_TIME};
use bettinet_protocol::Recipients;
use bettinet_radio::{
    Micros,
    link::{Arrival, Label, LinkEvent, Packet, RepairLink},
    medium::DelayLine,
};
use bettinet_record::Load;

pub struct RadioInterface {
    link: RepairLink,
    incoming: DelayLine<Arrival>,
    commands: Vec<MacCommand>,
    /// When the sensor has worked through its MAC's last report.
    ready_at: Micros,
    retries: u64,
}

impl RadioInterface {
    pub fn new(link: RepairLink) -> Self {
        Self { link, incoming: DelayLine::default(), commands: Vec::new(), ready_at: 0, retries: 0 }
    }

    fn submit_next_frame(&mut self, node: &mut NodeContext) {
        let now = node.activation.time().now();
        let Some(request) = self.link.next_request(node.activation.neighbours, now) else { return };
        // The channel counts the transmissions, since only the MAC knows how many a request takes.
        node.count_sent(request.label.kind, request.payload.len(), request.links, 0);
        self.retries += u64::from(request.label.kind == Label::RETRY_KIND && node.is_after_init());
        self.commands.push(MacCommand::Send { at: now.max(self.ready_at), request, moment: node.state.now });
    }
}

impl Interface for RadioInterface {
    fn send(&mut self, to: Recipients, packet: Packet, node: &NodeContext) {
        let now = node.activation.time().now();
        let Recipients::These(these) = to else { return self.link.broadcast(packet, now) };
        for neighbour_index in these.iter().filter_map(|to| node.activation.neighbours.binary_search(to).ok())
        {
            self.link.send(neighbour_index, packet.clone(), now);
        }
    }

    fn send_heartbeats(&mut self, heartbeat: &Packet, now: Micros) {
        self.link.send_heartbeats(heartbeat, now);
    }

    fn accept_report(&mut self, report: &MacReport, node: &NodeContext) {
        self.ready_at = report.at + PROCESSING_TIME;
        match report.content {
            MacReportContent::Indication { from, ref payload, serial, delay } => {
                let neighbour_index = node.activation.neighbours.partition_point(|&id| id < from);
                self.incoming
                    .push(report.at + delay, Arrival { neighbour_index, bytes: payload.clone(), serial });
            }
            MacReportContent::Confirm(outcome) => self.link.handle_outcome(outcome, report.at),
        }
    }

    fn take_commands(&mut self) -> Vec<MacCommand> {
        std::mem::take(&mut self.commands)
    }

    fn handle_arrival(&mut self, node: &mut NodeContext) -> bool {
        let now = node.activation.time().now();
        let Some(arrival) = self.incoming.pop(now) else { return false };
        node.count_received(arrival.bytes.len());
        self.link.handle_arrival(&arrival, now);
        true
    }

    /// Its timers only say which frame may go next.
    fn handle_timeout(&mut self, _: Micros) {}

    fn next_event(&mut self, node: &mut NodeContext) -> Option<LinkEvent> {
        let event = self.link.next_event();
        if event.is_none() {
            self.submit_next_frame(node);
        }
        event
    }

    fn next_timer(&self) -> Option<Micros> {
        self.incoming.next_arrival_time().into_iter().chain(self.link.next_timeout()).min()
    }

    fn has_traffic(&self) -> bool {
        self.link.is_busy() || self.incoming.next_arrival_time().is_some()
    }

    fn power_off(&mut self) {
        self.incoming = DelayLine::default();
        self.commands.push(MacCommand::SetPower(false));
    }

    fn reboot(&mut self) {
        self.link.reboot();
        self.commands.push(MacCommand::SetPower(true));
    }

    fn load(&self) -> Load {
        let mut load = Load::default();
        load.retries = self.retries;
        load
    }
}
