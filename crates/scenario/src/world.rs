//! Builds what a scenario describes.

use crate::data::{arrival, firms, frames, readings, sites::Sites};
use crate::error::{Error, Result};
use crate::field::{Blobs, Field, Noise, Recorded, Wildfire, scripted};
use crate::layout;
use crate::scenario::{DEFAULT_TICKS, Scenario};
use crate::spec::Source;
use bettinet_topology::{Network, SensorId};

/// A network, and the field that it samples.
pub struct World {
    /// The sensors and their links.
    pub network: Network,
    /// What they sense.
    pub field: Box<dyn Field>,
    /// What was inferred, combined, repaired or left out on the way.
    pub notes: Vec<String>,
}

impl Scenario {
    /// Reads the data files, places the sensors and prepares the field.
    pub fn build(&self) -> Result<World> {
        self.check_values().and_then(|()| self.check_keys_apply())?;
        let mut notes = Vec::new();
        let Some((network, mut recorded)) = self.recorded(&mut notes).transpose()? else {
            return self.generated();
        };
        if let Some(ticks) = self.ticks {
            if ticks != recorded.ticks() {
                notes.push(format!("the input has {} ticks, and {ticks} were asked for", recorded.ticks()));
            }
            recorded.truncate(ticks);
        }
        if !recorded.is_ever_on() {
            let ([low, high], threshold) = (recorded.value_range(), recorded.threshold());
            notes.push(format!(
                "no sensor is ever on: values run from {low} to {high}, and the threshold is {threshold}"
            ));
        }
        Ok(World { network, field: Box::new(recorded), notes })
    }

    /// The network, where the field has no say in it.
    pub(crate) fn own_network(&self, notes: &mut Vec<String>) -> Result<Network> {
        match &self.network.sensors {
            Some(path) => Ok(Sites::read(path, &self.network, notes)?.network),
            None => layout::generate(&self.network, self.seed, notes),
        }
    }

    /// `None` for a generated field.
    fn recorded(&self, notes: &mut Vec<String>) -> Option<Result<(Network, Recorded)>> {
        let field = &self.field;
        Some(match field.source() {
            Source::Wildfire | Source::Blobs | Source::Noise => return None,
            Source::Readings => readings::read(field.readings.as_ref()?, self, notes),
            Source::Firms => firms::read(field.firms.as_ref()?, self, notes),
            Source::Arrival => arrival::read(field.arrival.as_ref()?, self, notes),
            Source::Frames => frames::read(self, notes),
            Source::Drawn => self.drawn(field.drawn.as_ref()?, notes),
            Source::Listed => self.listed(field.on.as_ref()?, notes),
        })
    }

    fn listed(&self, frames: &[Vec<SensorId>], notes: &mut Vec<String>) -> Result<(Network, Recorded)> {
        let network = self.own_network(notes)?;
        let recorded = scripted::play(frames, network.mesh.len())?;
        Ok((network, recorded))
    }

    fn generated(&self) -> Result<World> {
        let mut notes = Vec::new();
        let network = self.own_network(&mut notes)?;
        let (spec, seed, ticks) = (&self.field, self.seed, self.ticks.unwrap_or(DEFAULT_TICKS));
        let field: Box<dyn Field> = match spec.source() {
            Source::Blobs => Box::new(Blobs::new(spec, &network, seed, ticks)),
            Source::Noise => Box::new(Noise::new(spec, network.mesh.len(), seed, ticks)),
            _ => Box::new(Wildfire::new(spec, &network, seed, ticks)?),
        };
        Ok(World { network, field, notes })
    }

    fn drawn(&self, pictures: &[String], notes: &mut Vec<String>) -> Result<(Network, Recorded)> {
        let (size, frames) = scripted::read_pictures(pictures)?;
        let network = match self.network.layout_key() {
            Some(_) => self.own_network(notes)?,
            None => Network::hex(size.width, size.height),
        };
        let sensors = network.mesh.len();
        if self.network.hex.is_some_and(|hex| hex != size)
            || sensors != size.width as usize * size.height as usize
        {
            return Err(Error::new(format!(
                "the frames of `field.drawn` are {size}, which is not the network's size; leave the network out"
            )));
        }
        Ok((network, scripted::play(&frames, sensors)?))
    }
}
