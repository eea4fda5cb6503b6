use crate::history::{Flip, TickEnd};
use alloc::vec::Vec;
use bettinet_node::SensorId;
use serde::{Deserialize, Serialize};

/// What contour sensors say.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ContourMessage {
    /// On booting, and to a neighbour that was found again.
    Hello { neighbours: Vec<SensorId>, on: bool },
    /// The sender flipped; `rank` is how many of its neighbours were on before.
    Announce { on: bool, rank: u8 },
    /// A token goes one hop along a contour.
    Walk(Token),
    /// Follows a token that is no longer needed, to where it waits.
    Cancel(Token),
    /// Floods a region, in place of a walk, where links must cross.
    Probe(Probe),
}

impl bettinet_node::Message for ContourMessage {
    fn kind(&self) -> &'static str {
        match self {
            Self::Hello { .. } => "hello",
            Self::Announce { .. } => "announce",
            Self::Walk(_) => "walk",
            Self::Cancel(_) => "cancel",
            Self::Probe(_) => "probe",
        }
    }

    fn is_bound_to_slot(&self) -> bool {
        matches!(self, Self::Announce { .. } | Self::Probe(_))
    }
}

/// One walk from a saddle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Token {
    pub(super) saddle: SensorId,
    pub(super) change: Change,
    /// Which of the saddle's arcs it started from.
    pub(super) arc: u32,
    pub(super) hops: u32,
}

/// One flood from a saddle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Probe {
    pub(super) saddle: SensorId,
    pub(super) change: Change,
    /// Which of the saddle's ring components it started from.
    pub(super) component: u32,
}

/// What a saddle does at its turn. With its id, this tells any sensor who is on at that turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Change {
    /// It turns on, with this rank.
    On(u8),
    /// It turns off, with this rank.
    Off(u8),
    /// In a recount, the sensors that were on before the tick are added to an empty field by id.
    Recount,
}

impl Change {
    /// What a sensor with this flip does in the history that the change belongs to.
    pub(super) fn view(self, flip: Flip) -> Flip {
        if self == Self::Recount { Flip { before: false, after: flip.before, rank: 0 } } else { flip }
    }

    /// The saddle's own flip in that history.
    pub(super) fn flip(self) -> Flip {
        match self {
            Self::On(rank) => Flip { before: false, after: true, rank },
            Self::Off(rank) => Flip { before: true, after: false, rank },
            Self::Recount => Flip { before: false, after: true, rank: 0 },
        }
    }

    pub(super) fn end(self) -> TickEnd {
        if matches!(self, Self::Off(_)) { TickEnd::After } else { TickEnd::Before }
    }

    /// Whether this sensor is on at the saddle's turn. The saddle itself is not.
    pub(super) fn is_on_at_turn(self, saddle: SensorId, sensor: SensorId, flip: Flip) -> bool {
        let flip = self.view(flip);
        flip.takes_part() && flip.level(sensor, self.end()) < self.flip().level(saddle, self.end())
    }
}
