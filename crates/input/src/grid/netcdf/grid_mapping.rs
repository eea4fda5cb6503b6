//! The coordinate system in a CF `grid_mapping` variable.

use super::dataset::Variable;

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

/// As WKT or a PROJ string. `metres` are those in one unit of the file's x, in which its false origin is too.
pub(super) fn crs(mapping: &Variable, metres: f64) -> Option<String> {
    let written =
        ["crs_wkt", "spatial_ref", "esri_pe_string", "proj4", "proj4_params", "proj4text", "epsg_code"];
    let text = written.iter().find_map(|attribute| mapping.text(attribute).filter(|text| !text.is_empty()));
    // The text may or may not count in kilometres, as the coordinates do.
    text.filter(|_| metres == 1.0).or_else(|| spelled_out(mapping, metres))
}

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
