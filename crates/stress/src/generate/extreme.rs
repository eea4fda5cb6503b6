//! Cases that are extreme in one way and cheap in all others: long but tiny, large but short, or with hubs.
//!
//! The usual case has about 13 ticks and 20 sensors, in which no counter wraps and no array overflows.

use super::{
    mesh::{mesh, shuffled_or_not},
    patterns::{field, front, noise},
    random::{Random, one_of},
};
use crate::{
    Case,
    case::{Readings, readings_of},
    shape::{Shape, scattered, two_hubs},
};
use bettinet_emulator::settings::{Engine, EngineSettings, Order, Settings};
use bettinet_protocol::census;
use bettinet_topology::{Network, SensorId};
use rand::Rng;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extreme {
    /// Over 256 ticks.
    Long,
    /// Over 65,536 ticks.
    VeryLong,
    /// Hundreds of sensors.
    Large,
    /// Over 65,536 sensors.
    VeryLarge,
    /// Two sensors with hundreds of neighbours, whose long messages arrive mixed.
    Hubs,
    /// One or two such sensors on actors, where their inboxes fill up.
    HubsOnActors,
    /// Two census waves whose priorities are equal in some of their bits.
    TiedLeaders,
}

/// What a case can afford.
#[derive(Clone, Copy)]
pub struct Allowance {
    /// The protocol's messages are known to grow about linearly with a region.
    pub is_linear: bool,
    /// Each message costs several frames, and much more time.
    pub has_link_layer: bool,
    pub is_census: bool,
}

impl Extreme {
    /// Suits a drawn engine to the case.
    pub fn adjust_engine(self, engine: &mut EngineSettings, random: &mut Random) {
        match self {
            Self::VeryLong | Self::VeryLarge => {
                engine.kind = Engine::Sim;
                engine.order = Order::InOrder;
            }
            // Only a hub's inbox fills up, and only if it is large enough.
            Self::HubsOnActors => {
                engine.kind = Engine::Actors;
                engine.capacity = one_of(&[64, 64, 512], random);
            }
            // Fragments of different messages must get mixed.
            Self::Hubs => {
                engine.kind = Engine::Sim;
                engine.order = Order::Random;
            }
            _ => {}
        }
    }

    pub fn case(self, settings: Settings, allowance: Allowance, random: &mut Random) -> Case {
        match self {
            Self::Long if random.random() => {
                let (_, network) = mesh(12, random);
                let (_, readings) = field(&network, 270, random);
                Case::new(network, readings, settings)
            }
            Self::Long => blinking(1 << 8, settings, random),
            Self::VeryLong => blinking(1 << 16, settings, random),
            Self::Large if allowance.is_linear => large(settings, allowance, random),
            Self::Large => one_self_split(if allowance.has_link_layer { 11 } else { 17 }, settings),
            Self::VeryLarge => very_large(settings, allowance, random),
            Self::Hubs => hubs(false, settings, allowance, random),
            Self::HubsOnActors => hubs(random.random(), settings, allowance, random),
            Self::TiedLeaders => {
                let network = shuffled_or_not(Network::hex(16, 16), random);
                let mut case = Case::new(network, vec![vec![true; 16 * 16]], settings);
                add_tied_leaders(&mut case, &[0xff, 0xffff, 0xffff << 16, 0xffff << 48, 0xf_ffff << 44]);
                case
            }
        }
    }
}

/// Sensor 0 founds a region, which moves to sensor 2 and stays there. Then sensor 0 founds a new region in every
/// other tick. Once its counters have wrapped, a new region gets the id of the old one.
fn blinking(wrap: usize, settings: Settings, random: &mut Random) -> Case {
    let network = Network::hex(3, 2);
    let on = |sensors: &[SensorId]| readings_of(network.mesh.len(), sensors);
    let mut readings = vec![on(&[0]), on(&[0, 1]), on(&[1, 2])];
    while readings.len() < wrap + 8 {
        readings.extend([on(&[2]), on(&[0, 2])]);
    }
    readings.extend(field(&network, 12, random).1);
    Case::new(network, readings, settings)
}

/// Dense noise has many holes, and so long messages.
fn dense_noise(sensors: usize, random: &mut Random) -> Readings {
    let density = random.random_range(0.6..0.85);
    (0..sensors).map(|_| random.random_bool(density)).collect()
}

/// Two cuts across a full mesh leave large parts, which compete for its id.
fn cut_in_strips(network: &Network, random: &mut Random) -> Readings {
    let x = |sensor: SensorId| network.positions[sensor as usize][0];
    let cuts = [(); 2].map(|()| x(random.random_range(network.mesh.sensors())));
    let is_on_cut = |sensor| {
        cuts.iter().any(|&cut| {
            x(sensor) <= cut && network.mesh.neighbours(sensor).iter().any(|&other| x(other) > cut)
        })
    };
    network.mesh.sensors().map(|sensor| !is_on_cut(sensor)).collect()
}

