//! A sensor's activation on links that take time and fail.

use super::{Bench, Burst, Envelope, port::Port, program::Program};
use crate::{
    codec::Frame,
    radio::{Arrival, LinkOutput, Payload, Radio, RadioModel},
};
use bettinet_protocol::{Moment, Protocol};
use bettinet_record::trace::{Cause, MessageId};

impl<'a> Port<'a> {
    fn radio(&mut self) -> &mut Radio {
        self.station.radio.as_mut().expect("only a station with a radio runs on the air")
    }

    fn model(&self) -> &'a RadioModel {
        self.world.radio.as_ref().expect("a station has a radio only where there is a model of it")
    }

    /// Puts a packet on the air, where it may be lost, damaged, delayed or doubled.
    fn transmit(&mut self, place: usize, payload: &Payload) {
        let (model, id, to, tick) =
            (self.model(), self.station.id, self.neighbours[place], self.world.moment().tick);
        self.count_sent(payload.kind, 1, payload.frame.len());
        let is_down = model.is_down(tick, id, to);
        let fate = self.radio().channel.draw(model, place, payload.frame.len(), is_down);
        let message = (payload.serial != Payload::NO_MESSAGE)
            .then_some(MessageId { sender: id, serial: payload.serial });
        for &fault in &fate.faults {
            self.note_fault(fault, Some(to), message);
        }
        for copy in fate.copies {
            let start = self.burst.bytes.len();
            self.burst.bytes.extend_from_slice(&payload.frame);
            if let Some(bit) = copy.flipped_bit {
                self.burst.bytes[start + bit / 8] ^= 1 << (bit % 8);
            }
            let (start, end) = (start as u32, self.burst.bytes.len() as u32);
            self.burst.envelopes.push(Envelope {
                to,
                start,
                end,
                serial: payload.serial,
                delay_ms: copy.delay_ms,
            });
        }
    }
}

impl<P: Protocol> Program<P> {
    pub(super) fn run_on_air(
        &mut self,
        input: Option<(&Burst, &Envelope)>,
        bench: &Bench<P>,
        port: &mut Port,
    ) {
        let (time, world) = (port.world.time_ms(), port.world);
        if !self.follow_power(bench, port) {
            return;
        }
        if let Some((burst, envelope)) = input {
            let place = port.neighbours.partition_point(|&id| id < burst.from);
            let arrival = Arrival { place, packet: burst.frame(envelope).into(), serial: envelope.serial };
            port.radio().expect(time + u64::from(envelope.delay_ms), arrival);
        }
        let now = port.radio().clock.as_ref().map_or(world.moment(), |clock| clock.moment(time));
        // The field for the next tick is there only once the broadcaster has begun it.
        self.advance_on_air(now.min(Moment { tick: world.moment().tick, slot: u32::MAX }), port);
        while let Some(arrival) = port.radio().next_arrival(time) {
            port.count_received(arrival.packet.len());
            port.radio().receive(arrival, time);
            self.drain_link(port);
        }
        port.radio().retry_due(time);
        self.drain_link(port);
    }

    /// Dies or reboots as the power has it, and says whether the sensor is alive.
    fn follow_power(&mut self, bench: &Bench<P>, port: &mut Port) -> bool {
        let is_powered = port.world.is_powered(port.station.id);
        if port.radio().is_dead == is_powered {
            port.cause = Cause::Boot;
            port.station.now = port.station.now.max(Moment::start_of(port.world.moment().tick));
            port.note_fault(if is_powered { "reboot" } else { "death" }, None, None);
            let (tick, time) = (port.world.moment().tick, port.world.time_ms());
            if is_powered {
                port.radio().reboot(tick, time)
            } else {
                port.radio().die()
            }
            (*self, port.station.reassembly) = (Self::new(bench), None);
        }
        is_powered
    }

    fn advance_on_air(&mut self, to: Moment, port: &mut Port) {
        let begins_tick = !self.has_booted || to.tick > port.station.now.tick;
        let (time, tick) = (port.world.time_ms(), port.world.moment().tick);
        if begins_tick && let Some(clock) = &mut port.radio().clock {
            let end = clock.begin_tick(to.tick, time);
            if to.tick == tick {
                port.desk.began_tick += 1;
                port.desk.tick_end_ms = Some(port.desk.tick_end_ms.map_or(end, |earliest| earliest.min(end)));
            }
        }
        self.advance(to, port);
        if begins_tick && to.tick > 0 && port.model().has_heartbeats {
            port.radio().send_heartbeats(to.tick, time);
        }
    }

    fn drain_link(&mut self, port: &mut Port) {
        while let Some(output) = port.radio().next_output() {
            match output {
                LinkOutput::Transmit(place, payload) => port.transmit(place, &payload),
                LinkOutput::Deliver(arrival) => self.deliver_on_air(&arrival, port),
                LinkOutput::Lost { place, oldest } => {
                    let neighbour = port.neighbours[place];
                    port.desk.was_late |= oldest.is_some_and(|tick| tick < port.station.now.tick);
                    port.cause = Cause::Link;
                    port.note_fault("neighbour-lost", Some(neighbour), None);
                    self.call(Cause::Link, port.station.now, port, |protocol, context| {
                        protocol.neighbour_lost(neighbour, context);
                    });
                }
                LinkOutput::Found(place) => {
                    let neighbour = port.neighbours[place];
                    port.cause = Cause::Link;
                    port.note_fault("neighbour-found", Some(neighbour), None);
                    self.call(Cause::Link, port.station.now, port, |protocol, context| {
                        protocol.neighbour_found(neighbour, context);
                    });
                }
            }
        }
    }

    fn deliver_on_air(&mut self, arrival: &Arrival, port: &mut Port) {
        let Some(frame) = Frame::open(&arrival.packet) else { return };
        let time = port.world.time_ms();
        if frame.sent.tick > port.station.now.tick {
            self.advance_on_air(frame.sent, port);
        }
        let id = MessageId { sender: port.neighbours[arrival.place], serial: arrival.serial };
        let is_bound_to_slot = self.deliver(id, &frame, port);
        if frame.pieces > 0 {
            port.desk.last_work_ms = time;
        }
        let now = port.station.now;
        if let Some(waited) = port.radio().clock.as_ref().map(|clock| clock.since(frame.sent, time)) {
            port.desk.was_late |= frame.sent.tick < now.tick || (is_bound_to_slot && frame.sent < now);
            if is_bound_to_slot {
                port.desk.slot_need_ms = port.desk.slot_need_ms.max(waited + 1);
            }
        }
    }
}
