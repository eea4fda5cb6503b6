use crate::uplink::{Request, RouteNote};
use bettinet_topology::{EventType, SensorId};
use serde::{Deserialize, Serialize};

/// A slot of a tick. Tick 0 is Init.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Moment {
    /// Samples are counted from 1.
    pub tick: u32,
    /// Counted from 0 in each tick.
    pub slot: u32,
}

impl Moment {
    /// Slot 0 of a tick.
    pub const fn start_of(tick: u32) -> Self {
        Self { tick, slot: 0 }
    }

    /// Another slot of the same tick.
    pub const fn at_slot(self, slot: u32) -> Self {
        Self { tick: self.tick, slot }
    }
}

/// What a sensor says that its own flip did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Event {
    /// The type.
    pub kind: EventType,
    /// The change in regions and in holes.
    pub d_betti: [i32; 2],
    /// The round of the tick, from 1.
    pub round: u32,
    /// Events of one round are listed by this, then by sensor.
    pub order: u64,
}

impl Event {
    /// An event of round 1, listed by sensor.
    pub const fn new(kind: EventType, d_betti: [i32; 2]) -> Self {
        Self { kind, d_betti, round: 1, order: 0 }
    }
}

/// Which neighbours a message is for.
#[derive(Clone, Copy, Debug)]
pub enum Recipients<'a> {
    All,
    These(&'a [SensorId]),
}

/// Whatever runs a sensor: it takes the effects of each call.
pub trait Host<M> {
    fn send(&mut self, to: Recipients, message: &M);
    fn event(&mut self, event: Event);
    fn count(&mut self, counter: &'static str);
    fn complain(&mut self, complaint: String);
    /// Only the collection layer serves these.
    fn request(&mut self, _request: Request) {}
    /// Only the collection layer makes these.
    fn note_route(&mut self, _note: RouteNote) {}
}

/// All that a sensor knows of the world during one call, and all that it can do to it.
pub struct Context<'a, M> {
    id: SensorId,
    neighbours: &'a [SensorId],
    now: Moment,
    sent: Moment,
    host: &'a mut dyn Host<M>,
}

impl<'a, M> Context<'a, M> {
    #[doc(hidden)]
    #[inline]
    pub fn new(
        id: SensorId,
        neighbours: &'a [SensorId],
        [now, sent]: [Moment; 2],
        host: &'a mut dyn Host<M>,
    ) -> Self {
        Self { id, neighbours, now, sent, host }
    }

    /// This sensor.
    pub fn id(&self) -> SensorId {
        self.id
    }

    /// The sensors in radio range, sorted by id, which tells nothing about their cyclic order.
    pub fn neighbours(&self) -> &'a [SensorId] {
        self.neighbours
    }

    /// The sensor's own tick and slot.
    pub fn now(&self) -> Moment {
        self.now
    }

    /// When the message in hand was sent; never later than [`Self::now`].
    pub fn sent(&self) -> Moment {
        self.sent
    }

    /// Sends to one neighbour.
    pub fn send(&mut self, to: SensorId, message: &M) {
        self.host.send(Recipients::These(&[to]), message);
    }

    /// Sends to several neighbours; it counts once per link.
    pub fn send_each(&mut self, to: &[SensorId], message: &M) {
        if !to.is_empty() {
            self.host.send(Recipients::These(to), message);
        }
    }

    /// Sends to every neighbour; it counts once per link.
    pub fn broadcast(&mut self, message: &M) {
        self.host.send(Recipients::All, message);
    }

    /// Reports what this sensor's flip did.
    pub fn event(&mut self, event: Event) {
        self.host.event(event);
    }

    /// Adds one to a named counter of the summary.
    pub fn count(&mut self, counter: &'static str) {
        self.host.count(counter);
    }

    /// Reports a fault that the sensor noticed by itself. It makes the tick a mismatch.
    pub fn complain(&mut self, complaint: String) {
        self.host.complain(complaint);
    }

    pub(crate) fn request(&mut self, request: Request) {
        self.host.request(request);
    }

    /// For a layer that passes on what the protocol above it does.
    pub(crate) fn host(&mut self) -> &mut dyn Host<M> {
        self.host
    }

    #[inline]
    pub(crate) fn index_of(&self, neighbour: SensorId) -> Option<usize> {
        self.neighbours.binary_search(&neighbour).ok()
    }
}
