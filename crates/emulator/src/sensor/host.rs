//! A sensor as an executor sees it.

use super::{
    activation::Activation,
    batch::{Envelope, TxBatch},
    board::{Accounts, SensorBoard},
    hardware::Hardware,
};
use crate::{
    deployment::help,
    monitor::Inspection,
    shared_radio::mac_service::{MacCommand, MacReport},
};
use bettinet_node::{Decoded, Held, Moment, Node, Protocol};
use bettinet_record::Load;
use bettinet_topology::SensorId;
use std::num::NonZeroU64;

/// Makes the sensor with this id, which has so many neighbours.
pub type SensorFactory<P> = Box<dyn Fn(SensorId, usize) -> Sensor<P>>;

/// A sensor as seen from outside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Status {
    pub held: Option<Held>,
    pub waiting_for: Option<&'static str>,
    /// The slot for which it asked to be woken. With a clock, only an alarm of the running tick.
    pub alarm: Option<Moment>,
    /// The virtual time at which it next has work.
    pub timer: Option<NonZeroU64>,
    /// A frame to it is on the air, or one from it is unsent or unacknowledged.
    pub has_traffic: bool,
}

#[repr(C)]
pub struct Sensor<P> {
    node: Node<P>,
    /// `None` on perfect links.
    hardware: Option<Box<Hardware<P>>>,
    accounts: Accounts,
}

impl<P: Protocol> Sensor<P> {
    pub fn new(node: Node<P>, hardware: Option<Hardware<P>>) -> Self {
        Self { node, hardware: hardware.map(Box::new), accounts: Accounts::default() }
    }

    #[inline(always)]
    fn split<'a>(
        &'a mut self,
        activation: Activation<'a>,
    ) -> (&'a mut Node<P>, Option<&'a mut Hardware<P>>, SensorBoard<'a>) {
        let board = SensorBoard::new(&mut self.accounts, activation, self.hardware.is_some());
        (&mut self.node, self.hardware.as_deref_mut(), board)
    }

    /// Looks at its clock, its power and its reading.
    #[inline]
    pub fn wake(&mut self, activation: Activation) {
        let time = activation.time();
        let (node, hardware, mut board) = self.split(activation);
        if let Some(hardware) = hardware {
            return hardware.run(node, &mut board, |_, _| {});
        }
        help::tell_slot(node, time, time.now(), &mut board);
        node.handle_timeout(time.now(), &mut board);
    }

    /// Takes these frames of a neighbour's batch.
    #[inline]
    pub fn receive<'a>(
        &mut self,
        batch: &TxBatch,
        envelopes: impl Iterator<Item = &'a Envelope>,
        activation: Activation,
    ) {
        let now = activation.time().now();
        let (node, hardware, mut board) = self.split(activation);
        if let Some(hardware) = hardware {
            return hardware.run(node, &mut board, |interface, board| {
                envelopes.for_each(|envelope| interface.accept_frame(batch, envelope, board));
            });
        }
        for envelope in envelopes {
            let frame = batch.frame(envelope);
            board.count_received(frame.len());
            node.handle_frame(batch.from, envelope.serial, frame, now, &mut board);
        }
    }

    /// The same for a broadcast, which only perfect links have, that was decoded once for all its recipients.
    #[inline]
    pub fn receive_decoded(
        &mut self,
        batch: &TxBatch,
        envelope: &Envelope,
        frame: &Decoded<P::Message>,
        activation: Activation,
    ) {
        let now = activation.time().now();
        let mut board = SensorBoard::new(&mut self.accounts, activation, false);
        board.count_received((envelope.end - envelope.start) as usize);
        self.node.handle_decoded(batch.from, envelope.serial, frame, now, &mut board);
    }

    /// Takes a report from its MAC on a shared radio.
    pub fn receive_report(&mut self, report: &MacReport, activation: Activation) {
        if let (node, Some(hardware), mut board) = self.split(activation) {
            hardware.run(node, &mut board, |interface, _| interface.accept_report(report));
        }
    }

    /// What it has asked of that MAC since the last call.
    #[inline]
    pub fn take_commands(&mut self) -> Option<Vec<MacCommand>> {
        Some(self.hardware.as_mut()?.interface.take_commands()).filter(|commands| !commands.is_empty())
    }

    #[inline(always)]
    pub fn status(&self) -> Status {
        let protocol = self.node.protocol();
        let mut status =
            Status { held: protocol.held(), waiting_for: protocol.waiting_for(), ..Status::default() };
        status.alarm = self.node.alarm();
        match &self.hardware {
            Some(hardware) => hardware.complete_status(&self.node, status),
            None => Status { timer: self.node.next_timeout().and_then(NonZeroU64::new), ..status },
        }
    }

    pub fn inspect(&self, neighbours: &[SensorId]) -> Inspection {
        let recent = self.accounts.recent_messages::<P::Message>();
        if self.hardware.as_ref().is_some_and(|hardware| hardware.is_dead) {
            return Inspection { state: "dead", recent, ..Inspection::default() };
        }
        let protocol = self.node.protocol();
        Inspection {
            state: protocol.state(),
            held: protocol.held(),
            ring: protocol.ring(neighbours),
            sink_view: protocol.sink_view(),
            recent,
        }
    }

    /// Its traffic since Init.
    pub fn load(&self) -> Load {
        let below = self.hardware.as_ref().map(|hardware| hardware.interface.load());
        self.accounts.traffic.complete(below.unwrap_or_default())
    }
}
