//! What people call each sensor, from a column of a table that also has the sensors' names.

use crate::error::Result;
use crate::names::Names;
use crate::notes::note_items;
use crate::table::{Table, TableOptions, number};
use crate::units::Column;
use std::{cmp::Reverse, path::Path};

/// A label for each of `names`, or `None` where the table has none. `id_column` is tried first for the names.
pub fn read_labels(
    path: &Path,
    label_column: &Column,
    id_column: Option<&Column>,
    names: &[String],
    notes: &mut Vec<String>,
) -> Result<Vec<Option<String>>> {
    let options = TableOptions::new(None, &[Some(label_column.clone()), id_column.cloned()]);
    let mut table = Table::read_list(path, &options, &mut Vec::new())
        .or_else(|error| Table::read_words(path).ok().flatten().ok_or(error))?;
    let id_column = id_column.and_then(|column| table.named_id(column, "--id-column").ok());
    let label_column = table.named(label_column, "--label-column")?;
    let lookup = Names::given(names.iter().cloned().zip(0..));
    let sensors_named_in = |column| {
        let mut sensors = Vec::from_iter(table.column(column).filter_map(|cell| lookup.find(cell)));
        sensors.sort_unstable();
        sensors.dedup();
        sensors.len()
    };
    let candidates = id_column.into_iter().chain(0..table.width);
    let best = candidates.min_by_key(|&column| Reverse(sensors_named_in(column)));
    let Some(id_column) = best.filter(|&column| sensors_named_in(column) > 0) else {
        let example = names.first().map_or("", String::as_str);
        return Err(table.error(format!(
            "no column has the names of the run's sensors, such as `{example}`; add one that has"
        )));
    };

    let mut labels = vec![None; names.len()];
    for row in table.rows() {
        let label = table.cell(row, label_column);
        if let Some(sensor) = lookup.find(table.cell(row, id_column)).filter(|_| !number::is_missing(label)) {
            labels[sensor as usize].get_or_insert_with(|| label.to_owned());
        }
    }
    let unlabelled = names.iter().zip(&labels).filter(|(_, label)| label.is_none()).map(|(name, _)| name);
    note_items(notes, format!("{}: sensors with no label, which keep their names", table.name), unlabelled);
    Ok(labels)
}
