//! The outline of a region on the plane.
//!
//! It crosses each link to a sensor that is off at its middle, and stands a little off the sensors where
//! the mesh ends. So a lone sensor and a thin line have an area, and the holes are those of the region.

use super::clearance::{Point, clearances};
use bettinet_topology::{Mesh, SensorId, Truth};
use rustc_hash::FxHashSet;
use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, PI, TAU};

/// Closed, without repeating its first point. The region lies on its left.
pub type Ring = Vec<Point>;

/// Half the width of a link's strip, as a share of its length.
const STRIP_SHARE: f64 = 0.005;

pub struct Outliner<'a> {
    mesh: &'a Mesh,
    positions: Vec<Point>,
    clearances: Vec<f64>,
    /// Each sensor's neighbours, anticlockwise, from its entry in `starts`.
    rotations: Vec<SensorId>,
    starts: Vec<usize>,
}

impl<'a> Outliner<'a> {
    pub fn new(mesh: &'a Mesh, positions: Vec<Point>) -> Self {
        let clearances = clearances(mesh, &positions);
        let mut outliner = Self { mesh, positions, clearances, rotations: Vec::new(), starts: vec![0] };
        for sensor in mesh.sensors() {
            let mut rotation: Vec<_> =
                mesh.neighbours(sensor).iter().map(|&to| (outliner.bearing(sensor, to), to)).collect();
            rotation.sort_by(|a, b| a.0.total_cmp(&b.0));
            outliner.rotations.extend(rotation.into_iter().map(|(_, to)| to));
            outliner.starts.push(outliner.rotations.len());
        }
        outliner
    }

    fn bearing(&self, from: SensorId, to: SensorId) -> f64 {
        let [from, to] = [from, to].map(|sensor| self.positions[sensor as usize]);
        (to[1] - from[1]).atan2(to[0] - from[0])
    }

    fn rotation(&self, sensor: SensorId) -> &[SensorId] {
        &self.rotations[self.starts[sensor as usize]..self.starts[sensor as usize + 1]]
    }

    /// The neighbour of `sensor` that follows `neighbour`, anticlockwise.
    fn after(&self, sensor: SensorId, neighbour: SensorId) -> SensorId {
        let rotation = self.rotation(sensor);
        rotation
            [rotation.iter().position(|&other| other == neighbour).map_or(0, |at| (at + 1) % rotation.len())]
    }

    fn turns_left(&self, corners: [SensorId; 3]) -> bool {
        let [a, b, c] = corners.map(|sensor| self.positions[sensor as usize]);
        (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0])
    }

    fn is_triangle(&self, [sensor, first, second]: [SensorId; 3]) -> bool {
        self.mesh.linked(first, second) && self.turns_left([sensor, first, second])
    }

    /// One ring round the region with these members, and one in each of its holes.
    pub fn rings(&self, regions: &Truth, members: &[SensorId]) -> Vec<Ring> {
        if let &[sensor] = members {
            let mut ring = Ring::new();
            match self.rotation(sensor) {
                [] => ring = self.hexagon(sensor),
                rotation => {
                    for &from in rotation {
                        self.turn(regions, sensor, from, &mut ring);
                    }
                }
            }
            return vec![ring];
        }
        let mut rings = Vec::new();
        let mut walked = FxHashSet::default();
        for &sensor in members {
            for &from in self.rotation(sensor).iter().filter(|&&from| regions.is_on(from)) {
                let next = self.after(sensor, from);
                let is_inside = regions.is_on(next) && self.is_triangle([sensor, from, next]);
                if !is_inside && !walked.contains(&[from, sensor]) {
                    rings.push(self.walk(regions, [from, sensor], &mut walked));
                }
            }
        }
        rings
    }

    /// Follows the region's links with the outside on the right, until it is back at the first.
    fn walk(&self, regions: &Truth, mut link: [SensorId; 2], walked: &mut FxHashSet<[SensorId; 2]>) -> Ring {
        let mut ring = Ring::new();
        while walked.insert(link) {
            let [from, sensor] = link;
            let mut next = self.turn(regions, sensor, from, &mut ring);
            while !regions.is_on(next) {
                next = self.turn(regions, sensor, next, &mut ring);
            }
            link = [sensor, next];
        }
        ring
    }

    /// Goes round `sensor` from one neighbour to the next, and returns that.
    fn turn(&self, regions: &Truth, sensor: SensorId, from: SensorId, ring: &mut Ring) -> SensorId {
        let to = self.after(sensor, from);
        if !self.is_triangle([sensor, from, to]) {
            let start = self.bearing(sensor, from);
            let gap = if from == to { TAU } else { (self.bearing(sensor, to) - start).rem_euclid(TAU) };
            if gap < PI + 0.01 {
                ring.push(self.offset_point(sensor, start + gap / 2.0));
            } else {
                let steps = ((gap - PI) / FRAC_PI_3).ceil();
                let bearing = |step| start + FRAC_PI_2 + (gap - PI) * f64::from(step) / steps;
                ring.extend((0..=steps as u32).map(|step| self.offset_point(sensor, bearing(step))));
            }
        }
        if !regions.is_on(to) {
            let [a, b] = [sensor, to].map(|sensor| self.positions[sensor as usize]);
            ring.push([a[0].midpoint(b[0]), a[1].midpoint(b[1])]);
        }
        to
    }

    fn offset_point(&self, sensor: SensorId, bearing: f64) -> Point {
        let [x, y] = self.positions[sensor as usize];
        let radius = self.clearances[sensor as usize];
        [x + radius * bearing.cos(), y + radius * bearing.sin()]
    }

    fn hexagon(&self, sensor: SensorId) -> Ring {
        (0..6).map(|corner| self.offset_point(sensor, f64::from(corner) * FRAC_PI_3)).collect()
    }

    /// The region's triangles and its links as thin strips, to be united where links cross on the map
    /// and [`Self::rings`] go astray.
    pub fn skeleton(&self, regions: &Truth, members: &[SensorId]) -> Vec<Ring> {
        if let &[sensor] = members {
            return vec![self.hexagon(sensor)];
        }
        let mut pieces = Vec::new();
        let position = |sensor: SensorId| self.positions[sensor as usize];
        for &a in members {
            for &b in self.rotation(a).iter().filter(|&&b| b > a && regions.is_on(b)) {
                let [x, y] = [0, 1].map(|axis| (position(b)[axis] - position(a)[axis]) * STRIP_SHARE);
                let corners = [(a, -x - y, x - y), (a, y - x, -x - y), (b, x + y, y - x), (b, x - y, x + y)];
                pieces.push(
                    corners
                        .map(|(end, right, up)| [position(end)[0] + right, position(end)[1] + up])
                        .to_vec(),
                );
                for c in self.mesh.shared_neighbours(a, b).filter(|&c| c > b && regions.is_on(c)) {
                    let corners = if self.turns_left([a, b, c]) { [a, b, c] } else { [a, c, b] };
                    pieces.push(corners.map(position).to_vec());
                }
            }
        }
        pieces
    }
}
