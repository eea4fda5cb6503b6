//! Values that are spelled alike in flags and in scenario files.

use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

/// A scenario may leave out the quotes round a bare number.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number, or text in quotes")]
pub(crate) enum Spelling {
    Number(f64),
    Text(String),
}

macro_rules! stored_as_text {
    ($($name:ident),*) => {$(
        impl Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                use crate::units::Spelling;
                match Spelling::deserialize(from)? {
                    Spelling::Number(number) => number.to_string().parse(),
                    Spelling::Text(text) => text.parse(),
                }
                .map_err(serde::de::Error::custom)
            }
        }
    )*};
}

pub(crate) use stored_as_text;

stored_as_text!(HexSize, Length, Span, Column);

/// The columns and rows of a hex grid, written `48x32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HexSize {
    /// Sensors in a row.
    pub width: u32,
    /// Rows.
    pub height: u32,
}

impl FromStr for HexSize {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let side = |side: &str| side.trim().parse().ok().filter(|&length| length > 0);
        let sides = text.split_once(['x', 'X', '×']);
        (sides.and_then(|(width, height)| Some(Self { width: side(width)?, height: side(height)? })))
            .ok_or_else(|| {
                format!("`{text}` is not a grid size; give columns and rows from 1, such as 48x32")
            })
    }
}

impl fmt::Display for HexSize {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}x{}", self.width, self.height)
    }
}

/// A positive number, and the unit after it in lower case.
fn quantity(text: &str) -> Option<(f64, String)> {
    let text = text.trim();
    let number = text.trim_end_matches(char::is_alphabetic);
    let amount = number.trim().parse().ok().filter(|amount| (1e-12..1e15).contains(amount))?;
    Some((amount, text[number.len()..].to_lowercase()))
}

/// A distance in metres, or in the units of planar positions: `750m`, `2km` or `1.5`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length(pub f64);

impl FromStr for Length {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let metres = quantity(text).and_then(|(amount, unit)| match unit.as_str() {
            "" | "m" => Some(amount),
            "km" => Some(amount * 1000.0),
            "ft" => Some(amount * 0.3048),
            "mi" => Some(amount * 1609.344),
            _ => None,
        });
        metres.map(Self).ok_or_else(|| {
            format!("`{text}` is not a length; give a positive number, bare or with m, km, ft or mi")
        })
    }
}

impl fmt::Display for Length {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// A stretch of time: `90s`, `5min`, `12h`, `1d`, `2w`, or a bare number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Span {
    /// Written with a unit.
    Seconds(f64),
    /// Written without one.
    Bare(f64),
}

const TIME_UNITS: [(f64, &[&str]); 5] = [
    (604_800.0, &["w", "week", "weeks"]),
    (86_400.0, &["d", "day", "days"]),
    (3600.0, &["h", "hr", "hour", "hours"]),
    (60.0, &["min", "m", "minute", "minutes"]),
    (1.0, &["s", "sec", "second", "seconds"]),
];

impl FromStr for Span {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let span = quantity(text).and_then(|(amount, unit)| {
            let known = TIME_UNITS.iter().find(|(_, names)| names.contains(&unit.as_str()));
            let timed = known.map(|(seconds, _)| Self::Seconds(amount * seconds));
            timed.or(unit.is_empty().then_some(Self::Bare(amount)))
        });
        span.ok_or_else(|| {
            format!("`{text}` is not a span of time; give a positive number, bare or with s, min, h, d or w")
        })
    }
}

impl fmt::Display for Span {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Bare(amount) => amount.fmt(out),
            Self::Seconds(seconds) => {
                let whole = TIME_UNITS.iter().find(|(unit, _)| seconds % unit == 0.0);
                let (unit, names) = whole.unwrap_or(&TIME_UNITS[4]);
                write!(out, "{}{}", seconds / unit, names[0])
            }
        }
    }
}

/// A table's column: its header, or its number from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column(pub String);

impl FromStr for Column {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim() {
            "" => Err("give a column's header, or its number from 1".into()),
            name => Ok(Self(name.into())),
        }
    }
}

impl fmt::Display for Column {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}
