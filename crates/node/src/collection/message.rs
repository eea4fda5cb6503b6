use super::{batch::Batch, routing::Route, subtree::Subtree};
use crate::{Context, Message, Report};
use serde::{Deserialize, Serialize, Serializer};

/// What the collection layer says. Messages may pass each other, so a `serial` tells the later of two.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CollectionMessage<R> {
    /// In Init: the sender is this many hops from the base station, and will soon choose its parent.
    Beacon { depth: u32 },
    /// The sender has this route.
    Route { serial: u32, route: Route },
    /// The sender has none, and can take any of this generation.
    NoRoute { serial: u32, wanted: u32 },
    /// To the parent: somebody wants a route of this generation.
    Request { wanted: u32 },
    /// To the parent: the sender has counted all below it.
    Subtree { serial: u32, subtree: Subtree },
    /// To a child: the base station began an epoch in this tick.
    Epoch { tick: u32 },
    /// To the parent: items from `age` ticks ago, of which the farthest has come `hops` hops.
    Report { age: u32, hops: u32, items: Batch<R> },
}

/// A message of the protocol or of the layer under it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize)]
pub enum Layered<M, R> {
    Protocol(M),
    Collection(CollectionMessage<R>),
}

// Traces show a message the same way with and without a base station.
impl<M: Serialize, R: Serialize> Serialize for Layered<M, R> {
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

impl<M: Message, R: Report> Message for Layered<M, R> {
    fn kind(&self) -> &'static str {
        match self {
            Self::Protocol(message) => message.kind(),
            Self::Collection(CollectionMessage::Beacon { .. }) => "sink-beacon",
            Self::Collection(CollectionMessage::Route { .. }) => "sink-route",
            Self::Collection(CollectionMessage::NoRoute { .. }) => "sink-no-route",
            Self::Collection(CollectionMessage::Request { .. }) => "sink-request",
            Self::Collection(CollectionMessage::Epoch { .. }) => "sink-epoch",
            Self::Collection(CollectionMessage::Subtree { .. }) => "sink-subtree",
            Self::Collection(CollectionMessage::Report { .. }) => "sink-report",
        }
    }

    fn is_bound_to_slot(&self) -> bool {
        matches!(self, Self::Protocol(message) if message.is_bound_to_slot())
    }
}

/// A sensor's context as the layer sees it.
pub(super) type LayerContext<'a, M, R> = Context<'a, Layered<M, R>>;
