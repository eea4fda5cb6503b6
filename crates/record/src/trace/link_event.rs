//! What happens to a message on one link. It is all that the map needs of a trace, and is cheap to keep.

use super::{Action, Entry, FrameRole, MessageId};
use bettinet_topology::SensorId;

/// The faults after which a frame does not arrive.
const LOSS_CAUSES: [&str; 8] =
    ["loss", "outage", "damage", "collision", "half-duplex", "asleep", "weak-signal", "no-power"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LinkEvent<'a> {
    pub at: LinkTime,
    pub from: SensorId,
    pub to: SensorId,
    /// The sender's number for the message; `None` for a frame of the link layer or the MAC.
    pub serial: Option<u32>,
    pub stage: Stage<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LinkTime {
    /// On perfect links, which take no time.
    Slot(u32),
    /// Virtual time.
    Ms(u64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stage<'a> {
    Sent { kind: &'a str },
    Received { kind: &'a str },
    Lost { loss: Loss, is_strobe: bool },
}

/// Why a frame did not arrive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Loss {
    /// Into `LOSS_CAUSES`, or past them if the trace names no cause.
    cause: u8,
    /// The sender of the frame that destroyed it.
    pub collided_with: Option<SensorId>,
}

impl Loss {
    /// No fault hit the message, yet it did not arrive within the tick.
    pub(super) const UNDELIVERED: Self = Self { cause: u8::MAX, collided_with: None };

    pub fn cause(self) -> &'static str {
        LOSS_CAUSES.get(usize::from(self.cause)).unwrap_or(&"undelivered")
    }
}

impl LinkTime {
    pub fn new(slot: u32, ms: Option<u64>) -> Self {
        ms.map_or(Self::Slot(slot), Self::Ms)
    }
}

impl<'a> LinkEvent<'a> {
    /// The events of a send to `peers`, or of a receive from one. `sensor` did it.
    pub fn of_message(
        at: LinkTime,
        sensor: SensorId,
        id: MessageId,
        kind: &'a str,
        peers: &[SensorId],
    ) -> impl Iterator<Item = Self> {
        peers.iter().map(move |&peer| {
            let is_send = sensor == id.sender;
            let to = if is_send { peer } else { sensor };
            let stage = if is_send { Stage::Sent { kind } } else { Stage::Received { kind } };
            Self { at, from: id.sender, to, serial: Some(id.serial), stage }
        })
    }

    /// `None` unless the entry is a fault that destroyed a frame.
    pub fn of_fault(entry: &Entry) -> Option<Self> {
        let cause = LOSS_CAUSES.iter().position(|&cause| cause == entry.kind)? as u8;
        let loss = Loss { cause, collided_with: entry.collided_with.map(|other| other.sensor) };
        let is_strobe = entry.frame.is_some_and(|frame| frame.role == FrameRole::Strobe);
        Some(Self {
            at: LinkTime::new(entry.slot, entry.ms),
            from: entry.sensor,
            to: *entry.peers.first()?,
            // A MAC's acknowledgement is traced under the message that it answers.
            serial: entry.message.filter(|id| id.sender == entry.sensor).map(|id| id.serial),
            stage: Stage::Lost { loss, is_strobe },
        })
    }

    pub fn of_entry(entry: &'a Entry) -> Vec<Self> {
        let at = LinkTime::new(entry.slot, entry.ms);
        match (entry.action, entry.message) {
            (Action::Send | Action::Receive, Some(id)) => {
                Self::of_message(at, entry.sensor, id, &entry.kind, &entry.peers).collect()
            }
            (Action::Fault, _) => Vec::from_iter(Self::of_fault(entry)),
            _ => Vec::new(),
        }
    }
}
