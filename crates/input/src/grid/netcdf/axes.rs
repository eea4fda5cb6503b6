//! Tells a variable's dimensions apart, and lays out its cells.

use super::dataset::{Dataset, Variable};
use crate::error::{Error, Result};
use crate::limits;

/// The share of a cell by which a coordinate may be off an even spacing, as those of Gaussian grids are.
const UNEVENNESS: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    X,
    Y,
    Time,
    /// A height, a member of an ensemble, or a station.
    Other,
    Unknown,
}

fn role(name: &str, coordinate: Option<&Variable>) -> Role {
    let text = |attribute| {
        coordinate.and_then(|variable| variable.text(attribute)).unwrap_or_default().to_lowercase()
    };
    let units = text("units");
    let labels = [text("axis"), text("standard_name"), name.to_lowercase()];
    let is_any = |words: &[&str]| labels.iter().any(|label| words.contains(&label.as_str()));
    let is_degrees = |letter: char| {
        units
            .strip_prefix("degree")
            .is_some_and(|rest| rest.trim_start_matches(['s', '_', ' ']).starts_with(letter))
    };
    if units.contains(" since ") || is_any(&["t", "time", "times", "valid_time", "step"]) {
        Role::Time
    } else if is_degrees('e')
        || is_any(&["x", "lon", "longitude", "rlon", "projection_x_coordinate", "west_east", "easting"])
    {
        Role::X
    } else if is_degrees('n')
        || is_any(&["y", "lat", "latitude", "rlat", "projection_y_coordinate", "south_north", "northing"])
    {
        Role::Y
    } else if is_any(&[
        "z", "level", "lev", "depth", "height", "member", "number", "band", "station", "stations",
    ]) {
        Role::Other
    } else {
        Role::Unknown
    }
}

/// The places of a variable's dimensions.
pub(super) struct Dimensions {
    pub x: usize,
    pub y: usize,
    pub time: Option<usize>,
    /// The one other that is longer than 1, from which `--band` picks.
    pub band: Option<usize>,
}

impl Dimensions {
    pub fn of(dataset: &Dataset, variable: &Variable) -> Result<Self> {
        let dimensions = &variable.info.dimensions;
        let mut roles: Vec<_> = dimensions
            .iter()
            .map(|dimension| role(&dimension.name, dataset.coordinate(variable, &dimension.name)))
            .collect();
        // Without labels, the order is time, y, x.
        for wanted in [Role::X, Role::Y, Role::Time] {
            if !roles.contains(&wanted)
                && let Some(last) = roles.iter().rposition(|&role| role == Role::Unknown)
            {
                roles[last] = wanted;
            }
        }
        let names = dimensions.iter().map(|dimension| dimension.name.as_str()).collect::<Vec<_>>().join(", ");
        let fault = |problem: &str| {
            Error::new(format!("`{}` has the dimensions ({names}), {problem}", variable.path))
        };
        let longest =
            |wanted| (0..roles.len()).filter(|&at| roles[at] == wanted).max_by_key(|&at| dimensions[at].size);
        let (Some(x), Some(y)) = (longest(Role::X), longest(Role::Y)) else {
            return Err(fault(
                "which are not those of a grid; pick another `--variable`, or export stations as CSV for `--readings`",
            ));
        };
        if dimensions.iter().any(|dimension| dimension.size == 0) {
            return Err(fault("and one is empty; give a file with data"));
        }
        let time = longest(Role::Time);
        let mut others =
            (0..roles.len()).filter(|&at| at != x && at != y && Some(at) != time && dimensions[at].size > 1);
        let band = others.next();
        if others.next().is_some() {
            return Err(fault(
                "and `--band` can pick from only one; cut the file down to one level or member",
            ));
        }
        let cells = dimensions[x].size as f64 * dimensions[y].size as f64;
        let frames = time.map_or(1.0, |time| dimensions[time].size as f64);
        limits::check(cells, limits::CELLS, "cells", "crop or thin the grid")?;
        limits::check(frames, limits::TICKS, "frames", "cut the file to the time of interest")?;
        limits::check(
            cells * frames,
            limits::SERIES_CELLS,
            "cells in all frames",
            "cut the file to the area and time of interest",
        )?;
        Ok(Self { x, y, time, band })
    }
}

/// The centres of the cells along x or y.
pub(super) struct Axis {
    pub count: usize,
    pub least: f64,
    /// Positive; `None` if there is only one cell.
    pub step: Option<f64>,
    pub is_descending: bool,
    pub is_in_degrees: bool,
    pub has_coordinates: bool,
    /// In one unit of the file, by which the numbers above were multiplied.
    pub metres: f64,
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
                is_in_degrees: false,
                has_coordinates: false,
                metres: 1.0,
            });
        };
        let units = coordinate.text("units").unwrap_or_default().to_lowercase();
        let name = coordinate.info.name.to_lowercase();
        let is_named = ["lon", "longitude", "lat", "latitude"].contains(&name.as_str());
        // Plain `degrees` is what the axes of a rotated pole have.
        let is_in_degrees =
            units.starts_with("degree") && (units.len() > 7 || is_named) || units.is_empty() && is_named;
        let metres = if units == "km" || units.starts_with("kilomet") { 1000.0 } else { 1.0 };
        let mut centres = dataset.read_axis(coordinate)?;
        let uneven = || {
            Error::new(format!("`{}` is not evenly spaced; resample it onto a regular grid", coordinate.path))
        };
        if centres.len() != count {
            return Err(uneven());
        }
        // Longitudes may jump by a whole turn at 180 or 360 degrees.
        for at in (1..count).filter(|_| is_in_degrees) {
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
            is_in_degrees,
            has_coordinates: true,
            metres,
        })
    }
}

/// The whole turns in a jump between neighbouring longitudes, in degrees.
fn turns(jump: f64) -> f64 {
    if jump.abs() > 180.0 { 360.0 * (jump / 360.0).round() } else { 0.0 }
}
