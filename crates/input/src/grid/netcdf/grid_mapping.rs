//! The coordinate system in a CF `grid_mapping` variable.

use super::axes::{Axis, Unit};
use super::dataset::Variable;
use crate::crs::Crs;
use crate::rotated_pole::NORTH_POLE;

/// Each CF name of a projection, and PROJ's.
const METHODS: [(&str, &str); 11] = [
    ("latitude_longitude", "longlat"),
    ("albers_conical_equal_area", "aea"),
    ("azimuthal_equidistant", "aeqd"),
    ("lambert_azimuthal_equal_area", "laea"),
    ("lambert_conformal_conic", "lcc"),
    ("lambert_cylindrical_equal_area", "cea"),
    ("mercator", "merc"),
    ("polar_stereographic", "stere"),
    ("sinusoidal", "sinu"),
    ("stereographic", "stere"),
    ("transverse_mercator", "tmerc"),
];

/// Each PROJ parameter, and the attributes that may hold it.
const PARAMETERS: [(&str, &[&str]); 3] = [
    ("lat_0", &["latitude_of_projection_origin"]),
    (
        "lon_0",
        &[
            "longitude_of_central_meridian",
            "longitude_of_projection_origin",
            "straight_vertical_longitude_from_pole",
        ],
    ),
    ("k_0", &["scale_factor_at_central_meridian", "scale_factor_at_projection_origin"]),
];

/// The system of these axes, as WKT or a PROJ string.
pub(super) fn crs(mapping: Option<&Variable>, axes: &[Axis; 2]) -> Option<String> {
    let are_in = |units: &[Unit]| axes.iter().all(|axis| axis.has_coordinates && units.contains(&axis.unit));
    let is_rotated = |mapping: &&Variable| {
        mapping.text("grid_mapping_name").is_some_and(|name| name.starts_with("rotated"))
    };
    let rotated = mapping.filter(is_rotated);
    if are_in(&[Unit::EarthDegrees]) || rotated.is_none() && are_in(&[Unit::EarthDegrees, Unit::NamedDegrees])
    {
        // A mapping beside degrees may describe the model's own grid, and not these cells.
        let is_geographic = |text: &String| Crs::parse(text).is_ok_and(|crs| crs.period().is_some());
        let mapped = mapping.filter(|_| rotated.is_none()).and_then(|mapping| projection(mapping, &axes[0]));
        return mapped.filter(is_geographic).or(Some("EPSG:4326".into()));
    }
    if axes.iter().any(|axis| !axis.has_coordinates || axis.unit == Unit::Unknown) {
        return None;
    }
    match rotated {
        Some(mapping) => rotated_pole(mapping),
        None => projection(mapping?, &axes[0]),
    }
}

fn rotated_pole(mapping: &Variable) -> Option<String> {
    let longitude = mapping.number("grid_north_pole_longitude")?;
    let latitude = mapping.number("grid_north_pole_latitude")?;
    // Programs disagree on the sign of a further turn about the pole.
    let is_plain = mapping.number("north_pole_grid_longitude").is_none_or(|turn| turn == 0.0);
    is_plain.then(|| format!("+proj=longlat +datum=WGS84 {NORTH_POLE}{longitude},{latitude}"))
}

fn projection(mapping: &Variable, x: &Axis) -> Option<String> {
    let written =
        ["crs_wkt", "spatial_ref", "esri_pe_string", "proj4", "proj4_params", "proj4text", "epsg_code"];
    let text = written.iter().find_map(|attribute| mapping.text(attribute).filter(|text| !text.is_empty()));
    // The text may or may not count in kilometres, as the coordinates do.
    text.filter(|_| !x.is_in_kilometres()).or_else(|| spelled_out(mapping, x.metres()))
}

/// `metres` are those in one unit of the file's x, in which its false origin is too.
fn spelled_out(mapping: &Variable, metres: f64) -> Option<String> {
    let name = mapping.text("grid_mapping_name")?;
    let (_, method) = METHODS.iter().find(|(known, _)| *known == name)?;
    let mut parts = vec![format!("+proj={method}")];
    let mut add = |key: &str, value: Option<f64>| parts.extend(value.map(|value| format!("+{key}={value}")));
    for (key, attributes) in PARAMETERS {
        add(key, attributes.iter().find_map(|attribute| mapping.number(attribute)));
    }
    add("x_0", mapping.number("false_easting").map(|along| along * metres));
    add("y_0", mapping.number("false_northing").map(|along| along * metres));
    add("pm", mapping.number("longitude_of_prime_meridian").filter(|&degrees| degrees != 0.0));
    let parallels = mapping.numbers("standard_parallel");
    if ["aea", "lcc"].contains(method) {
        add("lat_1", parallels.first().copied());
        add("lat_2", parallels.last().copied());
    } else {
        add("lat_ts", parallels.first().copied());
    }
    let major = mapping.number("semi_major_axis");
    let flattening = mapping.number("inverse_flattening").filter(|&inverse| inverse > 0.0);
    parts.push(match (major, mapping.number("semi_minor_axis"), flattening) {
        (Some(major), _, Some(inverse)) => format!("+a={major} +rf={inverse}"),
        (Some(major), Some(minor), None) => format!("+a={major} +b={minor}"),
        _ => major
            .or(mapping.number("earth_radius"))
            .map_or("+ellps=WGS84".into(), |radius| format!("+R={radius}")),
    });
    Some(parts.join(" "))
}
