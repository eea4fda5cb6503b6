use alloc::vec::Vec;
use bettinet_node::{Counts, Held, RegionId, SensorId};
use serde::{Deserialize, Serialize};

/// Why a sensor queries its ring.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Purpose {
    /// It flipped, and asks who was on at the start of the round.
    Event,
    /// Its region split, and it asks who stays on.
    Recount,
}

/// The paper's event token: it names the querying sensor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Token {
    pub(super) origin: SensorId,
    pub(super) purpose: Purpose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct EventId {
    pub(super) sensor: SensorId,
    pub(super) number: u32,
}

/// A region update (section 4.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Update {
    pub(super) event: EventId,
    pub(super) change: Change,
    /// The paper's `c_e`: a new id for the region. The lowest of a round wins.
    pub(super) proposal: Option<RegionId>,
}

/// The numbers of an update. `region` is the paper's `k_e`: the region whose numbers these are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Change {
    Normal(Counts),
    Merge {
        region: RegionId,
        counts: Counts,
    },
    Split {
        region: RegionId,
        counts: Counts,
    },
    /// The paper's split update event message: one sensor's share of the new numbers.
    Recount(Counts),
    /// In ring-only mode.
    IdOnly,
}

/// What sensors of the paper's protocol say.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PaperMessage {
    Neighbours(Vec<SensorId>),
    /// Passed round `origin`, and back to it.
    Cycle {
        origin: SensorId,
        path: Vec<SensorId>,
    },
    /// From the querying sensor to the first of a ring component.
    Query(Purpose),
    /// That sensor is on, and this is its data.
    Report {
        purpose: Purpose,
        held: Held,
    },
    /// Along a query chain.
    Token(Token),
    /// The answer to a query or a token from a sensor that is off or has the token already.
    Reject {
        token: Token,
        add_back: Option<Counts>,
    },
    /// From the last sensor of a chain, with the one before it.
    ChainEnd {
        purpose: Purpose,
        previous: Option<SensorId>,
        add_back: Option<Counts>,
    },
    /// A neighbour with a lower id has an event too.
    Block,
    /// With `notify`: the sender's event went through.
    Flipped {
        on: bool,
        add_back: Option<Counts>,
    },
    Update(Update),
    /// Two ids of the receiver's split have met.
    SelfSplitNotice,
    /// At the end of the round: which region are you in now?
    Question,
    Answer(Option<RegionId>),
}

impl bettinet_node::Message for PaperMessage {
    fn kind(&self) -> &'static str {
        match self {
            Self::Neighbours(_) => "init-neighbours",
            Self::Cycle { .. } => "init-cycle",
            Self::Query(_) => "ring-query",
            Self::Report { .. } => "ring-report",
            Self::Token(_) => "ring-token",
            Self::Reject { .. } => "ring-reject",
            Self::ChainEnd { .. } => "ring-chain-end",
            Self::Block => "ring-block",
            Self::Flipped { .. } => "ring-flipped",
            Self::Update(update) => match update.change {
                Change::Normal(_) => "update-normal",
                Change::Merge { .. } => "update-merge",
                Change::Split { .. } => "update-split",
                Change::Recount(_) => "update-recount",
                Change::IdOnly => "update-id",
            },
            Self::SelfSplitNotice => "split-notice",
            Self::Question => "split-question",
            Self::Answer(_) => "split-answer",
        }
    }
}
