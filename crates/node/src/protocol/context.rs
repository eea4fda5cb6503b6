use super::Event;
use crate::{Moment, Note, Report, Senses};
use alloc::string::String;
use bettinet_topology::SensorId;
use core::{any::Any, time::Duration};

/// Which neighbours a message is for.
#[derive(Clone, Copy, Debug)]
pub enum Recipients<'a> {
    All,
    These(&'a [SensorId]),
}

/// What a protocol asks of the layers below it, apart from sending.
pub(crate) enum Request<'a> {
    Note(Note),
    Timer(Option<Duration>),
    Report(&'a dyn Any),
    Subscribe,
}

/// The layer below a protocol, during one call.
pub(crate) trait Host<M> {
    fn send(&mut self, to: Recipients, message: &M);
    fn request(&mut self, request: Request);
    fn senses(&self) -> &dyn Senses;
    fn clock(&self) -> Duration;
    fn random(&mut self) -> u64;
    fn has_relayed_for(&self, neighbour_index: usize) -> bool;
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
    #[inline]
    pub(crate) fn new(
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

    /// Its neighbours in the mesh, sorted by id, which tells nothing about their cyclic order.
    pub fn neighbours(&self) -> &'a [SensorId] {
        self.neighbours
    }

    /// Where this neighbour stands in [`Self::neighbours`].
    #[inline]
    pub fn neighbour_index(&self, neighbour: SensorId) -> Option<usize> {
        self.neighbours.binary_search(&neighbour).ok()
    }

    /// The neighbours in their order round the sensor, as indices into [`Self::neighbours`]. `None` in every
    /// sensor if the mesh cannot be drawn without crossings.
    pub fn cyclic_order(&self) -> Option<&[u32]> {
        self.host.senses().cyclic_order()
    }

    /// Its planar `[x, y]`, in the units of the layout.
    pub fn position(&self) -> [f64; 2] {
        self.host.senses().position()
    }

    /// The reading before the threshold, if the field has one. Needs [`crate::Claims::reads_values`].
    pub fn value(&self) -> Option<f64> {
        self.host.senses().value()
    }

    /// Random bits that follow from the run's seed and the sensor's id.
    pub fn random(&mut self) -> u64 {
        self.host.random()
    }

    /// The time since the network was switched on, by the sensor's own clock.
    pub fn clock(&self) -> Duration {
        self.host.clock()
    }

    /// Has [`crate::Protocol::timeout`] called after so long, or with `None` not at all. A sensor has one timer.
    pub fn set_timer(&mut self, after: Option<Duration>) {
        self.host.request(Request::Timer(after));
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
        self.note(Note::Event(event));
    }

    /// Adds one to a named counter of the summary.
    pub fn count(&mut self, counter: &'static str) {
        self.note(Note::Count(counter));
    }

    /// Reports a fault that the sensor noticed by itself. It makes the tick a mismatch.
    pub fn complain(&mut self, complaint: String) {
        self.note(Note::Complaint(complaint));
    }

    /// Gives a number for this tick to the record, and to the protocol's own check.
    pub fn answer(&mut self, answer: f64) {
        self.note(Note::Answer(answer));
    }

    /// Sends a report to the base station. It must be of the type that the [`crate::BaseStation`] takes.
    pub fn report(&mut self, report: &impl Report) {
        self.host.request(Request::Report(report));
    }

    /// From now on, [`crate::Protocol::begin_epoch`] is called for each epoch that the base station begins.
    /// Epochs travel only towards such sensors.
    pub fn subscribe(&mut self) {
        self.host.request(Request::Subscribe);
    }

    /// Whether this neighbour has handed the sensor a report to pass on, since it was last found.
    pub fn has_relayed_for(&self, neighbour: SensorId) -> bool {
        self.neighbour_index(neighbour).is_some_and(|index| self.host.has_relayed_for(index))
    }

    pub(crate) fn note(&mut self, note: Note) {
        self.host.request(Request::Note(note));
    }

    /// For a layer that passes on what the protocol above it does.
    pub(crate) fn host(&self) -> &dyn Host<M> {
        self.host
    }

    pub(crate) fn host_mut(&mut self) -> &mut dyn Host<M> {
        self.host
    }
}
