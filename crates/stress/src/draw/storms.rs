//! Short runs of frames that are built to make events meet.

use super::{Random, one_of};
use crate::case::{Frame, frame_of};
use bettinet_topology::{Mesh, Network, SensorId};
use rand::{
    Rng,
    seq::{IndexedRandom, SliceRandom},
};

type Storm = fn(&Network, &mut Random) -> Vec<Frame>;

pub const STORMS: [(&str, Storm); 8] = [
    ("noise", noise),
    ("ring cut in several places", cut_ring),
    ("chain of merges", |network, random| merges(&network.mesh, &tree(&network.mesh, random), random)),
    ("cycle of merges", |network, random| merges(&network.mesh, &ring(&network.mesh, random), random)),
    ("merge into a splitting region", merge_into_split),
    ("moving holes", moving_holes),
    ("moving front", front),
    ("all on then all off", |network, _| [true, false].map(|on| vec![on; network.mesh.len()]).into()),
];

/// Storms one after another, so that each starts from what the last one left.
pub fn field(network: &Network, ticks: usize, random: &mut Random) -> (Vec<&'static str>, Vec<Frame>) {
    let (mut names, mut frames) = (Vec::new(), Vec::new());
    while frames.len() < ticks {
        let (name, storm) = if random.random_ratio(1, 4) { STORMS[0] } else { one_of(&STORMS, random) };
        names.push(name);
        frames.extend(storm(network, random));
    }
    (names, frames)
}

/// Any density, from a few flips in a tick to a fresh field.
pub fn noise(network: &Network, random: &mut Random) -> Vec<Frame> {
    let (density, churn) = (random.random_range(0.05..0.95), one_of(&[0.1, 0.2, 0.4, 0.4, 1.0], random));
    let mut frame: Frame = network.mesh.sensors().map(|_| random.random_bool(density)).collect();
    let frames = (0..random.random_range(3..=6)).map(|_| {
        for on in &mut frame {
            *on = if random.random_bool(churn) { random.random_bool(density) } else { *on };
        }
        frame.clone()
    });
    frames.collect()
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
fn joints(mesh: &Mesh, region: &[SensorId], most: usize, random: &mut Random) -> Vec<SensorId> {
    let (mut shuffled, mut joints) = (region.to_vec(), Vec::new());
    shuffled.shuffle(random);
    for sensor in shuffled {
        if joints.len() < most && touches(mesh, sensor, region) > 1 && touches(mesh, sensor, &joints) == 0 {
            joints.push(sensor);
        }
    }
    joints
}

fn lacking(mesh: &Mesh, region: &[SensorId], gaps: &[SensorId]) -> Frame {
    let mut frame = frame_of(mesh.len(), region);
    gaps.iter().for_each(|&gap| frame[gap as usize] = false);
    frame
}

fn cut_ring(Network { mesh, .. }: &Network, random: &mut Random) -> Vec<Frame> {
    let ring = ring(mesh, random);
    let cuts = joints(mesh, &ring, random.random_range(1..=4), random);
    vec![lacking(mesh, &ring, &[]), lacking(mesh, &ring, &cuts)]
}

fn merges(mesh: &Mesh, region: &[SensorId], random: &mut Random) -> Vec<Frame> {
    vec![lacking(mesh, region, &joints(mesh, region, usize::MAX, random)), lacking(mesh, region, &[])]
}

/// Some joints close while others open, and then the other way round.
fn swap_joints(mesh: &Mesh, region: &[SensorId], random: &mut Random) -> Vec<Frame> {
    let joints = joints(mesh, region, random.random_range(2..=6), random);
    let (some, others) = joints.split_at(joints.len() / 2);
    [some, others, some].map(|gaps| lacking(mesh, region, gaps)).into()
}

fn merge_into_split(Network { mesh, .. }: &Network, random: &mut Random) -> Vec<Frame> {
    let region = if random.random_ratio(1, 3) { ring(mesh, random) } else { tree(mesh, random) };
    swap_joints(mesh, &region, random)
}

fn moving_holes(Network { mesh, .. }: &Network, random: &mut Random) -> Vec<Frame> {
    let region: Vec<_> = mesh.sensors().filter(|_| random.random_ratio(9, 10)).collect();
    swap_joints(mesh, &region, random)
}

/// A band that crosses the mesh in any direction.
fn front(network: &Network, random: &mut Random) -> Vec<Frame> {
    let [east, north] = [(); 2].map(|()| random.random_range(-1.0..1.0));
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
    bands.map(|band| frame_of(sensors.len(), band)).collect()
}
