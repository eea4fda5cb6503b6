//! Places sensors and links them.

mod cover;
mod plane;
mod projection;
mod triangulate;

pub(crate) use cover::cover;
pub(crate) use plane::{Bounds, Nearby, distance, in_links, median_link, sweep_order};
pub use projection::Projection;
pub(crate) use projection::wrap_longitude;
pub use triangulate::triangulate;
pub(crate) use triangulate::triangulate_noting;

use crate::NetworkSpec;
use crate::error::{Error, Result};
use crate::random::{Random, Stream};
use crate::scenario::DEFAULT_HEX;
use bettinet_topology::{Mesh, Network};

/// Seeded random positions in a square, one per unit of area, in sweep order.
pub fn scatter(sensors: u32, seed: u64) -> Vec<[f64; 2]> {
    let mut random = Random::new(seed, Stream::Layout);
    let side = f64::from(sensors).sqrt();
    let mut positions: Vec<_> = (0..sensors).map(|_| [random.unit() * side, random.unit() * side]).collect();
    positions.sort_unstable_by(sweep_order);
    positions
}

/// The layouts that need no file.
pub(crate) fn generate(spec: &NetworkSpec, seed: u64, notes: &mut Vec<String>) -> Result<Network> {
    let positions = match spec.scatter {
        Some(sensors) => scatter(sensors, seed),
        None if !spec.positions.is_empty() => spec.positions.clone(),
        None => {
            let size = spec.hex.unwrap_or(DEFAULT_HEX);
            return Ok(Network::hex(size.width, size.height));
        }
    };
    let mesh = match &spec.links {
        Some(links) => Mesh::from_links(positions.len(), links.iter().copied())
            .map_err(|cause| Error::at("`network.links`", cause))?,
        None => triangulate_noting(&positions, spec.longest_link.map(|length| length.0), notes)?,
    };
    Ok(Network { mesh, positions, names: Vec::new(), coordinates: Vec::new() })
}
