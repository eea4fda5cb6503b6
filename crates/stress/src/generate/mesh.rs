use super::random::{Random, one_of};
use crate::shape::{Shape, renumbered, scattered, without};
use bettinet_topology::{Mesh, Network, SensorId};
use rand::{Rng, seq::SliceRandom};

type Generator = fn(u32, &mut Random) -> Network;

/// Each takes the most sensors that it may have.
pub const MESHES: [(&str, Generator); 6] = [
    ("hex grid", hex),
    ("hex grid with gaps", hex_with_gaps),
    ("scatter", |most, random| scattered(most, random.random(), None)),
    ("scatter with short links", |most, random| {
        scattered(most, random.random(), Some(random.random_range(1.2..2.2)))
    }),
    ("wheel", |most, random| Shape::Wheel(random.random_range(5..=most.min(14))).build(0)),
    ("hex grid with pruned and crossing links", rewired_hex),
];

/// Mostly small meshes: they are quick, and events on them meet more often.
pub fn mesh(most_sensors: u32, random: &mut Random) -> (&'static str, Network) {
    let sizes: &[u32] =
        if random.random_ratio(1, 16) { &[49, 64, 144] } else { &[9, 12, 16, 20, 25, 30, 36] };
    let most = one_of(sizes, random);
    let (name, draw) = MESHES[one_of(&[0, 0, 0, 0, 1, 1, 2, 2, 2, 3, 3, 4, 5, 5], random)];
    let network = draw(most.min(most_sensors), random);
    (name, shuffled_or_not(network, random))
}

pub fn shuffled_or_not(network: Network, random: &mut Random) -> Network {
    if random.random() {
        return network;
    }
    // Ids decide who blocks whom and who owns what, so they must not always follow the rows.
    let mut ids: Vec<SensorId> = network.mesh.sensors().collect();
    ids.shuffle(random);
    renumbered(&network, |id| Some(ids[id as usize])).unwrap_or(network)
}

fn hex(most: u32, random: &mut Random) -> Network {
    let height = (most.isqrt() - random.random_range(0..=1)).max(3);
    Network::hex(most / height, height)
}

fn hex_with_gaps(most: u32, random: &mut Random) -> Network {
    (0..random.random_range(1..=most / 6)).fold(hex(most, random), |network, _| {
        renumbered(&network, without(random.random_range(network.mesh.sensors()))).unwrap_or(network)
    })
}

/// Pruning leaves rings with several gaps, and bridges. The links added may have to cross others.
fn rewired_hex(most: u32, random: &mut Random) -> Network {
    let mut network = hex(most, random);
    let kept = random.random_range(0.6..0.95);
    let mut links: Vec<_> = network.mesh.links().filter(|_| random.random_bool(kept)).collect();
    let sensors = network.mesh.len();
    network.mesh = Mesh::from_links(sensors, links.iter().copied()).expect("part of a grid is a mesh");
    for _ in 0..one_of(&[0, 2, 6], random) {
        let link = [(); 2].map(|()| random.random_range(network.mesh.sensors()));
        if let Ok(mesh) = Mesh::from_links(sensors, links.iter().copied().chain([link])) {
            links.push(link);
            network.mesh = mesh;
        }
    }
    network
}
