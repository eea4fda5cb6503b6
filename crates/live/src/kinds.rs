//! How each kind of message is drawn, and which kinds are.

use crate::colours;
use bettinet_record::trace::Flow;
use ratatui::style::Color;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy)]
pub struct KindStyle {
    /// Tells the kinds apart without colour.
    pub letter: char,
    pub colour: Color,
}

/// A kind keeps the style that it got when it was first seen.
#[derive(Default)]
pub struct KindStyles(BTreeMap<String, KindStyle>);

impl KindStyles {
    pub fn of(&mut self, kind: &str) -> KindStyle {
        // Losses have a mark of their own.
        if Flow::has_only_losses(kind) {
            return KindStyle { letter: ' ', colour: colours::FAINT };
        }
        if let Some(&style) = self.0.get(kind) {
            return style;
        }
        let last_word = kind.rsplit('-').next().unwrap_or(kind);
        // An `x` would read as a loss.
        let letters = last_word.chars().chain('a'..='z').filter(|&it| it.is_ascii_lowercase() && it != 'x');
        let mut free = letters.filter(|&letter| self.0.values().all(|style| style.letter != letter));
        let style = KindStyle { letter: free.next().unwrap_or('?'), colour: colours::kind(self.0.len()) };
        self.0.insert(kind.into(), style);
        style
    }
}

/// It holds names, so that it carries over from tick to tick.
#[derive(Default)]
pub enum KindFilter {
    #[default]
    All,
    Only(String),
    Without(BTreeSet<String>),
}

impl KindFilter {
    pub fn shows(&self, kind: &str) -> bool {
        match self {
            Self::All => true,
            Self::Only(only) => only == kind,
            Self::Without(hidden) => !hidden.contains(kind),
        }
    }

    /// Hides or shows one of the tick's kinds.
    pub fn toggle(&mut self, kinds: &[String], index: usize) {
        let Some(kind) = kinds.get(index) else { return };
        let mut hidden = match std::mem::take(self) {
            Self::Without(hidden) => hidden,
            filter => kinds.iter().filter(|kind| !filter.shows(kind)).cloned().collect(),
        };
        if !hidden.remove(kind) {
            hidden.insert(kind.clone());
        }
        *self = Self::Without(hidden);
    }

    /// Shows each of the tick's kinds alone in turn, and then all.
    pub fn show_next_alone(&mut self, kinds: &[String]) {
        let next = match self {
            Self::Only(only) => kinds.iter().skip_while(|kind| *kind != only).nth(1),
            _ => kinds.first(),
        };
        *self = next.cloned().map_or(Self::All, Self::Only);
    }
}
