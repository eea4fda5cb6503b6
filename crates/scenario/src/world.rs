//! Builds what a scenario describes.

use crate::data::{arrival, deployment::Deployment, firms, frames, readings, stream};
use crate::field::{Blobs, Field, Noise, Recorded, StreamField, Wildfire, scripted};
use crate::scenario::{DEFAULT_TICKS, Scenario};
use crate::spec::Source;
use bettinet_emulator::settings::Settings;
use bettinet_input::{Error, Result};
use bettinet_topology::{Network, SensorId};

/// A network, and the field that it samples.
pub struct World<F: ?Sized = dyn Field> {
    /// The sensors and their links.
    pub network: Network,
    /// The metres on the ground in one unit of the network's positions; `None` if the layout has no real scale.
    pub metres_per_unit: Option<f64>,
    /// What they sense.
    pub field: Box<F>,
    /// What was inferred, combined, repaired or left out on the way.
    pub notes: Vec<String>,
}

impl<F: ?Sized> World<F> {
    fn new(deployment: Deployment, field: Box<F>, notes: Vec<String>) -> Self {
        Self { network: deployment.network, metres_per_unit: deployment.metres_per_unit, field, notes }
    }
}

impl Scenario {
    /// The settings, with what a shared radio needs to know of the world: its scale, and its data's period.
    pub fn settings_for(&self, world: &World<impl Field + ?Sized>) -> Settings {
        let mut settings = self.settings();
        settings.metres_per_unit = world.metres_per_unit;
        if settings.radio.chip.is_some() && settings.clocks.interval_ms.is_none() {
            settings.radio.period_s = settings.radio.period_s.or_else(|| world.field.period_hint());
        }
        settings
    }

    fn check(&self) -> Result<()> {
        self.check_values().and_then(|()| self.check_keys_apply()).map_err(|bad| Error::new(bad.to_string()))
    }

    /// Places the sensors for a field that [is a stream](crate::FieldSpec::is_stream). The caller feeds it.
    pub fn build_stream(&self) -> Result<World<StreamField>> {
        self.check()?;
        let mut notes = Vec::new();
        let (deployment, field) = stream::prepare(self, &mut notes)?;
        Ok(World::new(deployment, Box::new(field), notes))
    }

    /// Reads the data files, places the sensors and prepares the field.
    pub fn build(&self) -> Result<World> {
        self.check()?;
        if self.field.is_stream() {
            return Err(Error::new(
                "a live stream can be read only once, by `run`; record it with `bettinet run ... --out DIR`, \
                 and then give DIR/scenario.toml here",
            ));
        }
        let mut notes = Vec::new();
        let Some((deployment, mut recorded)) = self.recorded(&mut notes).transpose()? else {
            return self.generated();
        };
        if let Some(ticks) = self.ticks {
            if ticks != recorded.total {
                notes.push(format!("the input has {} ticks, and {ticks} were asked for", recorded.total));
            }
            recorded.truncate(ticks);
        }
        if !recorded.is_ever_on() {
            let [low, high] = recorded.range;
            let threshold = recorded.threshold();
            notes.push(format!(
                "no sensor is ever on: values run from {low} to {high}, and the threshold is {threshold}"
            ));
        }
        Ok(World::<dyn Field>::new(deployment, Box::new(recorded), notes))
    }

    /// `None` for a generated field.
    fn recorded(&self, notes: &mut Vec<String>) -> Option<Result<(Deployment, Recorded)>> {
        let field = &self.field.source;
        Some(match self.field.source() {
            Source::Wildfire | Source::Blobs | Source::Noise => return None,
            Source::Readings => match stream::replay(self, notes) {
                Some(replayed) => Ok(replayed),
                None => readings::read(&field.readings, self, notes),
            },
            Source::Firms => firms::read(&field.firms, self, notes),
            Source::Arrival => arrival::read(field.arrival.as_ref()?, self, notes),
            Source::Frames => frames::read(self, notes),
            Source::Drawn => self.drawn(field.drawn.as_ref()?, notes),
            Source::Listed => self.listed(field.on.as_ref()?, notes),
        })
    }

    fn listed(&self, frames: &[Vec<SensorId>], notes: &mut Vec<String>) -> Result<(Deployment, Recorded)> {
        let deployment = Deployment::of(self, notes)?;
        let recorded = scripted::play(frames, deployment.network.mesh.len())?;
        Ok((deployment, recorded))
    }

    fn generated(&self) -> Result<World> {
        let mut notes = Vec::new();
        let deployment = Deployment::of(self, &mut notes)?;
        let network = &deployment.network;
        let spec = &self.field;
        let threshold = spec.switch.threshold;
        let ticks = self.ticks.unwrap_or(DEFAULT_TICKS);
        let field: Box<dyn Field> = match spec.source() {
            Source::Blobs => Box::new(Blobs::new(&spec.blobs, threshold, network, self.seed, ticks)),
            Source::Noise => Box::new(Noise::new(&spec.noise, network.mesh.len(), self.seed, ticks)),
            _ => Box::new(Wildfire::new(&spec.wildfire, threshold, network, self.seed, ticks)?),
        };
        Ok(World::new(deployment, field, notes))
    }

    fn drawn(&self, pictures: &[String], notes: &mut Vec<String>) -> Result<(Deployment, Recorded)> {
        let (size, frames) = scripted::read_pictures(pictures)?;
        let deployment = match self.network.layout.key() {
            Some(_) => Deployment::of(self, notes)?,
            None => Deployment::unscaled(Network::hex(size.width, size.height)),
        };
        let sensors = deployment.network.mesh.len();
        if self.network.layout.hex.is_some_and(|hex| hex != size)
            || sensors != size.width as usize * size.height as usize
        {
            return Err(Error::new(format!(
                "the frames of `field.drawn` are {size}, which is not the network's size; leave the network out"
            )));
        }
        Ok((deployment, scripted::play(&frames, sensors)?))
    }
}
