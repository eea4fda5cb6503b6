//! Plane geometry.

use bettinet_topology::{Network, SensorId};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

pub(crate) fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    let (x, y) = (a[0] - b[0], a[1] - b[1]);
    (x * x + y * y).sqrt()
}

/// Top to bottom, then left to right, as a hex grid is numbered.
pub(crate) fn sweep_order(a: &[f64; 2], b: &[f64; 2]) -> Ordering {
    b[1].total_cmp(&a[1]).then(a[0].total_cmp(&b[0]))
}

/// 1 if there is no link.
pub(crate) fn median_link(network: &Network) -> f64 {
    let place = |sensor: SensorId| network.positions[sensor as usize];
    let mut lengths: Vec<_> = network.mesh.links().map(|[a, b]| distance(place(a), place(b))).collect();
    lengths.retain(|&length| length > 0.0);
    let middle = lengths.len() / 2;
    if lengths.is_empty() { 1.0 } else { *lengths.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

/// The sensors' positions, scaled so that the median link has length 1.
pub(crate) fn in_links(network: &Network) -> Vec<[f64; 2]> {
    let unit = median_link(network);
    network.positions.iter().map(|position| position.map(|along| along / unit)).collect()
}

/// A rectangle along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub low: [f64; 2],
    pub high: [f64; 2],
}

impl Bounds {
    pub fn of(points: &[[f64; 2]]) -> Self {
        let extreme = |pick: fn(f64, f64) -> f64| {
            [0, 1].map(|axis| points.iter().map(|point| point[axis]).reduce(pick).unwrap_or(0.0))
        };
        Self { low: extreme(f64::min), high: extreme(f64::max) }
    }

    pub fn middle(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.low[axis].midpoint(self.high[axis]))
    }
}

/// Finds the sensors near a point without looking at the others.
pub(crate) struct Nearby {
    places: Vec<[f64; 2]>,
    side: f64,
    squares: FxHashMap<[i64; 2], Vec<SensorId>>,
}

impl Nearby {
    /// `side` should be close to the distances that will be asked for.
    pub fn new(places: Vec<[f64; 2]>, side: f64) -> Self {
        let mut squares = FxHashMap::<_, Vec<_>>::default();
        for (sensor, place) in (0..).zip(&places) {
            squares.entry(place.map(|along| (along / side).floor() as i64)).or_default().push(sensor);
        }
        Self { places, side, squares }
    }

    /// Each sensor at most `reach` from `centre`, with its distance.
    pub fn within(&self, centre: [f64; 2], reach: f64) -> impl Iterator<Item = (SensorId, f64)> {
        let square = move |along: f64| (along / self.side).floor() as i64;
        let span = move |axis: usize| square(centre[axis] - reach)..=square(centre[axis] + reach);
        (span(0).flat_map(move |x| span(1).filter_map(move |y| self.squares.get(&[x, y]))).flatten())
            .map(move |&sensor| (sensor, distance(self.places[sensor as usize], centre)))
            .filter(move |&(_, distance)| distance <= reach)
    }
}
