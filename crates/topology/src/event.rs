use alloc::{format, string::String};
use serde::{Deserialize, Serialize};

/// The nine topological event types, numbered as in the paper's Table 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "u8", try_from = "u8")]
pub enum EventType {
    /// A sensor turns on with no neighbour on.
    RegionAppearance = 1,
    /// A sensor turns off with no neighbour on.
    RegionDisappearance,
    /// A sensor turns off inside a full ring.
    HoleAppearance,
    /// A sensor turns on inside a full ring.
    HoleDisappearance,
    /// A sensor joins different regions.
    Merge,
    /// A sensor leaves its region in several parts.
    Split,
    /// A sensor closes a region round a new hole.
    SelfMerge,
    /// A sensor opens a hole, and its region stays whole.
    SelfSplit,
    /// A region only grows or shrinks.
    Invariant,
}

impl EventType {
    /// Every type, by number.
    pub const ALL: [Self; 9] = [
        Self::RegionAppearance,
        Self::RegionDisappearance,
        Self::HoleAppearance,
        Self::HoleDisappearance,
        Self::Merge,
        Self::Split,
        Self::SelfMerge,
        Self::SelfSplit,
        Self::Invariant,
    ];

    /// From 1 to 9.
    pub fn number(self) -> u8 {
        self as u8
    }

    /// The name in records and on screen.
    pub fn name(self) -> &'static str {
        match self {
            Self::RegionAppearance => "region appearance",
            Self::RegionDisappearance => "region disappearance",
            Self::HoleAppearance => "hole appearance",
            Self::HoleDisappearance => "hole disappearance",
            Self::Merge => "merge",
            Self::Split => "split",
            Self::SelfMerge => "self-merge",
            Self::SelfSplit => "self-split",
            Self::Invariant => "invariant",
        }
    }
}

impl From<EventType> for u8 {
    fn from(kind: EventType) -> Self {
        kind.number()
    }
}

impl TryFrom<u8> for EventType {
    type Error = String;
    fn try_from(number: u8) -> Result<Self, String> {
        let found = Self::ALL.into_iter().find(|kind| kind.number() == number);
        found.ok_or_else(|| format!("event type {number} is not one of 1 to 9"))
    }
}
