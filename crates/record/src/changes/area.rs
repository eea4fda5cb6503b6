//! The ground that a sensor stands for: a third of each triangle that it is a corner of.

use bettinet_topology::{Network, SensorId};
use smallvec::SmallVec;

const EARTH_RADIUS_M: f64 = 6_371_008.8;

type Point = [f64; 3];

/// In square metres; 0 where lengths are not real.
pub fn of_sensor(network: &Network, metres_per_unit: Option<f64>, sensor: SensorId) -> f64 {
    let Some(centre) = in_space(network, metres_per_unit, sensor) else { return 0.0 };
    let mut spokes = SmallVec::<[(SensorId, Point); 8]>::new();
    let mut area = 0.0;
    for &neighbour in network.mesh.neighbours(sensor) {
        let Some(end) = in_space(network, metres_per_unit, neighbour) else { continue };
        let spoke = [0, 1, 2].map(|axis| end[axis] - centre[axis]);
        for &(_, other) in spokes.iter().filter(|&&(other, _)| network.mesh.linked(neighbour, other)) {
            area += triangle(spoke, other) / 3.0;
        }
        spokes.push((neighbour, spoke));
    }
    area
}

/// On the globe if it can be, since a flat map stretches areas far from its middle.
fn in_space(network: &Network, metres_per_unit: Option<f64>, sensor: SensorId) -> Option<Point> {
    let Some(degrees) = network.coordinates.get(sensor as usize) else {
        let [x, y] = network.positions[sensor as usize];
        return metres_per_unit.map(|metres| [x * metres, y * metres, 0.0]);
    };
    let [(east, front), (north, out)] = degrees.map(|angle| angle.to_radians().sin_cos());
    Some([out * front, out * east, north].map(|along| along * EARTH_RADIUS_M))
}

fn triangle(a: Point, b: Point) -> f64 {
    let cross = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i]);
    cross.iter().map(|along| along * along).sum::<f64>().sqrt() / 2.0
}

/// To this many significant digits.
pub fn rounded(area: f64, digits: usize) -> f64 {
    format!("{area:.*e}", digits - 1).parse().unwrap_or(area)
}
