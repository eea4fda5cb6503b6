//! Which sensor each pixel of the map stands for. A terminal cell is two square pixels, one above the other.

use crate::camera::Camera;
use bettinet_topology::{Network, SensorId};
use ratatui::layout::{Position, Rect};

/// How far a sensor's patch reaches, in mean lengths of its links.
const REACH: f64 = 1.1;

#[derive(Default)]
pub struct Raster {
    pub area: Rect,
    camera: Camera,
    scale: f64,
    /// Row by row: the nearest sensor, if any is within reach, and its squared distance.
    pixels: Vec<Option<(SensorId, f32)>>,
    /// The sensors on the map, each with the index of its own pixel.
    pub visible: Vec<(SensorId, u32)>,
    /// How much room each of them has, on average.
    pub pixels_per_sensor: f32,
}

impl Raster {
    /// Does nothing if neither the window nor the camera has moved.
    pub fn fit(&mut self, network: &Network, camera: Camera, area: Rect) {
        if (self.area, self.camera) == (area, camera) {
            return;
        }
        let pixels = vec![None; area.area() as usize * 2];
        *self = Self { area, camera, pixels, ..Self::default() };
        self.scale = camera.pixels_per_unit(self.size());
        for (sensor, &position) in (0..).zip(&network.positions) {
            let others =
                network.mesh.neighbours(sensor).iter().map(|&other| network.positions[other as usize]);
            let links = others.len();
            // The geometric mean, which the long links along a network's rim do not sway.
            let logs =
                others.map(|[x, y]| ((x - position[0]).powi(2) + (y - position[1]).powi(2)).ln() / 2.0);
            let length = if links == 0 { 0.0 } else { (logs.sum::<f64>() / links as f64).exp() };
            self.fill_cell(sensor, self.project(position), (REACH * length * self.scale).max(0.75));
            if let Some([x, y]) = self.pixel_of(position) {
                self.visible.push((sensor, u32::from(area.width) * y + x));
            }
        }
        self.pixels_per_sensor =
            self.nearest_sensors().flatten().count() as f32 / self.visible.len().max(1) as f32;
    }

    fn fill_cell(&mut self, sensor: SensorId, [x, y]: [f64; 2], reach: f64) {
        let size = self.size();
        let width = usize::from(self.area.width);
        // Cut at the network's bounds, which gives a grid straight edges.
        let [low, high] = self.camera.corners().map(|corner| self.project(corner));
        let near = |axis: usize, at: f64| {
            let first = (at - reach).max(low[axis].round());
            let last = (at + reach).ceil().min(high[axis].round());
            first as usize..last.min(size[axis]) as usize
        };
        for row in near(1, y) {
            for column in near(0, x) {
                let across = column as f64 + 0.5 - x;
                let down = row as f64 + 0.5 - y;
                let distance = across * across + down * down;
                let pixel = &mut self.pixels[row * width + column];
                if distance <= reach * reach && pixel.is_none_or(|(_, nearest)| (distance as f32) < nearest) {
                    *pixel = Some((sensor, distance as f32));
                }
            }
        }
    }

    fn size(&self) -> [f64; 2] {
        [f64::from(self.area.width), f64::from(self.area.height) * 2.0]
    }

    pub fn pixels_per_unit(&self) -> f64 {
        if self.scale > 0.0 { self.scale } else { f64::INFINITY }
    }

    /// In pixels from the map's top left corner.
    pub fn project(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [width, height] = self.size();
        let centre = self.camera.centre();
        [width / 2.0 + (x - centre[0]) * self.scale, height / 2.0 - (y - centre[1]) * self.scale]
    }

    /// In Braille dots, the middle of the cell that the position is drawn in.
    pub fn braille_dot(&self, position: [f64; 2]) -> (f64, f64) {
        let [x, y] = self.project(position);
        (x.floor() * 2.0 + 0.5, -((y / 2.0).floor() * 4.0 + 1.5))
    }

    fn pixel_of(&self, position: [f64; 2]) -> Option<[u32; 2]> {
        let [x, y] = self.project(position);
        let [width, height] = self.size();
        ((0.0..width).contains(&x) && (0.0..height).contains(&y)).then_some([x as u32, y as u32])
    }

    pub fn cell_of(&self, position: [f64; 2]) -> Option<Position> {
        let [x, y] = self.pixel_of(position)?;
        Some(Position::new(self.area.x + x as u16, self.area.y + (y / 2) as u16))
    }

    /// The cell at this share of the way between the cells of two positions.
    pub fn cell_between(&self, from: [f64; 2], to: [f64; 2], share: f64) -> Option<Position> {
        let [from, to] = [from, to].map(|position| {
            let [x, y] = self.project(position);
            [x.floor(), (y / 2.0).floor()]
        });
        let [x, y] = [0, 1].map(|axis| (from[axis] + (to[axis] - from[axis]) * share).round());
        let is_inside =
            (0.0..self.area.width.into()).contains(&x) && (0.0..self.area.height.into()).contains(&y);
        is_inside.then(|| Position::new(self.area.x + x as u16, self.area.y + y as u16))
    }

    /// The indices of a cell's upper and lower pixel.
    pub fn pixel_indices(&self, cell: Position) -> [usize; 2] {
        let width = usize::from(self.area.width);
        let upper = usize::from(cell.y - self.area.y) * 2 * width + usize::from(cell.x - self.area.x);
        [upper, upper + width]
    }

    pub fn nearest_sensors(&self) -> impl Iterator<Item = Option<SensorId>> {
        self.pixels.iter().map(|pixel| pixel.map(|(sensor, _)| sensor))
    }

    pub fn sensor_at(&self, cell: Position) -> Option<SensorId> {
        let pixel_indices = self.area.contains(cell).then(|| self.pixel_indices(cell))?;
        let nearest_sensors = pixel_indices.into_iter().filter_map(|pixel| self.pixels[pixel]);
        nearest_sensors.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(sensor, _)| sensor)
    }
}
