use super::{
    batch::{Envelope, TxBatch},
    board::SensorBoard,
};
use crate::shared_radio::mac_service::{MacCommand, MacReport};
use bettinet_node::{
    Moment,
    link::{MacOutcome, MacRequest},
};
use bettinet_radio::{Bytes, Micros};
use bettinet_record::Load;
use bettinet_topology::SensorId;

/// A frame from a neighbour.
pub struct Arrival {
    pub from: SensorId,
    pub bytes: Bytes,
    /// Names the message in traces; it is not on the air.
    pub serial: u32,
}

/// What a MAC tells its node.
pub enum MacEvent {
    Frame(Arrival),
    /// Of the request with this handle.
    Outcome(u64, MacOutcome),
}

/// A sensor's MAC, attached to a medium that takes time. `moment` is the node's, for the trace.
pub trait Interface: Send {
    fn submit(&mut self, request: MacRequest, moment: Moment, board: &mut SensorBoard);

    /// Does what is due by now, up to the next event for the node.
    fn next_event(&mut self, moment: Moment, board: &mut SensorBoard) -> Option<MacEvent>;

    /// When it next has work, if no frame comes before.
    fn next_timer(&self) -> Option<Micros>;

    /// On links from sensor to sensor: takes a neighbour's frame, and keeps it until it arrives.
    fn accept_frame(&mut self, _batch: &TxBatch, _envelope: &Envelope, _board: &SensorBoard) {}

    /// On a shared radio: takes a report from the MAC.
    fn accept_report(&mut self, _report: &MacReport) {}

    /// On a shared radio: what it has asked of the MAC since the last call.
    fn take_commands(&mut self) -> Vec<MacCommand> {
        Vec::new()
    }

    fn set_power(&mut self, is_on: bool);

    /// The part of the sensor's load that only it can count.
    fn load(&self) -> Load;
}
