//! The coordinate system in a GeoTIFF's keys, numbered as in the OGC GeoTIFF standard.

use super::raster::StatedCrs;
use crate::crs::DEGREES_PER_UNIT;
use crate::datum;
use std::collections::BTreeMap;

const MODEL: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_CRS: u16 = 2048;
const DATUM: u16 = 2050;
const PRIME_MERIDIAN: u16 = 2051;
const ANGULAR_UNITS: u16 = 2054;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PRIME_MERIDIAN_LONGITUDE: u16 = 2061;
const TO_WGS84: u16 = 2062;
const PROJECTED_CRS: u16 = 3072;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNITS: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const GREENWICH: u16 = 8901;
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

pub(super) struct GeoKeys(BTreeMap<u16, Vec<f64>>);

impl GeoKeys {
    pub fn new(directory: &[u16], doubles: &[f64]) -> Self {
        let entries = directory.chunks_exact(4).skip(1).filter_map(|entry| match entry[1] {
            0 => Some((entry[0], vec![f64::from(entry[3])])),
            IN_DOUBLES => Some((
                entry[0],
                doubles.get(usize::from(entry[3])..)?.get(..usize::from(entry[2]).min(7))?.to_vec(),
            )),
            _ => None,
        });
        Self(entries.collect())
    }

    fn get(&self, key: u16) -> Option<f64> {
        self.0.get(&key)?.first().copied()
    }

    fn code(&self, key: u16) -> Option<u16> {
        self.get(key).map(|value| value as u16).filter(|&code| code != USER_DEFINED)
    }

    /// Whether the tie point is a cell's centre, not its corner.
    pub fn ties_centres(&self) -> bool {
        self.code(RASTER_TYPE) == Some(2)
    }

    pub fn crs(&self) -> StatedCrs {
        let is_geographic = self.code(MODEL) == Some(2);
        if let Some(code) = self.code(PROJECTED_CRS).or(self.code(GEOGRAPHIC_CRS).filter(|_| is_geographic)) {
            return StatedCrs::Given(format!("EPSG:{code}"));
        }
        let is_in_degrees = self.get(ANGULAR_UNITS).is_none_or(|code| [9102.0, 9122.0].contains(&code));
        let has_meridian = self.get(PRIME_MERIDIAN_LONGITUDE).is_some_and(|longitude| longitude != 0.0);
        let names_meridian = self.code(PRIME_MERIDIAN).is_some_and(|code| code != GREENWICH);
        if names_meridian && !has_meridian && self.code(GEOGRAPHIC_CRS).is_none() {
            return StatedCrs::Ambiguous("a prime meridian without its longitude");
        }
        let text = match self.code(ANGULAR_UNITS) {
            _ if is_in_degrees && is_geographic => Some(format!("+proj=longlat {}", self.datum())),
            _ if is_in_degrees => self.spelled_out(),
            Some(9105) if is_geographic && !has_meridian => {
                Some(format!("+proj=longlat {} {DEGREES_PER_UNIT}0.9", self.datum()))
            }
            // Writers disagree on whether the parameters and the meridian are then in degrees too.
            _ => return StatedCrs::Ambiguous("angles that are not in degrees"),
        };
        text.map_or(StatedCrs::Nothing, StatedCrs::Given)
    }

    /// The PROJ parameters of the ellipsoid, its shift to WGS 84, and the prime meridian.
    fn datum(&self) -> String {
        // EPSG numbers a datum 2000 above the system of degrees on it.
        let code = self.code(GEOGRAPHIC_CRS).or(self.code(DATUM).and_then(|code| code.checked_sub(2000)));
        let known = code.and_then(datum::definition).and_then(|text| text.strip_prefix("+proj=longlat "));
        let mut text =
            match (known, self.get(SEMI_MAJOR_AXIS), self.get(SEMI_MINOR_AXIS), self.get(INVERSE_FLATTENING))
            {
                (Some(known), ..) => known.into(),
                (_, Some(major), Some(minor), _) => format!("+a={major} +b={minor}"),
                (_, Some(major), None, Some(inverse)) if inverse > 0.0 => format!("+a={major} +rf={inverse}"),
                (_, Some(radius), ..) => format!("+R={radius}"),
                _ => "+ellps=WGS84".into(),
            };
        if let Some(shift) = self.0.get(&TO_WGS84).filter(|_| known.is_none()) {
            text += &format!(" +towgs84={}", shift.iter().map(f64::to_string).collect::<Vec<_>>().join(","));
        }
        if let Some(longitude) = self.get(PRIME_MERIDIAN_LONGITUDE).filter(|_| !text.contains("+pm=")) {
            text += &format!(" +pm={longitude}");
        }
        text
    }

    /// A projection that has no EPSG code, as LANDFIRE's and MODIS's have not.
    fn spelled_out(&self) -> Option<String> {
        let get = |key| self.get(key);
        let metres = match self.code(LINEAR_UNITS) {
            None => get(LINEAR_UNIT_SIZE).unwrap_or(1.0),
            Some(9001) => 1.0,
            Some(9036) => 1000.0,
            Some(9002) => 0.3048,
            Some(9003) => 1200.0 / 3937.0,
            Some(_) => return None,
        };
        let origin = get(3081).unwrap_or(0.0);
        let method = match (self.code(METHOD), self.code(PROJECTION)) {
            (Some(1), _) => "tmerc".into(),
            (Some(7), _) => get(3078).map_or("merc".into(), |parallel| format!("merc +lat_ts={parallel}")),
            (Some(8), _) => "lcc".into(),
            (Some(9), _) => format!("lcc +lat_1={origin}"),
            (Some(10), _) => "laea".into(),
            (Some(11), _) => "aea".into(),
            (Some(12), _) => "aeqd".into(),
            (Some(14), _) => "stere".into(),
            (Some(15), _) => format!("stere +lat_0={} +lat_ts={origin}", 90f64.copysign(origin)),
            (Some(16), _) => "sterea".into(),
            (Some(17), _) => format!("eqc +lat_ts={}", get(3078).unwrap_or(0.0)),
            (Some(24), _) => "sinu".into(),
            (Some(28), _) => format!("cea +lat_ts={}", get(3078).unwrap_or(0.0)),
            (None, Some(code @ 16001..=16060)) => format!("utm +zone={}", code - 16000),
            (None, Some(code @ 16101..=16160)) => format!("utm +south +zone={}", code - 16100),
            _ => return None,
        };
        let mut text = format!("+proj={method} {} +to_meter={metres}", self.datum());
        for (name, keys) in PARAMETERS.iter().filter(|(name, _)| !method.contains(name)) {
            if let Some(value) = keys.iter().find_map(|&key| get(key)) {
                let unit = if matches!(*name, "x_0" | "y_0") { metres } else { 1.0 };
                text += &format!(" +{name}={}", value * unit);
            }
        }
        Some(text)
    }
}
