//! Who hears each sensor, how loudly and how soon.

use crate::{layout::Layout, phy::Power, profile::Profile, propagation::db_to_ratio};
use bettinet_topology::{Mesh, SensorId};

const LIGHT_METRES_PER_NS: f64 = 0.299_792_458;

/// At 12 bytes each, more pairs than this would not fit in an ordinary computer.
const MOST_PAIRS: usize = 400_000_000;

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
    let reach_m = |sensor: SensorId| {
        let budget_db = layout.power_dbm[sensor as usize] - profile.cutoff_dbm;
        profile.path_loss.farthest_m(budget_db)
    };
    let reaches: Vec<f64> = mesh.sensors().map(reach_m).collect();
    let shortest_reach = reaches.iter().copied().fold(f64::INFINITY, f64::min);
    let bands = Bands::new(&layout.positions, shortest_reach / 2.0);
    let candidates =
        |sensor: SensorId| bands.near(layout.positions[sensor as usize], reaches[sensor as usize]);

    let pairs: usize = mesh.sensors().flat_map(candidates).map(<[_]>::len).sum();
    if pairs > MOST_PAIRS {
        return Err(TooDense { sensors: mesh.len(), in_earshot: pairs / mesh.len() });
    }

    let mut all_paths = Vec::with_capacity(mesh.len());
    let mut paths = Vec::new();
    for from in mesh.sensors() {
        paths.clear();
        for &(_, to) in candidates(from).flatten() {
            let metres = layout.length_m(from, to);
            if to == from || metres > reaches[from as usize] {
                continue;
            }
            let dbm = layout.power_dbm[from as usize] - profile.path_loss.loss_db(from, to, metres);
            if dbm >= profile.cutoff_dbm {
                let delay = (metres / LIGHT_METRES_PER_NS).round().min(profile.timing.longest_delay() as f64);
                let power = Power::new(db_to_ratio(dbm - profile.noise_dbm()));
                paths.push(Path { to, power, delay: delay as u16, is_mesh_link: mesh.linked(from, to) });
            }
        }
        paths.sort_unstable_by_key(|path| (path.delay, path.to));
        all_paths.push(paths.as_slice().into());
    }
    Ok(all_paths)
}

/// The sensors in horizontal bands, each sorted by x. Empty bands take no room.
struct Bands {
    height: f64,
    bands: Vec<(i64, Vec<(f64, SensorId)>)>,
}

impl Bands {
    fn new(positions: &[[f64; 2]], height: f64) -> Self {
        let height = height.max(1.0);
        let mut by_number = std::collections::BTreeMap::<i64, Vec<_>>::new();
        for (sensor, &[x, y]) in positions.iter().enumerate() {
            by_number.entry((y / height).floor() as i64).or_default().push((x, sensor as SensorId));
        }
        for band in by_number.values_mut() {
            band.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        Self { height, bands: by_number.into_iter().collect() }
    }

    /// At least the sensors within `radius`.
    fn near(&self, [x, y]: [f64; 2], radius: f64) -> impl Iterator<Item = &[(f64, SensorId)]> {
        let lowest = ((y - radius) / self.height).floor() as i64;
        let highest = ((y + radius) / self.height).floor() as i64;
        let first = self.bands.partition_point(|&(number, _)| number < lowest);
        self.bands[first..].iter().take_while(move |&&(number, _)| number <= highest).map(move |(_, band)| {
            let left = band.partition_point(|&(other, _)| other < x - radius);
            let right = band.partition_point(|&(other, _)| other <= x + radius);
            &band[left..right]
        })
    }
}
