use crate::layout;
use crate::scenario::Scenario;
use bettinet_input::{Result, Sites};
use bettinet_topology::Network;

/// A network, and its scale on the ground if it has one.
pub(crate) struct Deployment {
    pub network: Network,
    pub metres_per_unit: Option<f64>,
}

impl Deployment {
    /// The scenario's own network, where the field has no say in it.
    pub fn of(scenario: &Scenario, notes: &mut Vec<String>) -> Result<Self> {
        let spec = &scenario.network;
        match &spec.layout.sensors {
            Some(path) => Self::of_sites(
                Sites::read(path, &spec.table, &scenario.field.common, notes)?,
                scenario,
                notes,
            ),
            None => {
                let network = layout::generate(&spec.layout, scenario.seed, notes)?;
                let median_link = || network.mesh.median_link(&network.positions);
                let metres_per_unit = spec.layout.spacing.map(|spacing| spacing.0 / median_link());
                Ok(Self { network, metres_per_unit })
            }
        }
    }

    pub fn of_sites(sites: Sites, scenario: &Scenario, notes: &mut Vec<String>) -> Result<Self> {
        layout::link_sites(sites, &scenario.network.layout, notes).map(Self::in_metres)
    }

    pub fn in_metres(network: Network) -> Self {
        Self { network, metres_per_unit: Some(1.0) }
    }

    pub fn unscaled(network: Network) -> Self {
        Self { network, metres_per_unit: None }
    }
}
