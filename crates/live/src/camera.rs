//! Which part of the plane the map shows.

use bettinet_topology::Network;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Camera {
    middle: [f64; 2],
    /// Of the whole network, with a margin.
    extent: [f64; 2],
    centre: [f64; 2],
    zoom: f64,
    closest_zoom: f64,
}

impl Camera {
    /// Shows the whole network.
    pub fn new(network: &Network) -> Self {
        let bounds = [0, 1].map(|axis| {
            let along = network.positions.iter().map(|position| position[axis]);
            along.fold([f64::MAX, f64::MIN], |[low, high], at| [low.min(at), high.max(at)])
        });
        let middle = bounds.map(|[low, high]| (low + high) / 2.0);
        let spans = bounds.map(|[low, high]| high - low);
        let across = (network.mesh.len() as f64).sqrt();
        let margin = Some(spans[0].max(spans[1]) / across).filter(|margin| *margin > 0.0).unwrap_or(1.0);
        let extent = spans.map(|span| span + margin);
        // Beyond what an even layout needs, for the crowded parts of an uneven one.
        Self { middle, extent, centre: middle, zoom: 1.0, closest_zoom: across.max(16.0) }
    }

    pub fn centre(&self) -> [f64; 2] {
        self.centre
    }

    /// Of the network: top left and bottom right.
    pub fn corners(&self) -> [[f64; 2]; 2] {
        let [x, y] = self.middle;
        let [width, height] = self.extent;
        [-0.5, 0.5].map(|half| [x + half * width, y - half * height])
    }

    pub fn magnification(&self) -> f64 {
        self.zoom
    }

    /// The network's width over its height.
    pub fn aspect(&self) -> f64 {
        self.extent[0] / self.extent[1]
    }

    pub fn pixels_per_unit(&self, [width, height]: [f64; 2]) -> f64 {
        self.zoom * (width / self.extent[0]).min(height / self.extent[1])
    }

    pub fn zoom(&mut self, factor: f64, centre: Option<[f64; 2]>) {
        self.zoom = (self.zoom * factor).clamp(1.0, self.closest_zoom);
        let centre = centre.unwrap_or(self.centre);
        self.centre = [0, 1].map(|axis| {
            let slack = self.extent[axis] / 2.0 * (1.0 - 1.0 / self.zoom);
            centre[axis].clamp(self.middle[axis] - slack, self.middle[axis] + slack)
        });
    }

    /// Keeps `anchor` where it is on the screen.
    pub fn zoom_about(&mut self, factor: f64, anchor: [f64; 2]) {
        let factor = factor.min(self.closest_zoom / self.zoom);
        self.zoom(
            factor,
            Some([0, 1].map(|axis| anchor[axis] + (self.centre[axis] - anchor[axis]) / factor)),
        );
    }
}
