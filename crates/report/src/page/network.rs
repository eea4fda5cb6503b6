//! The sensors' names, places, loads and links.

use super::html::Block;
use crate::plane::Plane;
use bettinet_record::Load;
use bettinet_topology::Network;

/// Empty if every sensor is named by its id.
pub fn names(network: &Network) -> &[String] {
    let are_ids = network.names.iter().enumerate().all(|(id, name)| *name == id.to_string());
    if are_ids { &[] } else { &network.names }
}

/// Columns of little-endian doubles, as `unpackNetwork` in `data.js` reads them.
pub fn pack(network: &Network, plane: &Plane, loads: &[Load]) -> Block {
    let mesh = &network.mesh;
    let mut numbers = vec![network.mesh.len() as f64];
    for positions in [&plane.positions, &network.coordinates] {
        numbers.extend((0..2).flat_map(|axis| positions.iter().map(move |position| position[axis])));
    }
    let counts = |load: &Load| [load.sent, load.sent_bytes, load.received, load.retries];
    numbers.extend((0..4).flat_map(|column| loads.iter().map(move |load| counts(load)[column] as f64)));
    numbers.extend(mesh.sensors().map(|sensor| mesh.neighbours(sensor).len() as f64));
    // Differences repeat, and so compress.
    for sensor in mesh.sensors() {
        numbers.extend(mesh.neighbours(sensor).iter().map(|&other| f64::from(other) - f64::from(sensor)));
    }
    Block::of(&numbers.into_iter().flat_map(f64::to_le_bytes).collect::<Vec<_>>())
}
