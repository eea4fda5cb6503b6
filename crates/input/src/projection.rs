//! Lays a part of the Earth flat.

use crate::error::{Error, Result};
use libm::{asin, atan2, cos, sin};

const EARTH_RADIUS: f64 = 6_371_008.8;

type Vector = [f64; 3];

/// A stereographic projection about the middle of some places, in metres.
///
/// It keeps circles round, so the Delaunay triangulation on the plane is that on the globe, and it has no
/// seam at 180 degrees or at a pole. `libm` makes it the same on every platform.
#[derive(Clone, Copy, Debug)]
pub struct Projection {
    up: Vector,
    east: Vector,
    north: Vector,
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn on_globe(degrees: [f64; 2]) -> Vector {
    let [longitude, latitude] = degrees.map(f64::to_radians);
    [cos(latitude) * cos(longitude), cos(latitude) * sin(longitude), sin(latitude)]
}

impl Projection {
    /// Places are `[longitude, latitude]`, in any order.
    pub fn about(places: &[[f64; 2]], notes: &mut Vec<String>) -> Result<Self> {
        // Whole numbers add up to the same in any order.
        let mut sum = [0i128; 3];
        for point in places.iter().map(|&place| on_globe(place)) {
            for axis in 0..3 {
                sum[axis] += (point[axis] * 1e15) as i128;
            }
        }
        let [x, y, z] = sum.map(|total| total as f64);
        let longitude = atan2(y, x).to_degrees();
        let latitude = atan2(z, (x * x + y * y).sqrt()).to_degrees();
        let [up, east, north] =
            [[longitude, latitude], [longitude + 90.0, 0.0], [longitude, latitude + 90.0]].map(on_globe);
        let furthest = places.iter().map(|&place| dot(up, on_globe(place))).fold(1.0, f64::min);
        if furthest < -0.99 {
            return Err(Error::new(
                "the places cover the whole globe, which no flat mesh can; keep one part of it",
            ));
        }
        let stretch = 100.0 * (2.0 / (1.0 + furthest) - 1.0);
        if stretch >= 5.0 {
            notes.push(format!(
                "the area is so large that the flat map stretches lengths at its edge by {stretch:.0}%"
            ));
        }
        Ok(Self { up, east, north })
    }

    /// To the millimetre, so that two spellings of one place, such as 180 and -180, are one position.
    pub fn flatten(&self, place: [f64; 2]) -> [f64; 2] {
        let point = on_globe(place);
        let scale = 2.0 * EARTH_RADIUS / (1.0 + dot(self.up, point));
        [self.east, self.north].map(|axis| (scale * dot(axis, point) * 1000.0).round() / 1000.0 + 0.0)
    }

    /// The `[longitude, latitude]` of a position on the plane.
    pub fn to_degrees(self, position: [f64; 2]) -> [f64; 2] {
        let [u, v] = position.map(|metres| metres / (2.0 * EARTH_RADIUS));
        let square = u * u + v * v;
        let [x, y, z] = [0, 1, 2].map(|axis| {
            (2.0 * u * self.east[axis] + 2.0 * v * self.north[axis] + (1.0 - square) * self.up[axis])
                / (1.0 + square)
        });
        [atan2(y, x), asin(z.clamp(-1.0, 1.0))].map(f64::to_degrees)
    }
}

/// From -180 to 180.
pub(crate) fn wrap_longitude(degrees: f64) -> f64 {
    if degrees.abs() <= 180.0 { degrees } else { (degrees + 180.0).rem_euclid(360.0) - 180.0 }
}

/// The metres over the globe between two places in degrees.
pub(crate) fn ground_distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    let [from, to] = [a, b].map(on_globe);
    let chord = [0, 1, 2].map(|axis| to[axis] - from[axis]);
    2.0 * EARTH_RADIUS * asin((dot(chord, chord).sqrt() / 2.0).min(1.0))
}
