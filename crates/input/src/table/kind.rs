//! Tells numbers, times and text apart.

use super::number::{self, Number};
use super::workbook::NO_STORED_VALUE;
use super::{angle, calendar, point};

/// How many rows inference looks at.
pub(super) const SAMPLE: usize = 200;

/// What a cell looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Missing,
    Number,
    Date,
    Clock,
    /// Both coordinates of a position.
    Point,
    Text,
}

impl Kind {
    pub fn of(cell: &str) -> Self {
        if number::is_missing(cell) {
            Self::Missing
        } else if Number::parse(cell).is_some() || angle::parse(cell).is_some() || cell == NO_STORED_VALUE {
            Self::Number
        } else if point::parts(cell).is_some() {
            Self::Point
        } else {
            calendar::Stamp::parse(cell)
                .map_or(Self::Text, |stamp| if stamp.has_date() { Self::Date } else { Self::Clock })
        }
    }

    pub fn is_value(self) -> bool {
        !matches!(self, Self::Text | Self::Missing)
    }

    /// The commonest kind among the cells that are not missing.
    pub fn of_most<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let kinds: Vec<_> = cells.map(Self::of).collect();
        let count = |kind: &Self| kinds.iter().filter(|&other| other == kind).count();
        let present = [Self::Text, Self::Point, Self::Clock, Self::Date, Self::Number]
            .into_iter()
            .filter(|kind| count(kind) > 0);
        present.max_by_key(count).unwrap_or(Self::Missing)
    }
}
