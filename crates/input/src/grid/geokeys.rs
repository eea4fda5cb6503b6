//! The coordinate system in a GeoTIFF's keys, numbered as in the OGC GeoTIFF standard.

use std::collections::BTreeMap;

const MODEL: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_CRS: u16 = 2048;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PROJECTED_CRS: u16 = 3072;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNITS: u16 = 3076;
const USER_DEFINED: u16 = 32767;
const IN_DOUBLES: u16 = 34736;

/// Each PROJ parameter, and the keys that may hold it.
const PARAMETERS: [(&str, &[u16]); 7] = [
    ("lat_1", &[3078]),
    ("lat_2", &[3079]),
    ("lon_0", &[3080, 3084, 3088, 3095]),
    ("lat_0", &[3081, 3085, 3089]),
    ("x_0", &[3082, 3086, 3090]),
    ("y_0", &[3083, 3087, 3091]),
    ("k_0", &[3092, 3093]),
];

pub(super) struct GeoKeys(BTreeMap<u16, f64>);

impl GeoKeys {
    pub fn new(directory: &[u16], doubles: &[f64]) -> Self {
        let entries = directory.chunks_exact(4).skip(1).filter_map(|entry| match entry[1] {
            0 => Some((entry[0], f64::from(entry[3]))),
            IN_DOUBLES => Some((entry[0], *doubles.get(usize::from(entry[3]))?)),
            _ => None,
        });
        Self(entries.collect())
    }

    fn code(&self, key: u16) -> Option<u16> {
        self.0.get(&key).map(|&value| value as u16).filter(|&code| code != USER_DEFINED)
    }

    /// Whether the tie point is a cell's centre, not its corner.
    pub fn ties_centres(&self) -> bool {
        self.code(RASTER_TYPE) == Some(2)
    }

    pub fn crs(&self) -> Option<String> {
        match (self.code(PROJECTED_CRS), self.code(MODEL), self.code(GEOGRAPHIC_CRS)) {
            (Some(code), ..) | (None, Some(2), Some(code)) => Some(format!("EPSG:{code}")),
            (None, Some(2), None) => Some("EPSG:4326".into()),
            _ => self.spelled_out(),
        }
    }

    /// A projection that has no EPSG code, as LANDFIRE's and MODIS's have not.
    fn spelled_out(&self) -> Option<String> {
        let get = |key| self.0.get(&key).copied();
        let metres = match self.code(LINEAR_UNITS) {
            None | Some(9001) => 1.0,
            Some(9002) => 0.3048,
            Some(9003) => 1200.0 / 3937.0,
            Some(_) => return None,
        };
        let origin = get(3081).unwrap_or(0.0);
        let method = match (self.code(METHOD), self.code(PROJECTION)) {
            (Some(1), _) => "tmerc".into(),
            (Some(8), _) => "lcc".into(),
            (Some(9), _) => format!("lcc +lat_1={origin}"),
            (Some(10), _) => "laea".into(),
            (Some(11), _) => "aea".into(),
            (Some(14), _) => "stere".into(),
            (Some(15), _) => format!("stere +lat_0={} +lat_ts={origin}", 90f64.copysign(origin)),
            (Some(24), _) => "sinu".into(),
            (None, Some(code @ 16001..=16060)) => format!("utm +zone={}", code - 16000),
            (None, Some(code @ 16101..=16160)) => format!("utm +south +zone={}", code - 16100),
            _ => return None,
        };
        let shape = match (get(SEMI_MAJOR_AXIS), get(SEMI_MINOR_AXIS), get(INVERSE_FLATTENING)) {
            (Some(major), Some(minor), _) => format!("+a={major} +b={minor}"),
            (Some(major), None, Some(inverse)) if inverse > 0.0 => format!("+a={major} +rf={inverse}"),
            (Some(radius), ..) => format!("+R={radius}"),
            _ => "+ellps=WGS84".into(),
        };
        let mut text = format!("+proj={method} {shape} +to_meter={metres}");
        for (name, keys) in PARAMETERS.iter().filter(|(name, _)| !method.contains(name)) {
            if let Some(value) = keys.iter().find_map(|&key| get(key)) {
                let unit = if matches!(*name, "x_0" | "y_0") { metres } else { 1.0 };
                text += &format!(" +{name}={}", value * unit);
            }
        }
        Some(text)
    }
}
