//! Takes outlines from the plane to the coordinates of GeoJSON, as valid polygons.

use super::{clearance::Point, outline::Ring};
use crate::plane::Plane;
use bettinet_input::Projection;
use bettinet_topology::Network;
use i_overlay::{
    core::{
        fill_rule::FillRule,
        overlay::{IntOverlayOptions, Overlay, ShapeType},
        overlay_rule::OverlayRule,
    },
    i_float::int::point::IntPoint,
};

/// Its outer ring anticlockwise, then its holes clockwise, each ending with its first point.
pub type Polygon = Vec<Vec<Point>>;
/// In whole units of the last decimal written, so that writing cannot make a polygon invalid.
type Contour = Vec<IntPoint<i64>>;

/// About a millimetre.
const UNITS_PER_DEGREE: f64 = 1e8;
/// A straight line on the plane is a curve in degrees, drawn in pieces of at most this much longitude.
const LONGEST_PIECE: f64 = 0.1;
const MOST_HALVINGS: u32 = 12;
/// Well inside what the overlay can compute with.
const LARGEST_UNITS: f64 = 1e15;

pub struct Georeference {
    /// `None` for a network with no place on Earth, which keeps its own x and y.
    projection: Option<Projection>,
    units: f64,
    /// The latitude of the pole that a ring can go round.
    pole: f64,
}

impl Georeference {
    /// Also returns the sensors' places on the plane.
    pub fn of(network: &Network) -> (Self, Vec<Point>) {
        let Plane { projection, positions } = Plane::of(network);
        let Some(projection) = projection else {
            let furthest = network.positions.iter().flatten().fold(0.0, |most, along| along.abs().max(most));
            let link = network.mesh.median_link(&network.positions);
            let units = 10f64.powf((1e6 / link).min(LARGEST_UNITS / (furthest + link)).log10().floor());
            return (Self { projection: None, units, pole: 0.0 }, positions);
        };
        let pole = 90f64.copysign(projection.to_degrees([0.0, 0.0])[1]);
        (Self { projection: Some(projection), units: UNITS_PER_DEGREE, pole }, positions)
    }

    pub fn is_earth(&self) -> bool {
        self.projection.is_some()
    }

    /// The area inside `rings` or `patches`, and whether it was cut at 180 degrees as RFC 7946 asks.
    pub fn polygons(&self, rings: &[Ring], patches: &[Ring]) -> (Vec<Polygon>, bool) {
        let [rings, patches] =
            [rings, patches].map(|all| Vec::from_iter(all.iter().map(|ring| self.contour(ring))));
        let half_turn = self.whole([180.0, 0.0]).x;
        let is_cut = self.is_earth() && rings.iter().flatten().any(|point| point.x.abs() > half_turn);
        let shapes = if is_cut {
            let copies = |all: &[Contour]| -> Vec<Contour> {
                let shifted = |contour: &Contour, turns: i64| {
                    contour
                        .iter()
                        .map(|point| IntPoint::new(point.x + 2 * turns * half_turn, point.y))
                        .collect()
                };
                all.iter().flat_map(|contour| (-2..=2).map(move |turns| shifted(contour, turns))).collect()
            };
            let world =
                [[-180.0, -90.0], [180.0, -90.0], [180.0, 90.0], [-180.0, 90.0]].map(|it| self.whole(it));
            let whole = overlay(&copies(&rings), &copies(&patches), OverlayRule::Union).concat();
            overlay(&whole, &[world.to_vec()], OverlayRule::Intersect)
        } else {
            overlay(&rings, &patches, OverlayRule::Union)
        };
        let closed = |contour: &Contour| {
            let points = contour.iter().chain(contour.first());
            points.map(|point| [point.x as f64 / self.units, point.y as f64 / self.units]).collect()
        };
        (shapes.iter().map(|shape| shape.iter().map(closed).collect()).collect(), is_cut)
    }

    fn whole(&self, point: Point) -> IntPoint<i64> {
        let [x, y] =
            point.map(|along| (along * self.units).round().clamp(-LARGEST_UNITS, LARGEST_UNITS) as i64);
        IntPoint::new(x, y)
    }

    /// Longitudes run on past 180 degrees, and a ring round a pole is closed through that pole.
    fn contour(&self, ring: &Ring) -> Contour {
        let (Some(projection), Some(&first)) = (self.projection, ring.first()) else {
            return ring.iter().map(|&point| self.whole(point)).collect();
        };
        let mut degrees = vec![projection.to_degrees(first)];
        for (at, &from) in ring.iter().enumerate() {
            follow(projection, [from, ring[(at + 1) % ring.len()]], MOST_HALVINGS, &mut degrees);
        }
        let mut contour: Contour = degrees.into_iter().map(|point| self.whole(point)).collect();
        let start = contour[0];
        let turn = self.whole([360.0, 0.0]).x;
        let drift = contour.pop().map_or(0, |end| end.x - start.x);
        if drift.abs() > turn / 2 {
            let end = start.x + drift.signum() * turn;
            let pole = self.whole([0.0, self.pole]).y;
            contour.extend([(end, start.y), (end, pole), (start.x, pole)].map(|(x, y)| IntPoint::new(x, y)));
        }
        contour
    }
}

/// Adds the way from `from`, which is the last point of `degrees`, to `to`.
fn follow(projection: Projection, [from, to]: [Point; 2], halvings: u32, degrees: &mut Vec<Point>) {
    let [longitude, latitude] = projection.to_degrees(to);
    let last = degrees[degrees.len() - 1][0];
    let longitude = longitude + 360.0 * ((last - longitude) / 360.0).round();
    if (longitude - last).abs() > LONGEST_PIECE && halvings > 0 {
        let middle = [from[0].midpoint(to[0]), from[1].midpoint(to[1])];
        follow(projection, [from, middle], halvings - 1, degrees);
        follow(projection, [middle, to], halvings - 1, degrees);
    } else {
        degrees.push([longitude, latitude]);
    }
}

fn overlay(subject: &[Contour], clip: &[Contour], rule: OverlayRule) -> Vec<Vec<Contour>> {
    let points = subject.iter().chain(clip).map(Vec::len).sum();
    let mut overlay = Overlay::<i64>::new_custom(points, IntOverlayOptions::ogc(), Default::default());
    for contour in subject {
        overlay.add_contour(contour, ShapeType::Subject);
    }
    for contour in clip {
        overlay.add_contour(contour, ShapeType::Clip);
    }
    overlay.overlay(rule, FillRule::NonZero)
}
