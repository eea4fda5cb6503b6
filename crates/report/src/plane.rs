//! The plane on which maps and outlines are drawn.

use bettinet_input::Projection;
use bettinet_topology::Network;

pub struct Plane {
    /// `None` for a network with no place on Earth, which keeps its own x and y.
    pub projection: Option<Projection>,
    /// Of each sensor. On Earth they are metres, even if the run took its own from a grid in another system.
    pub positions: Vec<[f64; 2]>,
}

impl Plane {
    pub fn of(network: &Network) -> Self {
        let coordinates = Some(&network.coordinates).filter(|all| !all.is_empty());
        let projection = coordinates.and_then(|all| Projection::about(all, &mut Vec::new()).ok());
        let positions = match projection {
            Some(projection) => network.coordinates.iter().map(|&place| projection.flatten(place)).collect(),
            None => network.positions.clone(),
        };
        Self { projection, positions }
    }
}
