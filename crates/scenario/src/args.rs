//! The flags that choose a network and a field.

use crate::scenario::Scenario;
use crate::spec::{FieldSpec, LayoutOptions, NetworkSpec, Source, keys::keys_of};
use bettinet_input::{Error, Result, stream::StreamOptions};
use serde::{Serialize, de::DeserializeOwned};
use std::path::{Path, PathBuf};

/// The flags for a network, a field and users' data.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(about = None, long_about = None)]
pub struct InputArgs {
    #[command(flatten)]
    network: NetworkSpec,
    /// How many ticks to run [default: 60 of a generated field, all of a recorded one]
    #[arg(long, value_name = "N", help_heading = "Field")]
    ticks: Option<u32>,
    /// Seeds the layout, the field, the simulator and the faults [default: 1]
    #[arg(long, value_name = "N", help_heading = "Field")]
    seed: Option<u64>,
    #[command(flatten)]
    field: FieldSpec,
}

impl InputArgs {
    /// Takes back a scenario that was named after `--readings` or `--firms`, which take any number of files.
    pub fn take_scenario(&mut self, is_scenario: impl Fn(&Path) -> bool) -> Option<PathBuf> {
        let source = &mut self.field.source;
        let mut lists = [&mut source.readings, &mut source.firms].into_iter().filter(|paths| paths.len() > 1);
        lists.find_map(|paths| paths.pop_if(|last| is_scenario(last)))
    }

    /// Lays the flags over a scenario. A flag that picks another source replaces that section.
    pub fn apply(&self, scenario: &mut Scenario) -> Result<()> {
        if let (Some(new), Some(old)) = (self.field.named_source(), scenario.field.named_source())
            && new != old
        {
            scenario.field = FieldSpec::default();
            scenario.description = None;
            if !(new.is_generated() && old.is_generated()) {
                scenario.ticks = None;
                fit_network(&mut scenario.network, new);
            }
        }
        let source = self.field.named_source().unwrap_or(scenario.field.source());
        let layout_key = |network: &NetworkSpec| network.layout.keys_under(source).next();
        if let (Some(new), Some(old)) = (layout_key(&self.network), layout_key(&scenario.network))
            && new != old
        {
            scenario.network = NetworkSpec::default();
        }
        self.replace_readings(&mut scenario.field);
        overlay(&mut scenario.network, &self.network)?;
        overlay(&mut scenario.field, &self.field)?;
        scenario.ticks = self.ticks.or(scenario.ticks);
        scenario.seed = self.seed.unwrap_or(scenario.seed);
        scenario.check_keys_apply().and_then(|()| scenario.check_values()).map_err(|bad| {
            match self.flag_for(bad.key) {
                Some(flag) => Error::new(format!("`--{flag}` {}", bad.problem)),
                None => Error::new(bad.to_string()),
            }
        })
    }

    /// Files, standard input and a broker stand in for each other, and share the threshold and the step.
    fn replace_readings(&self, field: &mut FieldSpec) {
        if self.field.source.mqtt.is_some() {
            field.source.readings.clear();
        } else if !self.field.source.readings.is_empty() {
            let lateness = field.stream.lateness.filter(|_| self.field.is_stream());
            field.stream = StreamOptions { lateness, ..StreamOptions::default() };
            field.source.mqtt = None;
        }
    }

    /// The flag that set a scenario key, if one did.
    fn flag_for(&self, key: &str) -> Option<String> {
        let (given, name) = match key.split_once('.') {
            Some(("network", name)) => (keys_of(&self.network).contains_key(name), name),
            Some((_, name)) => (keys_of(&self.field).contains_key(name), name),
            None => (self.ticks.is_some(), key),
        };
        given.then(|| match key {
            "field.kind" => "field".into(),
            "field.id_column" => "readings-id-column".into(),
            _ => name.replace('_', "-"),
        })
    }
}

/// Keeps the user's own sensors for a new source, and drops a layout that was made for the old one.
fn fit_network(network: &mut NetworkSpec, source: Source) {
    if !network.layout.has_own_sensors() {
        let hex = network.layout.hex.filter(|_| source.is_generated());
        *network = LayoutOptions { hex, ..LayoutOptions::default() }.into();
    }
}

fn overlay<T: Serialize + DeserializeOwned>(section: &mut T, flags: &T) -> Result<()> {
    let unusable = |cause: &dyn std::fmt::Display| Error::new(format!("a flag cannot be used: {cause}"));
    let table = |keys: &T| toml::Table::try_from(keys).map_err(|cause| unusable(&cause));
    let mut keys = table(section)?;
    keys.extend(table(flags)?);
    *section = keys.try_into().map_err(|cause| unusable(&cause))?;
    Ok(())
}
