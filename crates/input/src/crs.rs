//! Between a grid's own coordinates and degrees on WGS 84.

use crate::datum;
use crate::plane::Bounds;
use crate::projection::{ground_distance, wrap_longitude};
use crate::rotated_pole::RotatedPole;
use proj4rs::{Proj, adaptors::transform_xy};

const METRES_PER_DEGREE: f64 = 111_195.0;
/// A parameter of our own, since PROJ strings cannot say that angles are in grads.
pub(crate) const DEGREES_PER_UNIT: &str = "+degrees_per_unit=";
/// The EPSG codes of the systems whose angles are in grads.
const IN_GRADS: [u16; 7] = [4807, 4810, 4811, 4816, 4821, 4901, 4902];
/// NAD27 is defined by grids of shifts, and this is their mean over the contiguous United States.
const NAD27: &str = "+ellps=clrk66 +towgs84=-8,160,176";
/// A scale that is off by less than this share is taken as true.
const TRUE_TO_SCALE: f64 = 0.02;

/// A coordinate reference system.
pub struct Crs {
    own: Proj,
    earth: Proj,
    /// For a system of longitudes and latitudes.
    degrees_per_unit: f64,
    /// Whether its longitudes and latitudes are those of WGS 84.
    is_wgs84: bool,
    pole: Option<RotatedPole>,
    /// Why its places are only approximate.
    pub(crate) caveat: Option<&'static str>,
}

impl Crs {
    /// From `EPSG:32611`, a PROJ string or WKT.
    pub fn parse(text: &str) -> Result<Self, String> {
        let definition = definition(text.trim())?;
        let parameters = || definition.split_whitespace();
        let own = Proj::from_proj_string(&definition.replace("+datum=NAD27", NAD27))
            .map_err(|cause| cause.to_string())?;
        let earth =
            Proj::from_proj_string("+proj=longlat +datum=WGS84").map_err(|cause| cause.to_string())?;
        let unit = parameters().find_map(|parameter| parameter.strip_prefix(DEGREES_PER_UNIT)?.parse().ok());
        let shift = parameters().find(|parameter| datum::is_shift(parameter));
        let is_unshifted = shift.is_none_or(|shift| {
            shift.ends_with("WGS84")
                || shift.ends_with("NAD83")
                || shift.trim_end_matches(['0', ',']) == "+towgs84="
        });
        let (major, minor) = own.ellipse_parameters();
        let caveat = match shift {
            Some("+datum=NAD27") => Some(
                "its datum NAD27 is shifted by the mean of the contiguous US, so places may be tens of metres off",
            ),
            None if major != minor && (major - 6_378_137.0).abs() > 3.0 => Some(
                "its datum is unknown, so places may be hundreds of metres off; `--crs` with an EPSG code settles it",
            ),
            _ => None,
        };
        let is_wgs84 = is_unshifted && own.from_greenwich() == 0.0;
        let pole = parameters().find_map(RotatedPole::parse);
        Ok(Self { own, earth, degrees_per_unit: unit.unwrap_or(1.0), is_wgs84, pole, caveat })
    }

    /// The same projection for coordinates that count in units of so many `metres`.
    pub(crate) fn parse_in_unit(text: &str, metres: Option<f64>) -> Result<Self, String> {
        let stated = Self::parse(text)?;
        // A system in one kind of foot knows better than a unit that is just `ft`.
        let differs = |&metres: &f64| (stated.own.to_meter() / metres - 1.0).abs() > 1e-4;
        let Some(metres) = metres.filter(differs).filter(|_| !stated.own.is_latlong()) else {
            return Ok(stated);
        };
        let definition = definition(text.trim())?;
        let is_unit =
            |parameter: &&str| parameter.starts_with("+units=") || parameter.starts_with("+to_meter=");
        let others: Vec<_> = definition.split_whitespace().filter(|parameter| !is_unit(parameter)).collect();
        Self::parse(&format!("{} +to_meter={metres}", others.join(" ")))
    }

    /// One turn round the Earth in x, for a system of longitudes and latitudes.
    pub fn period(&self) -> Option<f64> {
        self.own.is_latlong().then(|| 360.0 / self.degrees_per_unit)
    }

    pub fn to_degrees(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let to_earth = |[x, y]: [f64; 2]| {
            transform_xy(&self.own, &self.earth, x, y)
                .ok()
                .map(|place| <[f64; 2]>::from(place).map(f64::to_degrees))
        };
        let angles = point.map(|along| along * self.degrees_per_unit);
        let angles = self.pole.map_or(angles, |pole| pole.to_earth(angles));
        let [longitude, latitude] = match self.own.is_latlong() {
            true if self.is_wgs84 => angles,
            true => to_earth(angles.map(f64::to_radians))?,
            false => to_earth(point)?,
        };
        (longitude.is_finite() && latitude.abs() <= 90.0).then(|| [wrap_longitude(longitude), latitude])
    }

    /// `west` is the grid's western edge, which in degrees may be 0 or 170 as well as -180.
    pub fn to_own(&self, place: [f64; 2], west: f64) -> Option<[f64; 2]> {
        let [longitude, latitude] = place.map(f64::to_radians);
        let projected =
            || transform_xy(&self.earth, &self.own, longitude, latitude).ok().map(<[f64; 2]>::from);
        let Some(period) = self.period() else { return projected() };
        let angles = if self.is_wgs84 { place } else { projected()?.map(f64::to_degrees) };
        let angles = self.pole.map_or(angles, |pole| pole.to_grid(angles));
        let [x, y] = angles.map(|degrees| degrees / self.degrees_per_unit);
        Some([west + (x - west).rem_euclid(period), y])
    }

