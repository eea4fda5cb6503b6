//! Moves the selection from sensor to sensor.

use crate::{app::App, event_log::marks};
use bettinet_topology::SensorId;
use rustc_hash::FxHashSet;

impl App {
    fn select(&mut self, sensor: Option<SensorId>) {
        self.selected = sensor.or(self.selected);
        if let Some(sensor) = sensor.filter(|&sensor| self.raster.cell_of(self.position(sensor)).is_none()) {
            self.camera.zoom(1.0, Some(self.position(sensor)));
        }
    }

    /// Goes through the places of the tick's changes or events, the most notable first.
    pub fn select_next_mark(&mut self) {
        let mut seen = FxHashSet::default();
        let marked = marks(&self.shown.record, self.topic).into_iter().map(|(sensor, _)| sensor);
        let sensors: Vec<_> = marked.filter(|&sensor| seen.insert(sensor)).collect();
        let after = sensors.iter().position(|&sensor| Some(sensor) == self.selected).map_or(0, |at| at + 1);
        self.select(sensors.get(after).or(sensors.first()).copied());
    }

    /// To the nearest sensor in that direction, linked or not, so that islands can be reached.
    pub fn move_selection(&mut self, [east, north]: [f64; 2], leaps: bool) {
        const LEAP_PIXELS: f64 = 10.0;
        let from = self.selected.map_or(self.camera.centre(), |sensor| self.position(sensor));
        let pixels = if leaps { LEAP_PIXELS } else { 1.0 };
        let stride = pixels / self.raster.pixels_per_unit();
        let cost = |sensor: SensorId| {
            let x = self.position(sensor)[0] - from[0];
            let y = self.position(sensor)[1] - from[1];
            let ahead = x * east + y * north;
            let aside = y * east - x * north;
            // On a hex grid, up is as much left as right; leaning by turns keeps to a column.
            let lean = 1e-6 * aside * if self.leans_left { 1.0 } else { -1.0 };
            match self.selected {
                None => Some(x.hypot(y)),
                Some(_) => (ahead > 0.0).then(|| (ahead - stride).hypot(aside) + 0.5 * aside.abs() + lean),
            }
        };
        let costs = self.run_info.network.mesh.sensors().filter_map(|sensor| Some((cost(sensor)?, sensor)));
        let nearest = costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, sensor)| sensor);
        self.leans_left = !self.leans_left;
        self.select(nearest);
    }
}
