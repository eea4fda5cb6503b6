//! Short runs of frames that are built to make events meet.

use super::random::{Random, one_of};
use crate::case::{Readings, readings_of};
use bettinet_topology::{Mesh, Network, SensorId};
use rand::{
    Rng,
    seq::{IndexedRandom, SliceRandom},
};

type Pattern = fn(&Network, &mut Random) -> Vec<Readings>;

pub const PATTERNS: [(&str, Pattern); 8] = [
    ("noise", noise),
    ("ring cut in several places", cut_ring),
    ("chain of merges", |network, random| merges(&network.mesh, &tree(&network.mesh, random), random)),
    ("cycle of merges", |network, random| merges(&network.mesh, &ring(&network.mesh, random), random)),
    ("merge into a splitting region", merge_into_split),
    ("moving holes", moving_holes),
    ("moving front", front),
    ("all on then all off", |network, _| [true, false].map(|on| vec![on; network.mesh.len()]).into()),
];

/// Patterns one after another, so that each starts from what the last one left.
pub fn field(network: &Network, ticks: usize, random: &mut Random) -> (Vec<&'static str>, Vec<Readings>) {
    let mut names = Vec::new();
    let mut readings = Vec::new();
    while readings.len() < ticks {
        let (name, pattern) = if random.random_ratio(1, 4) { PATTERNS[0] } else { one_of(&PATTERNS, random) };
        names.push(name);
        readings.extend(pattern(network, random));
    }
    (names, readings)
}

/// Any density, from a few flips in a tick to a fresh field.
pub fn noise(network: &Network, random: &mut Random) -> Vec<Readings> {
    let density = random.random_range(0.05..0.95);
    let churn = one_of(&[0.1, 0.2, 0.4, 0.4, 1.0], random);
    let mut frame: Readings = network.mesh.sensors().map(|_| random.random_bool(density)).collect();
    let readings = (0..random.random_range(3..=6)).map(|_| {
        for on in &mut frame {
            *on = if random.random_bool(churn) { random.random_bool(density) } else { *on };
        }
        frame.clone()
    });
    readings.collect()
}

/// The sensors that touch a small patch: a cycle, unless the patch is at the edge.
fn ring(mesh: &Mesh, random: &mut Random) -> Vec<SensorId> {
    let tries = (0..4).map(|_| random.random_range(mesh.sensors()));
    let mut patch = Vec::from_iter(tries.max_by_key(|&sensor| mesh.neighbours(sensor).len()));
    for _ in 0..random.random_range(0..=mesh.len() / 8) {
        patch.extend(mesh.around(&patch).collect::<Vec<_>>().choose(random));
    }
    mesh.sensors().filter(|sensor| !patch.contains(sensor) && touches(mesh, *sensor, &patch) > 0).collect()
}

/// A region in which every sensor but the leaves holds parts together. Now and then it has a cycle.
fn tree(mesh: &Mesh, random: &mut Random) -> Vec<SensorId> {
    let mut tree = vec![random.random_range(mesh.sensors())];
    loop {
        let most = 1 + usize::from(random.random_ratio(1, 8));
        let is_tip =
            |sensor: &SensorId| !tree.contains(sensor) && (1..=most).contains(&touches(mesh, *sensor, &tree));
        let tips: Vec<_> = mesh.sensors().filter(is_tip).collect();
        let Some(&tip) = tips.choose(random) else { return tree };
        tree.push(tip);
    }
}

fn touches(mesh: &Mesh, sensor: SensorId, others: &[SensorId]) -> usize {
    mesh.neighbours(sensor).iter().filter(|neighbour| others.contains(neighbour)).count()
}

/// Inner sensors of a region, no two of them neighbours, so that none can block another.
fn cut_sensors(mesh: &Mesh, region: &[SensorId], most: usize, random: &mut Random) -> Vec<SensorId> {
    let mut shuffled = region.to_vec();
    let mut cut_sensors = Vec::new();
    shuffled.shuffle(random);
    for sensor in shuffled {
        if cut_sensors.len() < most
            && touches(mesh, sensor, region) > 1
            && touches(mesh, sensor, &cut_sensors) == 0
        {
            cut_sensors.push(sensor);
        }
    }
    cut_sensors
}

fn with_gaps(mesh: &Mesh, region: &[SensorId], gaps: &[SensorId]) -> Readings {
    let mut frame = readings_of(mesh.len(), region);
    for &gap in gaps {
        frame[gap as usize] = false;
    }
    frame
}

fn cut_ring(Network { mesh, .. }: &Network, random: &mut Random) -> Vec<Readings> {
    let ring = ring(mesh, random);
    let cuts = cut_sensors(mesh, &ring, random.random_range(1..=4), random);
    vec![with_gaps(mesh, &ring, &[]), with_gaps(mesh, &ring, &cuts)]
}

fn merges(mesh: &Mesh, region: &[SensorId], random: &mut Random) -> Vec<Readings> {
    vec![
        with_gaps(mesh, region, &cut_sensors(mesh, region, usize::MAX, random)),
        with_gaps(mesh, region, &[]),
    ]
}

/// Some cuts close while others open, and then the other way round.
fn swap_cuts(mesh: &Mesh, region: &[SensorId], random: &mut Random) -> Vec<Readings> {
    let cut_sensors = cut_sensors(mesh, region, random.random_range(2..=6), random);
    let (some, others) = cut_sensors.split_at(cut_sensors.len() / 2);
    [some, others, some].map(|gaps| with_gaps(mesh, region, gaps)).into()
}

fn merge_into_split(Network { mesh, .. }: &Network, random: &mut Random) -> Vec<Readings> {
    let region = if random.random_ratio(1, 3) { ring(mesh, random) } else { tree(mesh, random) };
    swap_cuts(mesh, &region, random)
}

fn moving_holes(Network { mesh, .. }: &Network, random: &mut Random) -> Vec<Readings> {
    let region: Vec<_> = mesh.sensors().filter(|_| random.random_ratio(9, 10)).collect();
    swap_cuts(mesh, &region, random)
}

/// A band that crosses the mesh in any direction.
pub fn front(network: &Network, random: &mut Random) -> Vec<Readings> {
    let east = random.random_range(-1.0..1.0);
    let north = random.random_range(-1.0..1.0);
    let ahead = |sensor: SensorId| {
        let [x, y] = network.positions[sensor as usize];
        x * east + y * north
    };
    let mut sensors: Vec<_> = network.mesh.sensors().collect();
    sensors.sort_by(|&a, &b| ahead(a).total_cmp(&ahead(b)));
    let step = sensors.len().div_ceil(random.random_range(3..=5));
    let depth = random.random_range(step..=3 * step);
    let ends = (step..sensors.len() + step).step_by(step);
    let bands = ends.map(|end| &sensors[end.saturating_sub(depth)..end.min(sensors.len())]);
    bands.map(|band| readings_of(sensors.len(), band)).collect()
}
