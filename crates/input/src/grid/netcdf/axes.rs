//! Lays out a variable's cells.

use super::dataset::{Dataset, Variable};
use crate::error::{Error, Result};

/// The share of a cell by which a coordinate may be off an even spacing, as those of Gaussian grids are.
const UNEVENNESS: f64 = 0.1;

const KILOMETRE: f64 = 1000.0;

/// What an axis counts in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unit {
    /// Of the Earth's own longitudes or latitudes.
    EarthDegrees,
    /// The same by its name alone, so that a rotated pole outranks it.
    NamedDegrees,
    /// As those of a rotated pole.
    OtherDegrees,
    /// So many metres.
    Length(f64),
    Unstated,
    Unknown,
}

impl Unit {
    fn of(coordinate: &Variable) -> Self {
        let units = coordinate.text("units").unwrap_or_default().to_lowercase();
        let standard_name = coordinate.text("standard_name").unwrap_or_default();
        let is_named =
            ["lon", "longitude", "lat", "latitude"].contains(&coordinate.info.name.to_lowercase().as_str());
        match units.strip_prefix("degree") {
            _ if standard_name.starts_with("grid_l") => Self::OtherDegrees,
            Some(direction) if direction.len() > 1 => Self::EarthDegrees,
            Some(_) if ["longitude", "latitude"].contains(&standard_name.as_str()) => Self::EarthDegrees,
            Some(_) if is_named => Self::NamedDegrees,
            Some(_) => Self::OtherDegrees,
            None if units.is_empty() && is_named => Self::NamedDegrees,
            None if units.contains("deg") => Self::OtherDegrees,
            None if ["", "1", "-", "none", "unknown"].contains(&units.as_str()) => Self::Unstated,
            None => metres_in(&units).map_or(Self::Unknown, Self::Length),
        }
    }

    fn is_degrees(self) -> bool {
        matches!(self, Self::EarthDegrees | Self::NamedDegrees | Self::OtherDegrees)
    }
}

/// For units such as `km`, `US_survey_foot` or `100 m`.
fn metres_in(units: &str) -> Option<f64> {
    let (factor, name) = units.split_at(units.find(char::is_alphabetic)?);
    let factor = if factor.is_empty() { 1.0 } else { factor.trim().parse().ok()? };
    let metres = match name.replace(['_', '-', ' '], "").trim_end_matches('s') {
        "m" | "meter" | "metre" => 1.0,
        "km" | "kilometer" | "kilometre" => KILOMETRE,
        "ft" | "foot" | "feet" | "internationalfoot" | "internationalfeet" => 0.3048,
        "usft" | "ftu" | "footu" | "ussurveyfoot" | "ussurveyfeet" => 1200.0 / 3937.0,
        "yd" | "yard" => 0.9144,
        "mi" | "mile" => 1609.344,
        _ => return None,
    };
    Some(factor * metres).filter(|&metres| metres > 0.0)
}

/// The centres of the cells along x or y.
pub(super) struct Axis {
    pub count: usize,
    pub least: f64,
    /// Positive; `None` if there is only one cell.
    pub step: Option<f64>,
    pub is_descending: bool,
    pub has_coordinates: bool,
    /// That of the file. Kilometres have been made metres in the numbers above.
    pub unit: Unit,
}

impl Axis {
    /// Without coordinates, the cells are numbered.
    pub fn of(dataset: &Dataset, variable: &Variable, dimension: usize) -> Result<Self> {
        let dimension = &variable.info.dimensions[dimension];
        let count = dimension.size as usize;
        let Some(coordinate) = dataset.coordinate(variable, &dimension.name) else {
            return Ok(Self {
                count,
                least: 0.0,
                step: Some(1.0),
                is_descending: false,
                has_coordinates: false,
                unit: Unit::Unstated,
            });
        };
        let unit = Unit::of(coordinate);
        let metres = if unit == Unit::Length(KILOMETRE) { KILOMETRE } else { 1.0 };
        let mut centres = dataset.read_axis(coordinate)?;
        let uneven = || {
            Error::new(format!("`{}` is not evenly spaced; resample it onto a regular grid", coordinate.path))
        };
        if centres.len() != count {
            return Err(uneven());
        }
        // Longitudes may jump by a whole turn at 180 or 360 degrees.
        for at in (1..count).filter(|_| unit.is_degrees()) {
            centres[at] -= turns(centres[at] - centres[at - 1]);
        }
        let first = centres[0];
        let last = centres[count - 1];
        let step = (count > 1).then(|| (last - first) / (count - 1) as f64);
        let is_even = |step: f64| {
            (0..count).all(|at| (centres[at] - first - at as f64 * step).abs() < UNEVENNESS * step.abs())
        };
        if !step.is_none_or(is_even) {
            return Err(uneven());
        }
        Ok(Self {
            count,
            least: first.min(last) * metres,
            step: step.map(|step| step.abs() * metres),
            is_descending: last < first,
            has_coordinates: true,
            unit,
        })
    }

    /// The metres in one unit of the file.
    pub fn metres(&self) -> f64 {
        if let Unit::Length(metres) = self.unit { metres } else { 1.0 }
    }

    pub fn is_in_kilometres(&self) -> bool {
        self.metres() == KILOMETRE
    }
}

/// The whole turns in a jump between neighbouring longitudes, in degrees.
fn turns(jump: f64) -> f64 {
    if jump.abs() > 180.0 { 360.0 * (jump / 360.0).round() } else { 0.0 }
}
