//! How far an outline may stand off a sensor on the mesh's rim without touching anything else.

use bettinet_topology::{Mesh, SensorId, distance};

pub type Point = [f64; 2];

/// Two outlines that each take this share of a gap leave room between them.
const SHARE: f64 = 1.0 / 3.0;

fn distance_to_link(point: Point, [a, b]: [Point; 2]) -> f64 {
    let along = [b[0] - a[0], b[1] - a[1]];
    let share = ((point[0] - a[0]) * along[0] + (point[1] - a[1]) * along[1]) / distance(a, b).powi(2);
    let share = if share.is_finite() { share.clamp(0.0, 1.0) } else { 0.0 };
    distance(point, [a[0] + share * along[0], a[1] + share * along[1]])
}

/// For each sensor: at most a third of the median link, and of the way between any link on the rim
/// and any other sensor on it, if the sensor is one of those three.
pub fn clearances(mesh: &Mesh, positions: &[Point]) -> Vec<f64> {
    let reach = mesh.median_link(positions);
    let position = |sensor: SensorId| positions[sensor as usize];
    let lone = mesh.sensors().filter(|&sensor| mesh.neighbours(sensor).is_empty());
    let rim = mesh.links().filter(|&[a, b]| mesh.shared_neighbours(a, b).count() < 2);
    let rim: Vec<_> = rim.chain(lone.map(|sensor| [sensor; 2])).collect();
    let mut by_x = rim.concat();
    by_x.sort_unstable_by(|&a, &b| position(a)[0].total_cmp(&position(b)[0]).then(a.cmp(&b)));
    by_x.dedup();

    let mut gaps = vec![reach; mesh.len()];
    let mut narrow = |sensors: &[SensorId], gap: f64| {
        for &sensor in sensors {
            gaps[sensor as usize] = gaps[sensor as usize].min(gap);
        }
    };
    for [a, b] in rim {
        let ends = [position(a), position(b)];
        let span =
            |axis: usize| ends[0][axis].min(ends[1][axis]) - reach..ends[0][axis].max(ends[1][axis]) + reach;
        let across = span(0);
        let up = span(1);
        let start = by_x.partition_point(|&sensor| position(sensor)[0] < across.start);
        let near = by_x[start..].iter().take_while(|&&sensor| position(sensor)[0] < across.end);
        for &other in near.filter(|&&other| other != a && other != b && up.contains(&position(other)[1])) {
            narrow(&[a, b, other], distance_to_link(position(other), ends));
        }
        if a != b {
            narrow(&[a, b], distance(ends[0], ends[1]));
        }
    }
    // Links that cross or overlap leave no gap, and their sensors must still have an area.
    gaps.into_iter().map(|gap| SHARE * gap.max(reach * 1e-4)).collect()
}
