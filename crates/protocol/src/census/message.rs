use super::summary::{Outcome, Summary};
use alloc::{boxed::Box, vec::Vec};
use bettinet_node::SensorId;
use serde::{Deserialize, Serialize};

/// What census sensors say.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CensusMessage {
    /// On booting, and to a neighbour that was found again.
    Hello { neighbours: Vec<SensorId>, on: bool },
    /// The sender flipped; `rank` is how many of its neighbours were on before.
    Announce { on: bool, rank: u8 },
    /// A wave spreads over the skeleton.
    Explore { leader: SensorId },
    /// A finished subtree reports to its parent.
    Echo { leader: SensorId, summary: Box<Summary> },
    /// A parent answers what the summary left open.
    Outcome { leader: SensorId, outcome: Box<Outcome> },
}

impl bettinet_node::Message for CensusMessage {
    fn kind(&self) -> &'static str {
        match self {
            Self::Hello { .. } => "hello",
            Self::Announce { .. } => "announce",
            Self::Explore { .. } => "explore",
            Self::Echo { .. } => "echo",
            Self::Outcome { .. } => "outcome",
        }
    }

    fn is_bound_to_slot(&self) -> bool {
        matches!(self, Self::Announce { .. })
    }
}