fn large(settings: Settings, allowance: Allowance, random: &mut Random) -> Case {
    let side = random.random_range(if allowance.has_link_layer { 17..=18 } else { 24..=40 });
    let network = if random.random() {
        Network::hex(side, side)
    } else {
        scattered(side * side, random.random(), None)
    };
    let network = shuffled_or_not(network, random);
    let sensors = network.mesh.len();
    let mut readings = vec![dense_noise(sensors, random), vec![true; sensors]];
    readings.extend([cut_in_strips(&network, random), dense_noise(sensors, random)]);
    if !allowance.has_link_layer {
        readings.extend([vec![true; sensors], cut_in_strips(&network, random)]);
        readings.extend(one_of(&[noise, front], random)(&network, random));
    }
    Case::new(network, readings, settings)
}

/// A full grid gets two holes, which join and close again. A protocol that is quadratic can afford that much.
fn one_self_split(side: u32, settings: Settings) -> Case {
    let network = Network::hex(side, side);
    let middle = network.mesh.len() / 2;
    let mut readings = vec![vec![true; network.mesh.len()]; 4];
    for gap in [middle - 1, middle + 1] {
        readings[1][gap] = false;
        readings[2][gap] = false;
    }
    readings[2][middle] = false;
    Case::new(network, readings, settings)
}

fn very_large(settings: Settings, allowance: Allowance, random: &mut Random) -> Case {
    let network = Network::hex(257, 257);
    let sensors = network.mesh.len();
    let mut case = Case::new(network, vec![vec![true; sensors]], settings);
    if allowance.is_census {
        // Only this many sensors have a tie in 32 bits.
        add_tied_leaders(&mut case, &[0xffff_ffff, 0xffff_ffff << 32]);
    }
    case.readings.push((0..sensors).map(|_| random.random_bool(0.9)).collect());
    case
}

/// Every other spoke is on, so each hub's flip merges or splits dozens of regions, or closes dozens of holes.
fn hubs(is_wheel: bool, settings: Settings, allowance: Allowance, random: &mut Random) -> Case {
    // A list of 100 neighbours is the shortest that surely takes two frames.
    let sizes = match (allowance.is_linear, allowance.has_link_layer) {
        (false, _) => 100..116,
        (true, true) => 265..290,
        (true, false) => 265..600,
    };
    let spokes = random.random_range(sizes);
    let network = if is_wheel {
        Shape::Wheel(spokes + 1).build(0)
    } else {
        two_hubs(spokes, random.random_range(1..=5))
    };
    let mesh = &network.mesh;
    let hubs: Vec<SensorId> = mesh.sensors().filter(|&sensor| mesh.neighbours(sensor).len() > 4).collect();
    let every_other: Vec<SensorId> =
        mesh.sensors().filter(|sensor| !hubs.contains(sensor)).step_by(2).collect();
    let all_spokes: Readings = mesh.sensors().map(|sensor| !hubs.contains(&sensor)).collect();
    // A row with rising ids that flips at once takes a round for each sensor, and so hundreds of slots.
    let mut readings = vec![all_spokes.clone()];
    for hubs_on in [&[][..], &hubs[..1], &hubs, &hubs[1..], &[], &hubs] {
        readings.push(readings_of(mesh.len(), &[&every_other, hubs_on].concat()));
    }
    // Only with all spokes on does a wrong idea of a hub's triangles show.
    readings.push(vec![true; mesh.len()]);
    if allowance.is_linear {
        readings.push(all_spokes);
        // The hubs flip together with their spokes.
        for are_hubs_on in [true, false, true, false] {
            let mut noise = dense_noise(mesh.len(), random);
            for &hub in &hubs {
                noise[hub as usize] = are_hubs_on;
            }
            readings.push(noise);
        }
    }
    Case::new(network, readings, settings)
}

/// For each mask, waits for a tick in which two sensors start their waves in the same slot with priorities that
/// are equal under that mask, and turns just those two off.
fn add_tied_leaders(case: &mut Case, masks: &[u64]) {
    const LONGEST_WAIT: usize = 100;
    let mut readings = case.readings_at(u32::MAX);
    for &mask in masks {
        for _ in 0..LONGEST_WAIT {
            let tie = tied_pair(&readings, case.readings.len() as u32 + 1, mask);
            for sensor in tie.into_iter().flatten() {
                readings[sensor as usize] = false;
            }
            case.readings.push(readings.clone());
            if tie.is_some() {
                case.has_tied_leaders = true;
                break;
            }
        }
    }
}

fn tied_pair(readings: &[bool], tick: u32, mask: u64) -> Option<[SensorId; 2]> {
    let mut seen = FxHashMap::default();
    for sensor in crate::case::ids(readings) {
        let key = (census::start_slot(sensor, tick), census::priority(sensor, tick) & mask);
        if let Some(rival) = seen.insert(key, sensor) {
            return Some([rival, sensor]);
        }
    }
    None
}
