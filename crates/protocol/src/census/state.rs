//! What a census sensor remembers.

use super::{
    aggregate::{Aggregate, Link},
    message::CensusMessage,
    relay::Relay,
    summary::Region,
};
use crate::{history::Flip, neighbourhood::Neighbours};
use alloc::boxed::Box;
use bettinet_node::SensorId;
use smallvec::SmallVec;

pub(super) type Context<'a> = bettinet_node::Context<'a, CensusMessage>;

/// One sensor of the census protocol.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Census {
    pub(super) neighbours: Neighbours,
    pub(super) flip: Flip,
    pub(super) region: Option<Region>,
    /// The region before this tick, if the sensor was sure of it.
    pub(super) old: Option<Region>,
    /// The slot in which it starts a wave, unless one has reached it.
    pub(super) start_slot: Option<u32>,
    pub(super) leader: Option<SensorId>,
    pub(super) wave: Option<Wave>,
    /// It has reported this tick's event.
    pub(super) reported: bool,
    /// Its region has changed, and no outcome has come yet.
    pub(super) unsettled: bool,
    /// News came too late for this tick's wave.
    pub(super) outdated: bool,
}

/// How far a sensor has got in the wave that it joined.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Wave {
    Exploring(SmallVec<[Link; 3]>),
    Echoed(Box<Aggregate>),
    /// It has echoed, and had nothing to resolve.
    Relaying(Relay),
}
