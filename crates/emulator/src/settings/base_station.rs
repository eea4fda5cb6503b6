//! Which sensor is the base station.

use crate::{
    deployment::help,
    settings::{BadSetting, SensorRef, Settings},
};
use bettinet_node::{Claims, collection::CollectionConfig};
use bettinet_topology::{Network, SensorId};

impl Settings {
    /// The sensor that is the base station, in a run that has one.
    #[doc(hidden)]
    pub fn base_station(&self, network: &Network) -> Result<SensorId, BadSetting> {
        resolve(self.sink.as_ref().unwrap_or(&SensorRef::Name("corner".into())), network)
    }

    /// What the collection layer is told, under a protocol with these claims.
    #[doc(hidden)]
    pub fn collection_config(
        &self,
        network: &Network,
        claims: &Claims,
    ) -> Result<CollectionConfig, BadSetting> {
        Ok(CollectionConfig {
            base_station: self.base_station(network)?,
            sensors: network.mesh.len() as u32,
            first_slot: claims.slots.max(1),
            reports_every_tick: claims.reports_every_tick,
            tracks_subscribers: self.clocks.deployed || help::needs_keep_alives(self),
        })
    }
}

/// A sensor that is itself called `corner` or `centre` comes before the place of that name.
fn resolve(sink: &SensorRef, network: &Network) -> Result<SensorId, BadSetting> {
    sink.resolve(network, "sink").or_else(|mut unknown| {
        let found = match sink {
            SensorRef::Name(name) if name == "corner" => least_by(network, |[x, y]| x + y),
            SensorRef::Name(name) if name == "centre" || name == "center" => {
                let [middle_x, middle_y] = middle(network);
                least_by(network, |[x, y]| (x - middle_x).powi(2) + (y - middle_y).powi(2))
            }
            _ => None,
        };
        unknown.problem += ", or `corner` or `centre`";
        found.ok_or(unknown)
    })
}

/// Of equals, the lowest id.
fn least_by(network: &Network, measure: impl Fn([f64; 2]) -> f64) -> Option<SensorId> {
    let measured = network.mesh.sensors().zip(network.positions.iter().copied().map(measure));
    measured.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(sensor, _)| sensor)
}

/// The middle of the rectangle that holds all sensors.
fn middle(network: &Network) -> [f64; 2] {
    [0, 1].map(|axis| {
        let along = || network.positions.iter().map(move |position| position[axis]);
        f64::midpoint(along().fold(f64::INFINITY, f64::min), along().fold(f64::NEG_INFINITY, f64::max))
    })
}
