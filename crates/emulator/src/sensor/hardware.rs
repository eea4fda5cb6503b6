//! What a sensor has on a medium that takes time: a MAC, a crystal, and power that may fail.

use super::{
    board::SensorBoard,
    crystal::Crystal,
    host::Status,
    interface::{Arrival, Interface, MacEvent},
};
use crate::deployment::help;
use bettinet_node::{Board, Moment, Node, Protocol};
use bettinet_radio::Micros;
use bettinet_topology::SensorId;
use std::{num::NonZeroU64, sync::Arc};

/// Makes a sensor's protocol, at the start and after each reboot.
pub type ProtocolFactory<P> = Arc<dyn Fn(SensorId) -> P + Send + Sync>;

pub struct Hardware<P> {
    pub(super) interface: Box<dyn Interface>,
    crystal: Crystal,
    new_protocol: ProtocolFactory<P>,
    pub(super) is_dead: bool,
}

impl<P: Protocol> Hardware<P> {
    pub fn new(interface: Box<dyn Interface>, crystal: Crystal, new_protocol: ProtocolFactory<P>) -> Self {
        Self { interface, crystal, new_protocol, is_dead: false }
    }

    /// If the sensor is alive, lets `input` feed its interface, and then does all that is due by now.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        node: &mut Node<P>,
        board: &mut SensorBoard,
        input: impl FnOnce(&mut dyn Interface, &SensorBoard),
    ) {
        self.follow_power(node, board);
        if !self.is_dead {
            input(&mut *self.interface, board);
            self.run_node(node, board);
        }
    }

    fn follow_power(&mut self, node: &mut Node<P>, board: &mut SensorBoard) {
        let is_powered = board.activation.inputs().is_powered();
        if self.is_dead != is_powered {
            return;
        }
        let time = board.activation.time();
        let moment = node.now().unwrap_or_default().max(Moment::start_of(time.tick()));
        board.note_fault(moment, if is_powered { "reboot" } else { "death" }, None, None);
        self.is_dead = !is_powered;
        self.interface.set_power(is_powered);
        if is_powered {
            node.reboot((self.new_protocol)(board.id()), self.crystal.read(time.now()));
        }
    }

    fn run_node(&mut self, node: &mut Node<P>, board: &mut SensorBoard) {
        let time = board.activation.time();
        let own_time = self.crystal.read(time.now());
        let tick_before = node.now().map(|now| now.tick);
        match node.clock() {
            None => help::tell_slot(node, time, own_time, board),
            // Its clock has run ahead while it was dead. The field of its tick is there once this one has ended.
            Some(clock) if clock.moment(own_time).tick > time.tick() => {
                return board.activation.stats.timed.note_tick_end(time.now());
            }
            Some(_) => {}
        }
        node.handle_timeout(own_time, board);
        self.exchange_with_mac(node, own_time, board);

        if let Some(clock) = node.clock().filter(|_| node.now().is_some_and(|now| now.tick == time.tick())) {
            let stats = &mut board.activation.stats.timed;
            stats.began_tick += usize::from(tick_before != Some(time.tick()));
            stats.note_tick_end(self.crystal.when(clock.start_of(Moment::start_of(time.tick() + 1))));
        }
    }

    /// The MAC's events go first, so that each frame carries the latest acknowledgements.
    fn exchange_with_mac(&mut self, node: &mut Node<P>, own_time: Micros, board: &mut SensorBoard) {
        loop {
            let moment = node.now().unwrap_or_default();
            match self.interface.next_event(moment, board) {
                Some(MacEvent::Frame(Arrival { from, bytes, serial })) => {
                    node.handle_frame(from, serial, &bytes, own_time, board);
                }
                Some(MacEvent::Outcome(handle, outcome)) => {
                    node.handle_outcome(handle, outcome, own_time, board)
                }
                None => match node.poll_transmit(board.neighbours(), own_time) {
                    Some(request) => self.interface.submit(request, moment, board),
                    None => return,
                },
            }
        }
    }

    /// Takes the status of the node's protocol, and adds that of the layers below.
    #[inline(never)]
    pub(super) fn complete_status(&self, node: &Node<P>, status: Status) -> Status {
        if self.is_dead {
            return Status::default();
        }
        let mac_timer = self.interface.next_timer();
        let node_timer = node.next_timeout().map(|timer| self.crystal.when(timer));
        let is_awaited =
            |alarm: &Moment| node.clock().is_none() || node.now().is_some_and(|now| now.tick == alarm.tick);
        Status {
            alarm: status.alarm.filter(is_awaited),
            timer: mac_timer
                .into_iter()
                .chain(node_timer)
                .min()
                .and_then(|timer| NonZeroU64::new(timer.max(1))),
            has_traffic: mac_timer.is_some() || node.is_busy(),
            ..status
        }
    }
}