    /// The least rectangle round a box of degrees. `middle` is the x of the grid's middle.
    pub fn bounds_of(&self, [west, south, east, north]: [f64; 4], middle: f64) -> Bounds {
        const STEPS: u32 = 32;
        let width = if west <= east { east - west } else { east - west + 360.0 };
        let period = self.period().unwrap_or(0.0);
        let centre = self.to_own([west + width / 2.0, south.midpoint(north)], middle - period / 2.0);
        let western_edge = centre.map_or(middle, |centre| centre[0]) - period / 2.0;
        let mut points = Vec::new();
        for column in 0..=STEPS {
            for row in 0..=STEPS {
                let [across, up] = [column, row].map(|step| f64::from(step) / f64::from(STEPS));
                // Just short of the east, which for a whole turn would be the west again.
                let longitude = west + width * across * (1.0 - 1e-12);
                points.extend(self.to_own([longitude, south + (north - south) * up], western_edge));
            }
        }
        points.retain(|point| point.iter().all(|along| along.is_finite()));
        Bounds::of(&points)
    }

    /// The metres on the ground in one unit of x and of y, near a point.
    pub fn metres(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let latitude = if self.pole.is_some() { point[1] } else { self.to_degrees(point)?[1] };
        let shrink = libm::cos(latitude.to_radians());
        let nominal = match self.own.projname() {
            _ if self.own.is_latlong() => {
                return Some([shrink, 1.0].map(|share| METRES_PER_DEGREE * share * self.degrees_per_unit));
            }
            "merc" | "webmerc" => [self.own.to_meter() * shrink; 2],
            _ => [self.own.to_meter(); 2],
        };
        let Some([along, across, _]) = self.local_scale(point) else { return Some(nominal) };
        let is_true =
            [along / nominal[0], across / nominal[1]].iter().all(|ratio| (ratio - 1.0).abs() < TRUE_TO_SCALE);
        Some(if is_true { nominal } else { [along, across] })
    }

    /// The least and most that a metre of the map, scaled by `metres`, covers on the ground near a point.
    pub fn stretch(&self, point: [f64; 2], metres: [f64; 2]) -> Option<[f64; 2]> {
        let [along, across, shear] = self.local_scale(point)?;
        let [a, b, d] = [along / metres[0], shear / metres[1], across / metres[1]];
        // The singular values of the matrix with rows (a, b) and (0, d).
        let sum = libm::hypot(a + d, b);
        let difference = libm::hypot(a - d, b);
        Some([(sum - difference) / 2.0, (sum + difference) / 2.0])
    }

    /// In metres on the ground: a unit of x, and the parts of a unit of y across and along that.
    fn local_scale(&self, [x, y]: [f64; 2]) -> Option<[f64; 3]> {
        let step = if self.own.is_latlong() { 1e-3 } else { 100.0 / self.own.to_meter() };
        let origin = self.to_degrees([x, y])?;
        let right = self.to_degrees([x + step, y])?;
        let up = self.to_degrees([x, y + step])?;
        let [along, side, diagonal] =
            [[origin, right], [origin, up], [right, up]].map(|[a, b]| ground_distance(a, b) / step);
        let shear = (along * along + side * side - diagonal * diagonal) / (2.0 * along);
        let across = (side * side - shear * shear).sqrt();
        (along > 0.0 && across > 0.0).then_some([along, across, shear])
    }
}

/// As a PROJ string.
fn definition(text: &str) -> Result<String, String> {
    if text.starts_with('+') {
        return Ok(text.into());
    }
    let Ok(code) = text.to_lowercase().trim_start_matches("epsg:").parse() else { return of_wkt(text) };
    let known = datum::definition(code).ok_or(format!("EPSG:{code} is not known"))?;
    Ok(if IN_GRADS.contains(&code) { format!("{known} {DEGREES_PER_UNIT}0.9") } else { known.into() })
}

fn of_wkt(wkt: &str) -> Result<String, String> {
    // The parser recurses, and no real system has nearly this many parts.
    if wkt.matches(['[', '(']).count() > 200 {
        return Err("it is no coordinate system".into());
    }
    let mut converted = match (proj4wkt::wkt_to_projstring(wkt), datum::code_in_wkt(wkt)) {
        (Ok(converted), _) => converted,
        (Err(_), Some(code)) => return definition(&code.to_string()),
        (Err(cause), None) => return Err(cause.to_string()),
    };
    if let Some(shift) = datum::shift_in_wkt(wkt).filter(|_| !wkt.contains("TOWGS84")) {
        let others = converted.split_whitespace().filter(|parameter| !datum::is_shift(parameter));
        converted = others.chain([shift]).collect::<Vec<_>>().join(" ");
    }
    let lower = wkt.to_lowercase();
    let last_unit = lower.rsplit_once("unit[").map_or("", |(_, rest)| rest);
    if converted.starts_with("+proj=longlat") && last_unit.starts_with("\"gr") {
        converted += &format!(" {DEGREES_PER_UNIT}0.9");
    }
    Ok(converted)
}
