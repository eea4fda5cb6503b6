use super::{
    Burst, Desk, Envelope, Inspection, Status,
    port::{Port, Station},
};
use crate::{
    codec::{self, Frame},
    radio::Radio,
    record::Load,
    surroundings::Surroundings,
    trace::{Cause, MessageId},
};
use bettinet_protocol::{Context, Message, Moment, Protocol};
use bettinet_topology::SensorId;
use std::sync::Arc;

/// What all sensors of one emulation stand on.
pub struct Bench<P> {
    pub world: Arc<Surroundings>,
    /// Makes a sensor's program, at the start and after each reboot.
    pub flash: Arc<dyn Fn() -> P + Send + Sync>,
}

/// One sensor: its protocol and its hardware.
pub struct Node<P> {
    program: Program<P>,
    station: Station,
    status: Status,
    /// The last step in which the desk was told of a change.
    listed_in: u64,
}

pub(super) struct Program<P> {
    pub protocol: P,
    pub has_booted: bool,
    /// The last sampled reading.
    pub reading: bool,
}

impl<P: Protocol> Node<P> {
    pub fn new(id: SensorId, bench: &Bench<P>) -> Self {
        let world = &bench.world;
        let links = world.network.mesh.neighbours(id).len();
        let station = Station {
            id,
            now: Moment::default(),
            messages_sent: 0,
            load: Load::default(),
            radio: world.radio.as_ref().map(|model| Box::new(Radio::new(model, id, links))),
            reassembly: None,
            recent: world.keeps_recent.then(Box::default),
        };
        Self { program: Program::new(bench), station, status: Status::default(), listed_in: 0 }
    }

    pub fn id(&self) -> SensorId {
        self.station.id
    }

    pub fn status(&self) -> Status {
        self.status
    }

    pub fn load(&self) -> Load {
        self.station.load
    }

    /// Takes one frame, or with `None` a look at the clock. What it sends is added to `out`.
    #[inline]
    pub fn activate(
        &mut self,
        input: Option<(&Burst, &Envelope)>,
        bench: &Bench<P>,
        desk: &mut Desk,
        out: &mut Burst,
    ) {
        let world = &*bench.world;
        let neighbours = world.network.mesh.neighbours(self.station.id);
        if input.is_none() && world.is_inspecting() {
            return desk.inspection = Some(self.inspect(neighbours));
        }
        let has_radio = self.station.radio.is_some();
        let port =
            &mut Port { station: &mut self.station, neighbours, world, desk, burst: out, cause: Cause::Boot };
        match input {
            _ if has_radio => self.program.run_on_air(input, bench, port),
            None => self.program.advance(world.moment(), port),
            Some((burst, envelope)) => {
                let frame = burst.frame(envelope);
                port.count_received(frame.len());
                if let Some(frame) = Frame::open(frame) {
                    self.program.deliver(
                        MessageId { sender: burst.from, serial: envelope.serial },
                        &frame,
                        port,
                    );
                }
            }
        }
    }

    /// Ends a run of activations. Returns whether the status changed.
    #[inline]
    pub fn publish(&mut self, world: &Surroundings, desk: &mut Desk) -> bool {
        const FRAMES_PER_BUDGET_CHECK: u64 = 4096;
        if desk.unspent >= FRAMES_PER_BUDGET_CHECK {
            world.spend(std::mem::take(&mut desk.unspent));
        }
        let (protocol, now) = (&self.program.protocol, self.station.now);
        let mut status = Status {
            held: protocol.held(),
            waiting_for: protocol.waiting_for(),
            alarm: protocol.alarm(now).filter(|&alarm| alarm > now),
            ..Status::default()
        };
        if let Some(radio) = &self.station.radio {
            status = radio.complete_status(status);
        }
        if status == self.status {
            return false;
        }
        self.status = status;
        if std::mem::replace(&mut self.listed_in, world.step()) != self.listed_in {
            desk.changed.push(self.station.id);
        }
        true
    }

