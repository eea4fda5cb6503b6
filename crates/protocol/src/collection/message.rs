use super::batch::Batch;
use crate::{Context, Epoch, Message};
use serde::{Deserialize, Serialize, Serializer};

/// What the collection layer says.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CollectionMessage {
    /// Floods the network after a fault, to ask for a new epoch in this tick.
    Repair { epoch: u32 },
    /// The sender is this many hops from the base station.
    Beacon { epoch: Epoch, depth: u32 },
    /// The sender has chosen its parent, and `weight` is that of its route.
    Route { epoch: Epoch, depth: u32, parent: Option<u32>, weight: u64 },
    /// To the parent: the sender's subtree is complete, and has sent this many reports with it.
    Subtree { epoch: u32, height: u32, sensors: u32, reports: u32 },
    /// Items from `age` ticks ago, of which the farthest has come `hops` hops.
    Report { age: u32, hops: u32, items: Batch },
}

/// A message of the protocol or of the layer under it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize)]
pub enum Layered<M> {
    Protocol(M),
    Collection(CollectionMessage),
}

// Traces show a message the same way with and without a base station.
impl<M: Serialize> Serialize for Layered<M> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match (self, serializer.is_human_readable()) {
            (Self::Protocol(message), true) => message.serialize(serializer),
            (Self::Collection(message), true) => message.serialize(serializer),
            (Self::Protocol(message), false) => {
                serializer.serialize_newtype_variant("Layered", 0, "Protocol", message)
            }
            (Self::Collection(message), false) => {
                serializer.serialize_newtype_variant("Layered", 1, "Collection", message)
            }
        }
    }
}

impl<M: Message> Message for Layered<M> {
    fn kind(&self) -> &'static str {
        match self {
            Self::Protocol(message) => message.kind(),
            Self::Collection(CollectionMessage::Repair { .. }) => "sink-repair",
            Self::Collection(CollectionMessage::Beacon { .. }) => "sink-beacon",
            Self::Collection(CollectionMessage::Route { .. }) => "sink-route",
            Self::Collection(CollectionMessage::Subtree { .. }) => "sink-subtree",
            Self::Collection(CollectionMessage::Report { .. }) => "sink-report",
        }
    }

    fn is_bound_to_slot(&self) -> bool {
        matches!(self, Self::Protocol(message) if message.is_bound_to_slot())
    }
}

/// A sensor's context as the layer sees it.
pub(super) type LayerContext<'a, M> = Context<'a, Layered<M>>;
