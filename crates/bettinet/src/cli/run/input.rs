//! A run's field, which is either known in advance or fed by a stream.

use super::stream::Stream;
use crate::cli::Failure;
use bettinet_emulator::settings::Settings;
use bettinet_scenario::{Field, Scenario, World};
use bettinet_topology::Network;
use std::ops::{Deref, DerefMut};

pub enum Input {
    Known(Box<dyn Field>),
    Stream(Box<Stream>),
}

impl Input {
    /// Also gives the network, and the settings that fit it. A stream has yet to be connected.
    pub fn open(
        scenario: &Scenario,
        is_watched: bool,
        notes: &mut Vec<String>,
    ) -> Result<(Self, Network, Settings), Failure> {
        if !scenario.field.is_stream() {
            let (field, network, settings) = unpack(scenario, scenario.build()?, notes)?;
            return Ok((Self::Known(field), network, settings));
        }
        let (field, network, settings) = unpack(scenario, scenario.build_stream()?, notes)?;
        let stream = Stream::new(field, is_watched);
        Ok((Self::Stream(Box::new(stream)), network, settings))
    }

    pub fn stream(&mut self) -> Option<&mut Stream> {
        match self {
            Self::Known(_) => None,
            Self::Stream(stream) => Some(stream),
        }
    }
}

fn unpack<F: Field + ?Sized>(
    scenario: &Scenario,
    world: World<F>,
    notes: &mut Vec<String>,
) -> Result<(Box<F>, Network, Settings), Failure> {
    let settings = scenario.settings_for(&world);
    settings.validate_on(&world.network)?;
    notes.extend(world.notes);
    notes.extend(settings.spacing_note(&world.network));
    Ok((world.field, world.network, settings))
}

impl Deref for Input {
    type Target = dyn Field;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Known(field) => &**field,
            Self::Stream(stream) => &*stream.field,
        }
    }
}

impl DerefMut for Input {
    fn deref_mut(&mut self) -> &mut Self::Target {
        match self {
            Self::Known(field) => &mut **field,
            Self::Stream(stream) => &mut *stream.field,
        }
    }
}