    fn inspect(&self, neighbours: &[SensorId]) -> Inspection {
        let protocol = &self.program.protocol;
        let recent =
            self.station.recent.as_ref().map(|recent| recent.decode::<P::Message>()).unwrap_or_default();
        if self.station.radio.as_ref().is_some_and(|radio| radio.is_dead) {
            return Inspection { state: "dead", recent, ..Inspection::default() };
        }
        Inspection { state: protocol.state(), held: protocol.held(), ring: protocol.ring(neighbours), recent }
    }
}

impl<P: Protocol> Program<P> {
    pub fn new(bench: &Bench<P>) -> Self {
        Self { protocol: (bench.flash)(), has_booted: false, reading: false }
    }

    #[inline]
    pub fn call(
        &mut self,
        cause: Cause,
        sent: Moment,
        port: &mut Port,
        handler: impl FnOnce(&mut P, &mut Context<P::Message>),
    ) {
        port.cause = cause;
        let (id, neighbours, now) = (port.station.id, port.neighbours, port.station.now);
        let before =
            port.world.is_observed.then(|| (port.span(), self.protocol.state(), self.protocol.held()));
        handler(&mut self.protocol, &mut Context::new(id, neighbours, [now, sent], port));
        if let Some((_span, state, held)) = before
            && (state, held) != (self.protocol.state(), self.protocol.held())
        {
            port.observe_state(self.protocol.state(), self.protocol.held());
        }
    }

    /// Brings the sensor up to a moment: it boots, samples and fires its alarms as needed.
    pub fn advance(&mut self, to: Moment, port: &mut Port) {
        if !std::mem::replace(&mut self.has_booted, true) {
            port.station.now = Moment::start_of(to.tick);
            self.call(Cause::Boot, port.station.now, port, P::boot);
            if to.tick > 0 {
                self.sample(port);
            }
        } else if to.tick > port.station.now.tick {
            port.station.now = Moment::start_of(to.tick);
            self.sample(port);
        }
        while let Some(due) =
            self.protocol.alarm(port.station.now).filter(|&due| port.station.now < due && due <= to)
        {
            port.station.now = due;
            port.desk.last_alarm_slot = port.desk.last_alarm_slot.max(due.slot);
            port.desk.last_work_ms = port.world.time_ms();
            self.call(Cause::Alarm, due, port, P::wake);
        }
        port.station.now = port.station.now.max(to);
    }

    fn sample(&mut self, port: &mut Port) {
        let on = port.world.reading(port.station.id);
        if std::mem::replace(&mut self.reading, on) != on && port.world.is_observed {
            port.cause = Cause::Sample;
            let _span = port.span();
            port.observe_sample(on);
        }
        self.call(Cause::Sample, port.station.now, port, |protocol, context| protocol.sample(on, context));
    }

    /// A frame from a later moment brings the sensor up to it first, as its own tick may be on the way.
    /// Returns whether the frame completed a message that is bound to its slot.
    #[inline]
    pub fn deliver(&mut self, id: MessageId, frame: &Frame, port: &mut Port) -> bool {
        if frame.sent > port.station.now || !self.has_booted {
            self.advance(frame.sent, port);
        }
        let reassembled;
        let body = match frame.pieces {
            0 => return false,
            1 => frame.body,
            _ => {
                reassembled = port.station.reassembly.get_or_insert_default().add(id.sender, frame);
                let Some(body) = &reassembled else { return false };
                body
            }
        };
        let Some((message, _)) = codec::decode::<P::Message>(body) else {
            port.desk.complaints.push((port.station.id, format!("it cannot decode message {id}")));
            return false;
        };
        if let Some(recent) = &mut port.station.recent {
            recent.push(port.station.now, false, Some(id.sender), body);
        }
        if port.world.is_observed {
            port.cause = Cause::Message(id);
            let _span = port.span();
            port.observe_receive(id, &message, body.len());
        }
        let is_bound_to_slot = message.is_bound_to_slot();
        self.call(Cause::Message(id), frame.sent, port, |protocol, context| {
            protocol.receive(id.sender, message, context);
        });
        is_bound_to_slot
    }
}
