//! The ways to write entries out.

mod jsonl;
mod mermaid;
mod perfetto;
mod text;
pub(crate) mod words;
mod writer;

pub use writer::EntryWriter;

use crate::{Filter, Trace};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// A timeline to read
    #[default]
    Text,
    /// An entry per line, as JSON
    Jsonl,
    /// For ui.perfetto.dev: a track per sensor, and an arrow per message
    Perfetto,
    /// A sequence diagram for Markdown
    Mermaid,
}

impl Format {
    /// `filter` is the one that the entries have met.
    pub fn writer<'a>(self, trace: &'a Trace, filter: &Filter) -> Box<dyn EntryWriter + 'a> {
        match self {
            Self::Text => Box::new(text::Timeline::new(trace)),
            Self::Jsonl => Box::new(jsonl::Lines(trace)),
            Self::Perfetto => Box::new(perfetto::Tracks::new(trace)),
            Self::Mermaid => Box::new(mermaid::Diagram::new(trace, filter.clone())),
        }
    }

    /// Whether it draws a message from one end to the other.
    pub fn has_arrows(self) -> bool {
        matches!(self, Self::Perfetto | Self::Mermaid)
    }

    /// The most entries to write unless the user says otherwise.
    pub fn default_limit(self) -> Option<usize> {
        // Mermaid refuses diagrams of more than 50,000 characters.
        (self == Self::Mermaid).then_some(500)
    }
}
