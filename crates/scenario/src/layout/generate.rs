//! Networks from a scenario's own keys, or from users' sites.

use super::triangulate::triangulate_noting;
use crate::random::{Random, Stream};
use crate::spec::{DEFAULT_HEX, LayoutOptions};
use bettinet_input::{Error, Result, Sites, plane::sweep_order};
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
pub(crate) fn generate(spec: &LayoutOptions, seed: u64, notes: &mut Vec<String>) -> Result<Network> {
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

pub(crate) fn link_sites(sites: Sites, spec: &LayoutOptions, notes: &mut Vec<String>) -> Result<Network> {
    let Sites { file, names, positions, coordinates, .. } = sites;
    let mesh = triangulate_noting(&positions, spec.longest_link.map(|length| length.0), notes)
        .map_err(|error| Error::at(file, error))?;
    Ok(Network { mesh, positions, names, coordinates })
}

/// The sensors' positions, scaled so that the median link has length 1.
pub(crate) fn in_links(network: &Network) -> Vec<[f64; 2]> {
    let unit = network.mesh.median_link(&network.positions);
    network.positions.iter().map(|position| position.map(|along| along / unit)).collect()
}
