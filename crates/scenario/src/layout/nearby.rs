use bettinet_topology::{SensorId, distance};
use rustc_hash::FxHashMap;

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
