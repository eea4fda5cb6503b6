//! The user's borders, roads and places, on the plane of the map.

use crate::plane::Plane;
use bettinet_input::Shapes;
use bettinet_topology::distance;
use serde::Serialize;

/// The map shows at most about this many of the network's widths beyond its edge.
const MARGIN: f64 = 2.5;
/// Positions are rounded to this share of the network's width.
const GRAIN: f64 = 1.0 / 50_000.0;
/// A straight line in degrees is a curve on the plane, drawn in pieces of at most this many.
const LONGEST_PIECE: f64 = 0.5;

type Point = [f64; 2];

/// Positions are whole multiples of `grain`, as `overlay.js` reads them.
#[derive(Serialize)]
pub struct Overlay {
    grain: f64,
    /// Each as its first x and y, and then the steps to the next.
    lines: Vec<Vec<i64>>,
    points: Vec<(i64, i64, String)>,
    #[serde(skip)]
    reach: [Point; 2],
}

impl Overlay {
    pub fn new(plane: &Plane) -> Self {
        let corner = |start: f64, pick: fn(f64, f64) -> f64| {
            [0, 1].map(|axis| plane.positions.iter().map(|position| position[axis]).fold(start, pick))
        };
        let low = corner(f64::INFINITY, f64::min);
        let high = corner(f64::NEG_INFINITY, f64::max);
        let width = Some(distance(low, high)).filter(|&width| width > 0.0).unwrap_or(1.0);
        let reach = [low.map(|it| it - MARGIN * width), high.map(|it| it + MARGIN * width)];
        Self { grain: width * GRAIN, lines: Vec::new(), points: Vec::new(), reach }
    }

    /// Keeps what is near the network, and returns whether anything is.
    pub fn add(&mut self, shapes: &Shapes, plane: &Plane) -> bool {
        let count = self.lines.len() + self.points.len();
        for line in &shapes.lines {
            self.add_line(&flattened(line, plane));
        }
        for (place, name) in &shapes.points {
            let position = plane.projection.map_or(*place, |projection| projection.flatten(*place));
            if self.is_near(&[position; 2]) {
                let [x, y] = self.in_grains(position);
                self.points.push((x, y, name.clone()));
            }
        }
        self.lines.len() + self.points.len() > count
    }

    fn add_line(&mut self, line: &[Point]) {
        let mut last = None;
        for &piece in line.array_windows() {
            if !self.is_near(&piece) {
                last = None;
                continue;
            }
            let [from, to] = piece.map(|position| self.in_grains(position));
            if last.replace(to).is_none() {
                self.lines.push(from.into());
            }
            if let Some(steps) = self.lines.last_mut().filter(|_| from != to) {
                steps.extend([to[0].saturating_sub(from[0]), to[1].saturating_sub(from[1])]);
            }
        }
    }

    fn is_near(&self, [a, b]: &[Point; 2]) -> bool {
        let [low, high] = self.reach;
        (0..2).all(|axis| a[axis].max(b[axis]) >= low[axis] && a[axis].min(b[axis]) <= high[axis])
            && a.iter().chain(b).all(|along| along.is_finite())
    }

    fn in_grains(&self, position: Point) -> [i64; 2] {
        position.map(|along| (along / self.grain).round() as i64)
    }
}

fn flattened(line: &[Point], plane: &Plane) -> Vec<Point> {
    let Some(projection) = plane.projection else { return line.to_vec() };
    // Near the far side of the globe a short piece is longer than the map, and might seem to cross it.
    let flatten = |place| Some(projection.flatten(place)).filter(|&it| distance(it, [0.0; 2]) < 1e8);
    let mut positions = Vec::new();
    for &[from, to] in line.array_windows() {
        // The short way round, also where a file does not cut its lines at 180 degrees.
        let east = (to[0] - from[0] + 180.0).rem_euclid(360.0) - 180.0;
        let north = to[1] - from[1];
        let pieces = (east.abs().max(north.abs()) / LONGEST_PIECE).ceil().max(1.0);
        for share in (0..pieces as u32).map(|piece| f64::from(piece) / pieces) {
            positions.push(flatten([from[0] + share * east, from[1] + share * north]));
        }
    }
    positions.extend(line.last().map(|&place| flatten(place)));
    positions.into_iter().map(|position| position.unwrap_or([f64::NAN; 2])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use bettinet_topology::Network;

    #[test]
    fn a_line_is_kept_only_where_it_passes_the_network() {
        let plane = Plane { projection: None, positions: vec![[0.0, 0.0], [30_000.0, 40_000.0]] };
        let mut overlay = Overlay::new(&plane);
        let line = vec![[-9e6, 5.0], [-8e6, 5.0], [7.0, 5.0], [7.2, 5.0], [7.0, 9.0]];
        assert!(overlay.add(&Shapes { lines: vec![line], points: Vec::new() }, &plane));
        assert_eq!(overlay.lines, [[-8_000_000, 5, 8_000_007, 0, 0, 4]]);
        assert!(
            !overlay.add(&Shapes { lines: Vec::new(), points: vec![([9e6, 0.0], "far".into())] }, &plane)
        );
    }

    #[test]
    fn a_parallel_is_a_curve_and_the_far_side_of_the_globe_is_left_out() {
        let mut network = Network::hex(2, 1);
        network.coordinates = vec![[179.0, 60.0], [-179.0, 60.0]];
        let plane = Plane::of(&network);
        let curve = flattened(&[[178.0, 60.0], [-178.0, 60.0]], &plane);
        assert!(curve.len() == 9 && curve[4][0].abs() < 1.0 && curve[0][1] - curve[4][1] > 1500.0);
        let opposite = Shapes { lines: vec![vec![[-1.1, -60.1], [1.2, -59.9]]], points: Vec::new() };
        assert!(!Overlay::new(&plane).add(&opposite, &plane));
    }
}
