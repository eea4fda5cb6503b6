use crate::{Mesh, SensorId};
use std::borrow::Cow;

/// Sensors with their links, names and positions.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    #[doc(hidden)]
    pub mesh: Mesh,
    /// Planar `[x, y]` of each sensor, with y growing upward.
    #[doc(hidden)]
    pub positions: Vec<[f64; 2]>,
    /// Empty when every sensor is named by its id.
    #[doc(hidden)]
    pub names: Vec<String>,
    /// `[longitude, latitude]` of each sensor; empty when the network is not placed on Earth.
    #[doc(hidden)]
    pub coordinates: Vec<[f64; 2]>,
}

impl Network {
    /// A hex grid with links of length 1 and row 0 on top.
    pub fn hex(width: u32, height: u32) -> Self {
        let row_height = 3f64.sqrt() / 2.0;
        let position = |row: u32, column: u32| {
            [f64::from(column) + f64::from(row % 2) / 2.0, f64::from(height - 1 - row) * row_height]
        };
        let positions =
            (0..height).flat_map(|row| (0..width).map(move |column| position(row, column))).collect();
        Self { mesh: Mesh::hex(width, height), positions, names: Vec::new(), coordinates: Vec::new() }
    }

    /// What people call the sensor.
    pub fn name(&self, sensor: SensorId) -> Cow<'_, str> {
        self.names.get(sensor as usize).map_or_else(|| sensor.to_string().into(), Cow::from)
    }

    /// The sensor with this name.
    pub fn find(&self, name: &str) -> Option<SensorId> {
        if self.names.is_empty() {
            return name.parse().ok().filter(|id| self.mesh.sensors().contains(id));
        }
        self.names.iter().position(|known| known == name).map(|at| at as SensorId)
    }
}
