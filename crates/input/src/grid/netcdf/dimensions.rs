//! Tells a variable's dimensions apart: by their CF attributes, and only where those are silent by their names.

use super::cf_time;
use super::dataset::{Dataset, Variable};
use crate::error::{Error, Result};
use crate::grid::options::GridOptions;
use crate::limits;
use crate::table::titles::words;

/// ERA5 keeps its final and its early release apart along this dimension. Each time is in one of them.
const RELEASES: &str = "expver";
const TIME_NAMES: &[&str] = &[
    "t", "nt", "step", "date", "year", "month", "week", "day", "doy", "hour", "minute", "second", "lead",
    "frame", "tick",
];

#[derive(Clone, Copy, PartialEq)]
enum Role {
    X,
    Y,
    Time,
    /// A height, a member of an ensemble, or a station.
    Other,
    Unknown,
}

fn role_by_attributes(coordinate: &Variable) -> Option<Role> {
    let text = |attribute| coordinate.text(attribute).unwrap_or_default().to_lowercase();
    let units = text("units");
    let axis = text("axis");
    let name = text("standard_name");
    let is_degrees = |letter: char| {
        let rest = units.strip_prefix("degree").unwrap_or_default();
        rest.trim_start_matches(['s', '_', ' ']).starts_with(letter)
    };
    let is_duration = name == "forecast_period" || name.is_empty() && cf_time::is_duration(&units);
    let is_pressure = ["pa", "hpa", "mb", "mbar", "millibar", "millibars", "dbar"].contains(&units.as_str());
    if units.contains(" since ") || axis == "t" || name == "time" || is_duration {
        Some(Role::Time)
    } else if axis == "x"
        || is_degrees('e')
        || name.ends_with("longitude")
        || name.starts_with("projection_x")
    {
        Some(Role::X)
    } else if axis == "y" || is_degrees('n') || name.ends_with("latitude") || name.starts_with("projection_y")
    {
        Some(Role::Y)
    } else if axis == "z" || !text("positive").is_empty() || is_pressure || name == "realization" {
        Some(Role::Other)
    } else {
        None
    }
}

fn role_by_name(name: &str) -> Role {
    let is_time =
        |word: &String| word.contains("time") || TIME_NAMES.contains(&word.strip_suffix('s').unwrap_or(word));
    match name.to_lowercase().as_str() {
        "x" | "lon" | "longitude" | "rlon" | "west_east" | "easting" => Role::X,
        "y" | "lat" | "latitude" | "rlat" | "south_north" | "northing" => Role::Y,
        "z" | "level" | "lev" | "depth" | "height" | "member" | "number" | "band" | "station"
        | "stations" => Role::Other,
        _ if words(name).iter().any(is_time) => Role::Time,
        _ => Role::Unknown,
    }
}

fn role(dataset: &Dataset, variable: &Variable, dimension: &str) -> Role {
    let coordinate = dataset.coordinate(variable, dimension);
    let holds_dates =
        |coordinate| dataset.read_axis(coordinate).is_ok_and(|all| cf_time::packed_dates(&all).is_some());
    let is_another_quantity = coordinate.is_some_and(|coordinate| {
        coordinate
            .text("standard_name")
            .is_some_and(|name| !name.is_empty() && role_by_name(&name) != Role::Time)
    });
    coordinate.and_then(role_by_attributes).unwrap_or_else(|| match role_by_name(dimension) {
        Role::Time if is_another_quantity => Role::Other,
        Role::Unknown if coordinate.is_some_and(holds_dates) => Role::Time,
        role => role,
    })
}

/// The places of a variable's dimensions.
#[derive(Clone, Copy)]
pub(super) struct Dimensions {
    pub x: usize,
    pub y: usize,
    /// The one along which frames run.
    pub time: Option<usize>,
    /// The one other that is longer than 1, from which `--band` picks.
    pub band: Option<usize>,
    /// One whose grids fill each other's gaps.
    pub releases: Option<usize>,
}

impl Dimensions {
    pub fn of(dataset: &Dataset, variable: &Variable, options: &GridOptions) -> Result<Self> {
        let dimensions = &variable.info.dimensions;
        let names: Vec<_> = dimensions.iter().map(|dimension| dimension.name.as_str()).collect();
        let fault = |problem: &str| {
            Error::new(format!("`{}` has the dimensions ({}), {problem}", variable.path, names.join(", ")))
        };
        let mut roles: Vec<_> = names.iter().map(|name| role(dataset, variable, name)).collect();
        if let Some(asked) = &options.time_axis {
            let asked = names.iter().position(|name| name.eq_ignore_ascii_case(asked));
            let asked = asked.ok_or_else(|| fault("and `--time-axis` names none of them; give one"))?;
            for role in roles.iter_mut().filter(|role| **role == Role::Time) {
                *role = Role::Other;
            }
            roles[asked] = Role::Time;
        }
        fill_in_by_order(&mut roles, &names);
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
        let mut others: Vec<_> = (0..roles.len())
            .filter(|&at| at != x && at != y && Some(at) != time && dimensions[at].size > 1)
            .collect();
        let picks_a_release = options.band.is_some() && others.len() == 1;
        let releases = others.extract_if(.., |at| names[*at] == RELEASES && !picks_a_release).next();
        if others.len() > 1 {
            return Err(fault(
                "and `--band` can pick from only one; cut the file down to one level or member, or name the time with `--time-axis`",
            ));
        }
        let size = |at: Option<usize>| at.map_or(1.0, |at| dimensions[at].size as f64);
        let cells = size(Some(x)) * size(Some(y));
        limits::check(cells, limits::CELLS, "cells", "crop or thin the grid")?;
        limits::check(size(time), limits::TICKS, "frames", "cut the file to the time of interest")?;
        limits::check(
            cells * size(time) * size(releases),
            limits::SERIES_CELLS,
            "cells in all frames",
            "cut the file to the area and time of interest",
        )?;
        Ok(Self { x, y, time, band: others.pop(), releases })
    }
}

/// Where nothing tells, the order is y, x. Time goes before them only in a bare array, which names no dimension.
fn fill_in_by_order(roles: &mut [Role], names: &[&str]) {
    let is_bare = names.iter().all(|name| name.trim_start_matches("phony_").starts_with("dim"));
    for wanted in [Role::X, Role::Y].into_iter().chain(is_bare.then_some(Role::Time)) {
        if !roles.contains(&wanted)
            && let Some(last) = roles.iter().rposition(|&role| role == Role::Unknown)
        {
            roles[last] = wanted;
        }
    }
}
