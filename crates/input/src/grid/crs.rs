//! Between a grid's own coordinates and degrees.

use crate::projection::wrap_longitude;
use proj4rs::{Proj, adaptors::transform_xy};

const METRES_PER_DEGREE: f64 = 111_195.0;

/// A coordinate reference system.
pub struct Crs {
    own: Proj,
    earth: Proj,
}

impl Crs {
    /// From `EPSG:32611`, a PROJ string or WKT.
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let own = match text.to_lowercase().trim_start_matches("epsg:").parse() {
            Ok(code) => Proj::from_epsg_code(code),
            Err(_) if text.starts_with('+') => Proj::from_proj_string(text),
            Err(_) => {
                Proj::from_proj_string(&proj4wkt::wkt_to_projstring(text).map_err(|cause| cause.to_string())?)
            }
        };
        let both = own
            .and_then(|own| Ok(Self { own, earth: Proj::from_proj_string("+proj=longlat +datum=WGS84")? }));
        both.map_err(|cause| cause.to_string())
    }

    pub fn to_degrees(&self, [x, y]: [f64; 2]) -> Option<[f64; 2]> {
        let [longitude, latitude] = match self.own.is_latlong() {
            true => [x, y],
            false => <[f64; 2]>::from(transform_xy(&self.own, &self.earth, x, y).ok()?).map(f64::to_degrees),
        };
        (longitude.is_finite() && latitude.abs() <= 90.0).then(|| [wrap_longitude(longitude), latitude])
    }

    /// `west` is the grid's western edge, which in degrees may be 0 or 170 as well as -180.
    pub fn to_own(&self, [longitude, latitude]: [f64; 2], west: f64) -> Option<[f64; 2]> {
        if self.own.is_latlong() {
            return Some([west + (longitude - west).rem_euclid(360.0), latitude]);
        }
        transform_xy(&self.earth, &self.own, longitude.to_radians(), latitude.to_radians())
            .ok()
            .map(Into::into)
    }

    /// The metres on the ground in one unit of x and of y, near this latitude.
    pub fn metres(&self, latitude: f64) -> [f64; 2] {
        let shrink = libm::cos(latitude.to_radians());
        match self.own.projname() {
            _ if self.own.is_latlong() => [METRES_PER_DEGREE * shrink, METRES_PER_DEGREE],
            "merc" | "webmerc" => [self.own.to_meter() * shrink; 2],
            _ => [self.own.to_meter(); 2],
        }
    }
}
