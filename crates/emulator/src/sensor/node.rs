use super::{
    activation::Activation,
    batch::{Envelope, TxBatch},
};
use crate::{
    inspection::Inspection,
    mac_service::{MacCommand, MacReport},
};
use bettinet_protocol::{Held, Moment};
use bettinet_record::Load;
use bettinet_topology::SensorId;
use std::num::NonZeroU64;

/// Makes the node of a sensor that has so many neighbours.
pub type NodeFactory<N> = Box<dyn Fn(SensorId, usize) -> N>;

/// A sensor as seen from outside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Status {
    pub held: Option<Held>,
    pub waiting_for: Option<&'static str>,
    /// The slot for which it asked to be woken. In timed mode only an alarm of the running tick.
    pub alarm: Option<Moment>,
    /// The virtual time at which its lower layers or its clock need it.
    pub timer: Option<NonZeroU64>,
    /// A frame to it is on the air, or one from it is unacknowledged.
    pub has_traffic: bool,
}

/// A sensor's whole stack, as an executor sees it.
pub trait Node: Send + 'static {
    /// A broadcast frame that was decoded once for all its recipients.
    type Decoded<'a>;

    /// Looks at its clock, its power and its reading.
    fn wake(&mut self, activation: Activation);

    /// Takes these frames of a neighbour's batch.
    fn receive<'a>(
        &mut self,
        batch: &TxBatch,
        envelopes: impl Iterator<Item = &'a Envelope>,
        activation: Activation,
    );

    /// `None` if each recipient must [`Self::receive`] the frame for itself.
    fn decode<'a>(batch: &'a TxBatch, envelope: &Envelope) -> Option<Self::Decoded<'a>>;

    /// The same as [`Self::receive`], but faster.
    fn receive_decoded(&mut self, frame: &Self::Decoded<'_>, activation: Activation);

    /// Takes a report from its MAC, if it is on a shared radio.
    fn receive_report(&mut self, _report: &MacReport, _activation: Activation) {}

    /// What it has asked of that MAC since the last call.
    #[inline]
    fn take_commands(&mut self) -> Vec<MacCommand> {
        Vec::new()
    }

    fn status(&self) -> Status;

    fn inspect(&self, neighbours: &[SensorId]) -> Inspection;

    /// Its traffic since Init.
    fn load(&self) -> Load;
}
