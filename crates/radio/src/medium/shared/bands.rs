//! Finds the sensors near a place.

use bettinet_topology::SensorId;
use std::collections::BTreeMap;

/// The sensors in horizontal bands, each sorted by x. Empty bands take no room.
pub(super) struct Bands {
    height: f64,
    bands: Vec<(i64, Vec<(f64, SensorId)>)>,
}

impl Bands {
    pub fn new(positions: &[[f64; 2]], height: f64) -> Self {
        let height = height.max(1.0);
        let mut by_number = BTreeMap::<i64, Vec<_>>::new();
        for (sensor, &[x, y]) in positions.iter().enumerate() {
            by_number.entry((y / height).floor() as i64).or_default().push((x, sensor as SensorId));
        }
        for band in by_number.values_mut() {
            band.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        Self { height, bands: by_number.into_iter().collect() }
    }

    /// At least the sensors within `radius`.
    pub fn near(&self, [x, y]: [f64; 2], radius: f64) -> impl Iterator<Item = &[(f64, SensorId)]> {
        let lowest = ((y - radius) / self.height).floor() as i64;
        let highest = ((y + radius) / self.height).floor() as i64;
        let first = self.bands.partition_point(|&(number, _)| number < lowest);
        self.bands[first..].iter().take_while(move |&&(number, _)| number <= highest).map(move |(_, band)| {
            let left = band.partition_point(|&(other, _)| other < x - radius);
            let right = band.partition_point(|&(other, _)| other <= x + radius);
            &band[left..right]
        })
    }
}
