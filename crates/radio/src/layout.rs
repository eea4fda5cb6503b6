//! Places a mesh in metres, and gives each sensor its transmit power.

use crate::profile::Profile;
use bettinet_topology::{Mesh, SensorId, distance};

/// How far above the sensitivity the weakest link is, where bettinet chooses the spacing or the power.
pub const LINK_MARGIN_DB: f64 = 5.0;

/// Where the sensors stand, and how loudly each sends.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    /// In metres.
    pub positions: Vec<[f64; 2]>,
    pub power_dbm: Vec<f64>,
    /// The given scale, or the chosen one. For a hex grid this is its spacing.
    pub metres_per_unit: f64,
}

/// Why the chip cannot serve a layout. The caller words it, since only that knows the sensors' names.
#[derive(Clone, Debug, PartialEq)]
pub enum LayoutError {
    /// The link that falls shortest, of so many `links` that do. Its `range_m` includes its own shadowing.
    /// `shortest_m` is the length of the shortest of them.
    OutOfRange { a: SensorId, b: SensorId, length_m: f64, range_m: f64, links: usize, shortest_m: f64 },
    /// It does not reach even one metre.
    NoRange,
}

impl Layout {
    /// Without `metres_per_unit` the layout is a generated one, and is scaled so that every link works.
    pub fn plan(
        profile: &Profile,
        mesh: &Mesh,
        positions: &[[f64; 2]],
        metres_per_unit: Option<f64>,
    ) -> Result<Self, LayoutError> {
        let scale = match metres_per_unit.or_else(|| widest_scale(profile, mesh, positions)) {
            Some(scale) => scale,
            None if profile.fit_range => 1.0,
            None => return Err(LayoutError::NoRange),
        };
        let mut layout = Self::unchecked(profile, positions, scale);
        if profile.fit_range {
            layout.fit_power(profile, mesh);
        } else {
            layout.check_range(profile, mesh)?;
        }
        Ok(layout)
    }

    /// Every sensor sends at the profile's power, whether or not its links then work.
    pub fn unchecked(profile: &Profile, positions: &[[f64; 2]], metres_per_unit: f64) -> Self {
        Self {
            positions: positions.iter().map(|position| position.map(|unit| unit * metres_per_unit)).collect(),
            power_dbm: vec![profile.power_dbm; positions.len()],
            metres_per_unit,
        }
    }

    pub fn length_m(&self, a: SensorId, b: SensorId) -> f64 {
        distance(self.positions[a as usize], self.positions[b as usize])
    }

    fn fit_power(&mut self, profile: &Profile, mesh: &Mesh) {
        for sensor in mesh.sensors() {
            let loss_db = |&other| profile.path_loss.loss_db(sensor, other, self.length_m(sensor, other));
            if let Some(worst_db) = mesh.neighbours(sensor).iter().map(loss_db).reduce(f64::max) {
                self.power_dbm[sensor as usize] = profile.weakest_link_dbm() + LINK_MARGIN_DB + worst_db;
            }
        }
    }

    fn check_range(&self, profile: &Profile, mesh: &Mesh) -> Result<(), LayoutError> {
        let budget_db = profile.power_dbm - profile.weakest_link_dbm();
        let loss_db = |[a, b]: [SensorId; 2]| profile.path_loss.loss_db(a, b, self.length_m(a, b));
        let failing: Vec<_> = mesh.links().filter(|&link| loss_db(link) > budget_db).collect();
        let Some(&[a, b]) = failing.iter().max_by(|&&x, &&y| loss_db(x).total_cmp(&loss_db(y))) else {
            return Ok(());
        };
        Err(LayoutError::OutOfRange {
            a,
            b,
            length_m: self.length_m(a, b),
            range_m: profile.path_loss.distance_m(budget_db - profile.path_loss.shadowing(a, b)),
            links: failing.len(),
            shortest_m: failing.iter().map(|&[a, b]| self.length_m(a, b)).fold(f64::INFINITY, f64::min),
        })
    }
}

/// The greatest scale at which every link has its margin, or `None` if there is no such scale.
fn widest_scale(profile: &Profile, mesh: &Mesh, positions: &[[f64; 2]]) -> Option<f64> {
    let budget_db = profile.power_dbm - profile.weakest_link_dbm() - LINK_MARGIN_DB;
    let mut scale = f64::INFINITY;
    for [a, b] in mesh.links() {
        let range_m = profile.path_loss.distance_m(budget_db - profile.path_loss.shadowing(a, b));
        scale = scale.min(range_m / distance(positions[a as usize], positions[b as usize]));
    }
    if scale.is_infinite() {
        scale = profile.path_loss.distance_m(budget_db);
    }
    (scale > 0.0).then_some(scale)
}
