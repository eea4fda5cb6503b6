use super::{
    Burst, Desk, Envelope, Inspection, Letter, Status,
    port::{Port, Station},
    program::Program,
};
use crate::{radio::Radio, surroundings::Surroundings};
use bettinet_protocol::{Moment, Protocol};
use bettinet_record::{Load, trace::Cause};
use bettinet_topology::SensorId;
use std::sync::Arc;

/// What all sensors of one emulation stand on.
pub struct Bench<P> {
    pub world: Arc<Surroundings>,
    /// Makes a sensor's program, at the start and after each reboot.
    pub flash: Arc<dyn Fn() -> P + Send + Sync>,
}

/// One sensor: its protocol and its hardware.
#[repr(C)]
pub struct Node<P> {
    program: Program<P>,
    station: Station,
}

/// What a sensor's host last made known. It is apart from the [`Node`], since few frames need it.
#[derive(Clone, Copy, Default)]
pub struct Notice {
    pub status: Status,
    /// The last step in which the desk was told of a change.
    listed_in: u64,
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
        Self { program: Program::new(bench), station }
    }

    pub fn id(&self) -> SensorId {
        self.station.id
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
            Some((burst, envelope)) => self.program.take_frame(burst, envelope, port),
        }
    }

    /// Takes all frames of a burst that are for this sensor.
    #[inline]
    pub fn take_burst(&mut self, burst: &Burst, bench: &Bench<P>, desk: &mut Desk, out: &mut Burst) {
        let (world, id) = (&*bench.world, self.station.id);
        let own = burst.envelopes.iter().filter(|envelope| envelope.is_for(id));
        if self.station.radio.is_some() {
            return own.for_each(|envelope| self.activate(Some((burst, envelope)), bench, desk, out));
        }
        let neighbours = world.network.mesh.neighbours(id);
        let port =
            &mut Port { station: &mut self.station, neighbours, world, desk, burst: out, cause: Cause::Boot };
        own.for_each(|envelope| self.program.take_frame(burst, envelope, port));
    }

    /// Takes a frame on a perfect link that the caller has decoded, as it may for several recipients at once.
    #[inline]
    pub fn accept(
        &mut self,
        letter: &Letter<P::Message>,
        neighbours: &[SensorId],
        world: &Surroundings,
        desk: &mut Desk,
        out: &mut Burst,
    ) {
        let port =
            &mut Port { station: &mut self.station, neighbours, world, desk, burst: out, cause: Cause::Boot };
        port.count_received(letter.frame_bytes);
        self.program.catch_up(letter.frame.sent, port);
        self.program.hand_over(letter.id, letter.frame.sent, letter.message.clone(), letter.frame.body, port);
    }

    /// Ends a run of activations. Returns whether the status changed.
    #[inline]
    pub fn publish(&self, notice: &mut Notice, world: &Surroundings, desk: &mut Desk) -> bool {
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
        if status == notice.status {
            return false;
        }
        notice.status = status;
        if std::mem::replace(&mut notice.listed_in, world.step()) != notice.listed_in {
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
