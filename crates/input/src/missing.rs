//! Marks that stand for a missing value: those that the user declares, and those that give themselves away.

use crate::error::{Error, Result};
use crate::extremes::{Extremes, is_far};
use crate::notes::note_items;
use crate::table::number::Number;

/// Says that a file has no marks, so that a value such as 9999 is real.
pub(crate) const NO_MARKS: &str = "none";

/// Sizes that usually stand for a missing value, with either sign. So does any from [`HUGE`].
const USUAL_MARKS: [f64; 22] = [
    99.99,
    99.999,
    999.0,
    999.9,
    999.99,
    999.999,
    6999.0,
    7777.0,
    7999.0,
    8888.0,
    9999.0,
    9999.9,
    9999.99,
    32_767.0,
    32_768.0,
    65_535.0,
    99_999.0,
    99_999.9,
    999_999.0,
    9_999_999.0,
    2_147_483_647.0,
    4_294_967_295.0,
];
/// These are marks only below zero.
const NEGATIVE_MARKS: [f64; 2] = [-99.0, -99.9];
const HUGE: f64 = 1e20;

/// Whether a value is a mark, although one of them may have passed through single precision.
pub(crate) fn is_mark(value: f64, mark: f64) -> bool {
    // Writers also round a huge mark to a few digits.
    let both_huge = mark.abs() >= HUGE && (value / mark - 1.0).abs() < 1e-3;
    let is_near = value.fract() != 0.0 && (value - mark).abs() <= mark.abs() * f64::from(f32::EPSILON);
    value == mark || value == f64::from(mark as f32) || is_near || both_huge
}

fn looks_like_mark(value: f64) -> bool {
    let size = value.abs();
    size >= 99.0
        && (size >= 0.999 * HUGE
            || USUAL_MARKS.iter().any(|&mark| is_mark(size, mark))
            || NEGATIVE_MARKS.iter().any(|&mark| is_mark(value, mark)))
}

struct Mark {
    text: String,
    number: Option<f64>,
    has_matched: bool,
}

/// Sees every value of an input, drops the declared marks, and then judges what is left.
pub struct MissingValues {
    marks: Vec<Mark>,
    /// Of the values that look like no usual mark.
    others: Extremes,
    /// The values that look like one, and how often each was seen.
    suspects: Vec<(f64, usize)>,
    trusts_values: bool,
}

impl MissingValues {
    pub fn new(declared: &[String]) -> Self {
        let is_none = |text: &&String| text.eq_ignore_ascii_case(NO_MARKS);
        let mark =
            |text: &String| Mark { text: text.clone(), number: Number::small(text), has_matched: false };
        Self {
            marks: declared.iter().filter(|text| !is_none(text)).map(mark).collect(),
            others: Extremes::default(),
            suspects: Vec::new(),
            trusts_values: declared.iter().any(|text| is_none(&text)),
        }
    }

    /// For grids, whose cells hold only numbers.
    pub fn of_numbers(declared: &[String]) -> Result<Self> {
        let missing = Self::new(declared);
        match missing.marks.iter().find(|mark| mark.number.is_none()) {
            Some(mark) => {
                Err(Error::new(format!("`--missing {}` can match no cell; give a number", mark.text)))
            }
            None => Ok(missing),
        }
    }

    fn matches(&mut self, test: impl Fn(&Mark) -> bool) -> bool {
        let mut any = false;
        for mark in self.marks.iter_mut().filter(|mark| test(mark)) {
            mark.has_matched = true;
            any = true;
        }
        any
    }

    pub(crate) fn has_text(&mut self, cell: &str) -> bool {
        self.matches(|mark| mark.text.eq_ignore_ascii_case(cell))
    }

    fn has_number(&mut self, value: f64) -> bool {
        self.matches(|mark| mark.number.is_some_and(|mark| is_mark(value, mark)))
    }

    /// `None` if the value is a declared mark.
    pub(crate) fn admit(&mut self, value: f64) -> Option<f64> {
        self.admit_packed(value, value)
    }

    /// The same for a value that the file stores as another number, either of which may be the mark.
    pub(crate) fn admit_packed(&mut self, stored: f64, value: f64) -> Option<f64> {
        if self.has_number(stored) || stored != value && self.has_number(value) {
            return None;
        }
        if !looks_like_mark(stored) {
            self.others.add(stored);
        } else if let Some((_, count)) = self.suspects.iter_mut().find(|(known, _)| is_mark(stored, *known)) {
            *count += 1;
        } else if self.suspects.len() < 4 * USUAL_MARKS.len() {
            self.suspects.push((stored, 1));
        }
        Some(value)
    }

    /// Whether an admitted value looks like a mark, and lies outside all the others so far.
    pub(crate) fn suspects(&self, value: f64) -> bool {
        let [low, high] = self.others.range();
        !self.trusts_values && looks_like_mark(value) && !(low..=high).contains(&value)
    }

    /// The values so far that are no usual mark, but are repeated exactly and stand far from the rest.
    pub(crate) fn far_repeats(&self) -> Vec<(f64, usize)> {
        if self.trusts_values { Vec::new() } else { self.others.far_repeats() }
    }

    /// Notes the marks that matched nothing, and values that may be marks. Stops at a usual one that stands far.
    pub fn finish(self, place: &str, notes: &mut Vec<String>) -> Result<()> {
        let [low, high] = self.others.range();
        let unmatched = self.marks.iter().filter(|mark| !mark.has_matched);
        note_items(
            notes,
            format!("{place}: marks of `--missing` that match no value"),
            unmatched.map(|mark| &mark.text),
        );
        for (value, count) in self.far_repeats() {
            let mark = shown(value);
            notes.push(format!(
                "{place}: {mark} comes {count} times and stands far from the other values; if it marks a gap, add `--missing {mark}`"
            ));
        }
        for (value, count) in self.suspects {
            let gap = (low - value).max(value - high);
            if self.trusts_values || gap <= 0.0 {
                continue;
            }
            let mark = shown(value);
            if is_far(value, [low, high], 2.0) && low <= high {
                return Err(Error::at(
                    place,
                    format!(
                        "{mark} stands far from all other values, which run from {} to {}; add `--missing {mark}` if it \
                     marks a gap, or `--missing {NO_MARKS}` if it is real",
                        shown(low),
                        shown(high)
                    ),
                ));
            }
            notes.push(format!(
                "{place}: if {mark} marks a gap, add `--missing {mark}`; values taken as {mark}: {count}"
            ));
        }
        Ok(())
    }
}

/// As the user would type it.
pub(crate) fn shown(value: f64) -> String {
    let single = value as f32;
    match value.abs() {
        HUGE.. => format!("{value:.5e}"),
        _ if value.fract() != 0.0 && is_mark(value, single.into()) => single.to_string(),
        _ => value.to_string(),
    }
}
