//! What people call the sensors, in place of their names in the data.

use bettinet_input::{Column, Error, read_labels};
use bettinet_record::Change;
use bettinet_topology::{Network, SensorId};
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::Value;
use std::path::Path;

/// By sensor. It is empty if no column was chosen.
#[derive(Default, Serialize)]
pub struct Labels(Vec<Option<String>>);

impl Labels {
    /// From `file`, or else from the table that placed the sensors of `scenario`.
    pub fn read(
        scenario: &Value,
        network: &Network,
        file: Option<&Path>,
        column: &str,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let readings = &scenario["field"]["readings"];
        let own_table = [&scenario["network"]["sensors"], readings, &readings[0]];
        let own_table = own_table.into_iter().find_map(Value::as_str).map(Path::new);
        let Some(path) = file.or(own_table) else {
            return Err(Error::new(
                "`--label-column` needs a table of sensors, and this run has none; give `report` or `export` one \
                 with `--labels FILE`",
            ));
        };
        let id_column = serde_json::from_value(scenario["network"]["id_column"].clone()).ok();
        let names = Vec::from_iter(network.mesh.sensors().map(|sensor| network.name(sensor).into_owned()));
        let mut labels = read_labels(path, &Column(column.into()), id_column.as_ref(), &names, notes)?;

        let mut uses: FxHashMap<String, usize> = FxHashMap::default();
        for label in labels.iter().flatten() {
            *uses.entry(label.clone()).or_default() += 1;
        }
        for (sensor, label) in labels.iter_mut().enumerate() {
            if let Some(label) = label.as_mut().filter(|label| uses[label.as_str()] > 1) {
                *label += &format!(" #{sensor}");
            }
        }
        Ok(Self(labels))
    }

    pub(crate) fn of(&self, sensor: SensorId) -> Option<&str> {
        self.0.get(sensor as usize)?.as_deref()
    }

    pub fn name_places(&self, changes: &mut [Change]) {
        for place in changes.iter_mut().filter_map(|change| change.place.as_mut()) {
            if let Some(label) = self.of(place.sensor) {
                place.name = label.into();
            }
        }
    }
}
