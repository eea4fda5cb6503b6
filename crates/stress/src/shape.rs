//! Small meshes by name, and the ways in which one mesh is made from another.

use bettinet_scenario::{scatter, triangulate};
use bettinet_topology::{Mesh, Network, SensorId};
use std::{f64::consts::TAU, fmt, str::FromStr};

/// A mesh that can be named on the command line, such as `wheel-7` or `hex-3x4`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Row(u32),
    /// A cycle with no sensor inside.
    Ring(u32),
    /// A ring and its hub.
    Wheel(u32),
    Hex(u32, u32),
    Scatter(u32),
}

impl Shape {
    /// 12 sensors have 17 million pairs of readings.
    const MOST_SENSORS: u32 = 12;

    pub fn sensors(self) -> u32 {
        match self {
            Self::Row(sensors) | Self::Ring(sensors) | Self::Wheel(sensors) | Self::Scatter(sensors) => {
                sensors
            }
            Self::Hex(width, height) => width.saturating_mul(height),
        }
    }

    pub(crate) fn build(self, seed: u64) -> Network {
        match self {
            Self::Row(sensors) => Network::hex(sensors, 1),
            Self::Hex(width, height) => Network::hex(width, height),
            Self::Ring(sensors) => ring(sensors, false),
            Self::Wheel(sensors) => {
                // The hub gets a middle id, so that it both blocks and is blocked.
                let index = |id: SensorId| {
                    if id + 1 == sensors { sensors / 2 } else { id + u32::from(id >= sensors / 2) }
                };
                renumbered(&ring(sensors - 1, true), |id| Some(index(id))).expect("a wheel is a mesh")
            }
            Self::Scatter(sensors) => scattered(sensors, seed, None),
        }
    }
}

fn placed(mesh: Mesh, positions: Vec<[f64; 2]>) -> Network {
    Network { mesh, positions, names: Vec::new(), coordinates: Vec::new() }
}

fn ring(rim: u32, has_hub: bool) -> Network {
    let radius = (f64::from(rim) / TAU).max(1.0);
    // Rounded, since sines differ in their last digits from one platform to the next.
    let at = |part: f64| (part * radius * 1000.0).round() / 1000.0;
    let angles = (0..rim).map(|id| TAU * f64::from(id) / f64::from(rim));
    let on_rim = angles.map(|angle| [at(-angle.cos()), at(angle.sin())]);
    let positions: Vec<_> = on_rim.chain(has_hub.then_some([0.0; 2])).collect();
    let spokes = (0..rim).filter(|_| has_hub).map(|id| [id, rim]);
    let links = (0..rim).map(|id| [id, (id + 1) % rim]).chain(spokes);
    placed(Mesh::from_links(positions.len(), links).expect("a hub has four spokes or more"), positions)
}

/// A row of sensors with a hub on either side, which have the two highest ids. The second hub leaves out the
/// first `skipped` of the row, so the two have different neighbours.
pub(crate) fn two_hubs(row: u32, skipped: u32) -> Network {
    let length = f64::from(row);
    let mut positions: Vec<_> = (0..row).map(|id| [f64::from(id), 0.0]).collect();
    positions.extend([[length / 2.0, length / 4.0], [length / 2.0, -length / 4.0]]);
    let mut links: Vec<_> = (1..row).map(|id| [id - 1, id]).collect();
    links.extend((0..row).map(|id| [id, row]));
    links.extend((skipped..row).map(|id| [id, row + 1]));
    placed(Mesh::from_links(positions.len(), links).expect("a row between two hubs is a mesh"), positions)
}

pub(crate) fn scattered(sensors: u32, seed: u64, longest_link: Option<f64>) -> Network {
    let positions = scatter(sensors, seed);
    placed(triangulate(&positions, longest_link).expect("scattered places differ"), positions)
}

/// Gives each sensor a new id, or none. Sensors with the same one are fused; `None` if that is no mesh.
pub(crate) fn renumbered(
    network: &Network,
    new_id: impl Fn(SensorId) -> Option<SensorId>,
) -> Option<Network> {
    let sensors = network.mesh.sensors().filter_map(&new_id).max()? as usize + 1;
    let mut positions = vec![[0.0; 2]; sensors];
    for (old, new) in network.mesh.sensors().rev().filter_map(|old| Some((old, new_id(old)?))) {
        positions[new as usize] = network.positions[old as usize];
    }
    let links = network.mesh.links().filter_map(|[a, b]| Some([new_id(a)?, new_id(b)?]));
    Some(placed(Mesh::from_links(sensors, links.filter(|[a, b]| a != b)).ok()?, positions))
}

/// The ids that are left when one sensor is taken out.
pub(crate) fn without(gone: SensorId) -> impl Fn(SensorId) -> Option<SensorId> {
    move |id| (id != gone).then(|| id - u32::from(id > gone))
}

impl FromStr for Shape {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parsed = text.split_once('-').and_then(|(kind, size)| {
            Some(match (kind, size.split_once('x')) {
                ("hex", Some((width, height))) => (Self::Hex(width.parse().ok()?, height.parse().ok()?), 1),
                ("row", _) => (Self::Row(size.parse().ok()?), 1),
                ("ring", _) => (Self::Ring(size.parse().ok()?), 3),
                ("wheel", _) => (Self::Wheel(size.parse().ok()?), 5),
                ("scatter", _) => (Self::Scatter(size.parse().ok()?), 3),
                _ => return None,
            })
        });
        let (shape, fewest) = parsed.ok_or("give wheel-N, ring-N, row-N, scatter-N or hex-WxH")?;
        if !(fewest..=Self::MOST_SENSORS).contains(&shape.sensors()) {
            return Err(format!("give this shape from {fewest} to {} sensors", Self::MOST_SENSORS));
        }
        Ok(shape)
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Row(sensors) => write!(out, "row-{sensors}"),
            Self::Ring(sensors) => write!(out, "ring-{sensors}"),
            Self::Wheel(sensors) => write!(out, "wheel-{sensors}"),
            Self::Hex(width, height) => write!(out, "hex-{width}x{height}"),
            Self::Scatter(sensors) => write!(out, "scatter-{sensors}"),
        }
    }
}
