//! Numbers in any usual locale.

use crate::options::DecimalMark::{self, Comma, Point};

const MISSING: [&str; 24] = [
    "",
    "na",
    "n/a",
    "n.a.",
    "n/d",
    "nan",
    "-nan",
    "null",
    "none",
    "nil",
    "missing",
    "-",
    "--",
    "---",
    "–",
    "—",
    ".",
    "?",
    "#n/a",
    "#nv",
    "<na>",
    "unavailable",
    "unknown",
    "\\n",
];

pub fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// It has one reading, which may prove the decimal mark.
    Sure(f64, Option<DecimalMark>),
    /// Its one mark may be decimal or may group thousands, as in `1,234`.
    Open { mark: DecimalMark, as_decimal: f64, as_group: f64 },
}

impl Number {
    pub fn parse(cell: &str) -> Option<Self> {
        if let Ok(value) = cell.parse::<f64>() {
            // The usual case, without allocating.
            match cell.split_once('.') {
                _ if !value.is_finite() => return None,
                None => return Some(Self::Sure(value, None)),
                Some((_, fraction)) if fraction.len() != 3 => return Some(Self::Sure(value, Some(Point))),
                Some(_) => {}
            }
        }
        match (read(cell, '.', ','), read(cell, ',', '.')) {
            (Some(point), Some(comma)) if point == comma => Some(Self::Sure(point, None)),
            (Some(point), Some(comma)) if cell.contains('.') => {
                Some(Self::Open { mark: Point, as_decimal: point, as_group: comma })
            }
            (Some(point), Some(comma)) => {
                Some(Self::Open { mark: Comma, as_decimal: comma, as_group: point })
            }
            (Some(point), None) => Some(Self::Sure(point, Some(Point))),
            (None, Some(comma)) => Some(Self::Sure(comma, Some(Comma))),
            (None, None) => None,
        }
    }

    /// The value where there can be no thousands, as in degrees.
    pub fn small(cell: &str) -> Option<f64> {
        Self::parse(cell).map(|(Self::Sure(value, _) | Self::Open { as_decimal: value, .. })| value)
    }
}

fn read(cell: &str, decimal: char, group: char) -> Option<f64> {
    let unsigned = cell.strip_prefix(['-', '−', '–', '+']).unwrap_or(cell);
    if !unsigned.starts_with(|first: char| first.is_ascii_digit() || first == decimal) {
        return None;
    }
    let (whole, fraction) = unsigned.split_once(decimal).unwrap_or((unsigned, ""));
    let groups: Vec<_> = whole.split([group, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']).collect();
    if let [first, rest @ ..] = &groups[..]
        && !rest.is_empty()
        && !((1..=3).contains(&first.len())
            && !first.starts_with('0')
            && rest.iter().all(|three| three.len() == 3 && three.bytes().all(|digit| digit.is_ascii_digit())))
    {
        return None;
    }
    let point = if fraction.is_empty() { "" } else { "." };
    let size: f64 = format!("{}{point}{fraction}", groups.concat()).parse().ok()?;
    let is_negative = cell.starts_with(['-', '−', '–']);
    size.is_finite().then_some(if is_negative { -size } else { size })
}

/// 1 for a word such as `on`, and 0 for its opposite.
pub fn of_switch_word(cell: &str) -> Option<f64> {
    const PAIRS: [[&str; 2]; 5] =
        [["off", "on"], ["false", "true"], ["no", "yes"], ["dry", "wet"], ["clear", "detected"]];
    let place = PAIRS.iter().find_map(|pair| pair.iter().position(|word| word.eq_ignore_ascii_case(cell)));
    place.map(|place| place as f64)
}

/// A cell that can only be read as this number, whatever the decimal mark of the others.
pub fn spell(value: f64) -> String {
    let text = value.to_string();
    if matches!(Number::parse(&text), Some(Number::Open { .. })) { text + "0" } else { text }
}

/// Rounds away the error of binary arithmetic, so that 0.1 + 0.2 is not above 0.3.
pub fn as_written(value: f64) -> f64 {
    format!("{value:.13e}").parse().unwrap_or(value)
}

/// The decimal mark, if some cells prove it and none proves the other.
pub fn proven_mark<'a>(cells: impl Iterator<Item = &'a str>) -> Option<DecimalMark> {
    let mut marks = cells.filter_map(|cell| match Number::parse(cell)? {
        Number::Sure(_, mark) => mark,
        Number::Open { .. } => None,
    });
    marks.next().filter(|&first| marks.all(|mark| mark == first))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_spellings_are_read() {
        for cell in
            ["-1234.5", "-1234,5", "-1,234.5", "−1.234,5", "-1 234,5", "-1'234.5", "-1.2345e3", "-1,2345E+03"]
        {
            assert_eq!(Number::small(cell), Some(-1234.5), "{cell}");
        }
    }

    #[test]
    fn only_a_possible_group_of_thousands_is_open() {
        assert_eq!(
            Number::parse("1,234"),
            Some(Number::Open { mark: Comma, as_decimal: 1.234, as_group: 1234.0 })
        );
        assert_eq!(Number::parse("0,234"), Some(Number::Sure(0.234, Some(Comma))));
        assert_eq!(Number::parse("1234.567"), Some(Number::Sure(1234.567, Some(Point))));
        assert_eq!(Number::parse("1.234.567"), Some(Number::Sure(1_234_567.0, Some(Comma))));
    }

    #[test]
    fn near_numbers_are_refused() {
        for cell in ["inf", "NaN", "1e999", "1,2,3", "01.02.2024", "12 mm", "<0.5", "--1", "1 2", ".", ","] {
            assert_eq!(Number::parse(cell), None, "{cell}");
        }
    }
}
