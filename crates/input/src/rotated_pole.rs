//! The longitudes and latitudes of regional climate models, which move the pole to put their region on the equator.

use libm::{asin, atan2, sincos};

/// A parameter of our own, since the library of projections has none for it.
pub(crate) const NORTH_POLE: &str = "+north_pole=";

/// Where the grid's north pole lies on Earth, in degrees.
#[derive(Clone, Copy)]
pub(crate) struct RotatedPole {
    longitude: f64,
    latitude: f64,
}

impl RotatedPole {
    /// From `+north_pole=LONGITUDE,LATITUDE`.
    pub fn parse(parameter: &str) -> Option<Self> {
        let (longitude, latitude) = parameter.strip_prefix(NORTH_POLE)?.split_once(',')?;
        Some(Self { longitude: longitude.parse().ok()?, latitude: latitude.parse().ok()? })
    }

    pub fn to_earth(self, point: [f64; 2]) -> [f64; 2] {
        let [longitude, latitude] = tilted(point, 90.0 - self.latitude);
        [longitude + self.longitude + 180.0, latitude]
    }

    pub fn to_grid(self, [longitude, latitude]: [f64; 2]) -> [f64; 2] {
        tilted([longitude - self.longitude - 180.0, latitude], self.latitude - 90.0)
    }
}

/// Turns the sphere so that the point 0° N, 0° E moves north by `degrees`.
fn tilted([longitude, latitude]: [f64; 2], degrees: f64) -> [f64; 2] {
    let (sin_tilt, cos_tilt) = sincos(degrees.to_radians());
    let (sin_longitude, cos_longitude) = sincos(longitude.to_radians());
    let (z, radius) = sincos(latitude.to_radians());
    let x = radius * cos_longitude;
    let longitude = atan2(radius * sin_longitude, x * cos_tilt - z * sin_tilt);
    let latitude = asin((x * sin_tilt + z * cos_tilt).clamp(-1.0, 1.0));
    [longitude, latitude].map(f64::to_degrees)
}
