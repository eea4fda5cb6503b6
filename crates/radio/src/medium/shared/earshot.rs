//! Who hears each sensor, how loudly and how soon.
//!
//! Every signal down to the cut-off gets a path. Fainter ones are too many for that, but in a busy network they
//! add up to as much as the noise. So they are sampled: one that has a fifth of the cut-off's power gets a path
//! with a chance of a fifth, and then has the cut-off's power. That keeps the mean interference right.

use super::bands::Bands;
use crate::{
    keyed_random::{Key, Purpose},
    layout::Layout,
    phy::Power,
    profile::Profile,
    propagation::db_to_ratio,
};
use bettinet_topology::{Mesh, SensorId};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use std::ops::Range;

const LIGHT_METRES_PER_NS: f64 = 0.299_792_458;

/// At 12 bytes each, more pairs than this would not fit in an ordinary computer.
const MOST_PAIRS: f64 = 4e8;

/// So many sensors hear each other that the channel would not fit in memory.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "each of the {sensors} sensors has about {in_earshot} others in earshot, which is too many to keep in \
     memory; add --fit-range, or lower radio.power_dbm, radio.shadowing_db or radio.cutoff_db"
)]
pub struct TooDense {
    pub sensors: usize,
    pub in_earshot: usize,
}

/// The way from a sender to one sensor in its earshot.
#[derive(Clone, Copy, Debug)]
pub(super) struct Path {
    pub to: SensorId,
    pub power: Power,
    /// In nanoseconds.
    pub delay: u16,
    pub is_mesh_link: bool,
}

/// Each sensor's paths, nearest first.
pub(super) fn find_paths(
    profile: &Profile,
    mesh: &Mesh,
    layout: &Layout,
) -> Result<Vec<Box<[Path]>>, TooDense> {
    let mut powers_dbm = layout.power_dbm.clone();
    powers_dbm.sort_by(f64::total_cmp);
    let typical_dbm = powers_dbm.get(powers_dbm.len() / 2).copied().unwrap_or_default();
    let bands = Bands::new(&layout.positions, profile.path_loss.farthest_m(typical_dbm - profile.cutoff_dbm));
    let search = Search { profile, mesh, layout, bands };

    // Some thousand sensors give the estimate well enough.
    let stride = mesh.len() / 2000 + 1;
    let pairs: f64 = mesh.sensors().step_by(stride).map(|from| search.candidates(from) * stride as f64).sum();
    if pairs > MOST_PAIRS {
        return Err(TooDense { sensors: mesh.len(), in_earshot: pairs as usize / mesh.len() });
    }
    Ok(mesh.sensors().map(|from| search.paths(from)).collect())
}

/// A ring round a sender.
struct Ring {
    /// The distances in it, in metres.
    radii: Range<f64>,
    /// No sensor in it has a greater chance to get a path.
    best_chance: f64,
}

struct Search<'a> {
    profile: &'a Profile,
    mesh: &'a Mesh,
    layout: &'a Layout,
    bands: Bands,
}

impl Search<'_> {
    /// A disc that holds all signals above the cut-off, and then rings of doubling radius out to the floor.
    fn rings(&self, from: SensorId) -> Vec<Ring> {
        let path_loss = &self.profile.path_loss;
        let reach_m = |dbm: f64| path_loss.farthest_m(self.layout.power_dbm[from as usize] - dbm).max(1.0);
        let disc_m = reach_m(self.profile.cutoff_dbm).next_up();
        let floor_m = reach_m(self.profile.floor_dbm);
        let mut rings = vec![Ring { radii: 0.0..disc_m, best_chance: 1.0 }];
        let mut inner_m = disc_m;
        while inner_m < floor_m {
            let best_chance = libm::pow(disc_m / inner_m, path_loss.exponent);
            rings.push(Ring { radii: inner_m..floor_m.min(2.0 * inner_m), best_chance });
            inner_m *= 2.0;
        }
        rings
    }

    /// About how many sensors [`Self::paths`] looks at.
    fn candidates(&self, from: SensorId) -> f64 {
        let centre = self.layout.positions[from as usize];
        let within = |radius| self.bands.near(centre, radius).map(<[_]>::len).sum::<usize>() as f64;
        let in_ring = |ring: &Ring| within(ring.radii.end) - within(ring.radii.start);
        self.rings(from).iter().map(|ring| ring.best_chance * in_ring(ring)).sum()
    }

    fn paths(&self, from: SensorId) -> Box<[Path]> {
        let key = Key::new(self.profile.seed, Purpose::FaintSignals).with(from);
        let mut random = Pcg64Mcg::seed_from_u64(key.bits());
        let mut paths = Vec::new();
        let rings = self.rings(from);
        for ring in &rings {
            // Even steps from a random start give each sensor the ring's chance, without a visit to each.
            let step = 1.0 / ring.best_chance;
            let mut next = random.random::<f64>() * step;
            for band in self.bands.near(self.layout.positions[from as usize], ring.radii.end) {
                while let Some(&(_, to)) = band.get(next as usize) {
                    next += step;
                    let metres = self.layout.length_m(from, to);
                    if to != from && ring.radii.contains(&metres) {
                        let draw = random.random::<f64>() * ring.best_chance;
                        // With one delay for all faint signals, they arrive in one event.
                        paths.extend(self.path(from, to, metres, draw, rings[0].radii.end));
                    }
                }
                next -= band.len() as f64;
            }
        }
        paths.sort_unstable_by_key(|path| (path.delay, path.to));
        paths.as_slice().into()
    }

    /// A signal below the cut-off gets a path if `draw` is below its share of the cut-off's power.
    fn path(&self, from: SensorId, to: SensorId, metres: f64, draw: f64, farthest_m: f64) -> Option<Path> {
        let profile = self.profile;
        let dbm = self.layout.power_dbm[from as usize] - profile.path_loss.loss_db(from, to, metres);
        let is_faint = dbm < profile.cutoff_dbm;
        if dbm < profile.floor_dbm || (is_faint && draw >= db_to_ratio(dbm - profile.cutoff_dbm)) {
            return None;
        }
        let delay = (metres.min(farthest_m) / LIGHT_METRES_PER_NS).round() as u64;
        Some(Path {
            to,
            power: Power::new(db_to_ratio(dbm.max(profile.cutoff_dbm) - profile.noise_dbm())),
            delay: delay.min(profile.timing.longest_delay()).try_into().unwrap_or(u16::MAX),
            is_mesh_link: !is_faint && self.mesh.linked(from, to),
        })
    }
}
