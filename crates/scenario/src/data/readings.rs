//! A table of readings, on its own positions or on another network.

use super::entries::{Entries, Entry, Shape};
use super::sites::{Namesakes, Sites};
use super::{filter, hold, names::Names, places::PlaceColumns, roles, timeline::Timeline};
use crate::error::Result;
use crate::field::Recorded;
use crate::notes::{note_count, some_of};
use crate::table::{Table, number::as_written};
use crate::{Combine, FieldSpec, Scenario, layout};
use bettinet_topology::Network;
use std::path::Path;

pub(crate) fn read(path: &Path, scenario: &Scenario, notes: &mut Vec<String>) -> Result<(Network, Recorded)> {
    let mut table = Table::read(path, scenario.network.decimal, notes)?;
    filter::keep_only(&mut table, &scenario.field.only, notes)?;
    let (network, names, shape) = match scenario.network.layout_key() {
        None => with_own_positions(&table, scenario, notes)?,
        Some(_) => on_given_network(&table, scenario, notes)?,
    };
    filter::check_one_quantity(&table, shape.id(), &scenario.field.only)?;
    let entries = Entries::read(&table, &shape, &names, &scenario.field, notes)?;
    if entries.entries.is_empty() {
        return Err(
            table.error("no sensor of the network has a value here; check the names and `--value-column`")
        );
    }
    let recorded = record(entries, &network, &scenario.field, notes).map_err(|error| table.error(error))?;
    Ok((network, recorded))
}

fn with_own_positions(
    table: &Table,
    scenario: &Scenario,
    notes: &mut Vec<String>,
) -> Result<(Network, Names, Shape)> {
    let Scenario { network: spec, field, .. } = scenario;
    let places = PlaceColumns::find(table, spec)?.ok_or_else(|| {
        table.error("holds no positions; add `--sensors FILE`, or name its columns with `--x-column` and `--y-column`")
    })?;
    let id = field
        .id_column
        .as_ref()
        .or(spec.id_column.as_ref())
        .map(|name| table.named(name, "--id-column"))
        .transpose()?;
    let find_id = |taken: &[usize]| id.map_or_else(|| roles::id_among_readings(table, taken), Ok);
    let shape = Shape::with_id(table, field, find_id, places.columns.into_iter().chain(id).collect())?;
    let sites = Sites::of_columns(table, shape.id(), places, spec, Namesakes::Wander, notes)?;
    Ok((sites.network, sites.names, shape))
}

fn on_given_network(
    table: &Table,
    scenario: &Scenario,
    notes: &mut Vec<String>,
) -> Result<(Network, Names, Shape)> {
    let Scenario { network: spec, field, .. } = scenario;
    let mut id =
        field.id_column.as_ref().map(|name| table.named(name, "--readings-id-column")).transpose()?;
    let shared_id = spec.id_column.as_ref().map(|name| table.named(name, "--id-column"));
    let (network, names) = match &spec.sensors {
        Some(path) => {
            let positions = Table::read(path, spec.decimal, notes)?;
            // `--id-column` need fit only one of the two files, and a number counts in the positions.
            let is_title = spec.id_column.as_ref().is_some_and(|name| name.0.parse::<usize>().is_err());
            let in_readings = shared_id.and_then(Result::ok).filter(|_| is_title);
            let mut spec = spec.clone();
            spec.id_column.take_if(|name| in_readings.is_some() && positions.named(name, "").is_err());
            id = id.or(in_readings);
            let sites = Sites::of_table(&positions, &spec, Some(table), notes)?;
            (sites.network, sites.names)
        }
        None => {
            id = id.or(shared_id.transpose()?);
            let network = layout::generate(spec, scenario.seed, notes)?;
            let names = Names::Ids(network.mesh.len());
            (network, names)
        }
    };
    let titles = table
        .columns_where(|column| table.header.get(column).is_some_and(|title| names.find(title).is_some()));
    // One title may match by chance, as with a sensor named `x`, so a column of names then goes first.
    let is_wide = titles.len() > 1
        || titles.len() == 1
            && (table.width == 2 || roles::id_matching(table, &names, &[0, titles[0]]) == Ok(None));
    if is_wide && id.is_none() && field.value_column.is_none() {
        return Ok((network, names, Shape::Wide { time: roles::time(table, field, &titles)? }));
    }
    let no_match = || {
        let known = some_of(network.mesh.sensors().map(|sensor| network.name(sensor))).unwrap_or_default();
        table.error(format!(
            "neither its header nor a column names the sensors, which are {known}; use the same names in both, \
             or pick the positions' names with `--id-column`"
        ))
    };
    let find_id = |taken: &[usize]| {
        id.map_or_else(|| roles::id_matching(table, &names, taken)?.ok_or_else(no_match), Ok)
    };
    let shape = Shape::with_id(table, field, find_id, id.into_iter().collect())?;
    Ok((network, names, shape))
}

fn record(table: Entries, network: &Network, spec: &FieldSpec, notes: &mut Vec<String>) -> Result<Recorded> {
    let Entries { entries, times, scale } = table;
    let switch = hold::switch(spec, entries.iter().map(|entry| entry.value))?;
    let timeline = Timeline::new(&times, scale, spec.step)?;

    // Repeats of one moment are averaged even under `sum`: two gauges side by side do not double the rain.
    let rule = spec.combine.unwrap_or(Combine::Mean);
    let repeat_rule = if rule == Combine::Sum { Combine::Mean } else { rule };
    let mut entries = combine(entries, repeat_rule, "repeated readings of one sensor and time", notes);
    if spec.step.is_some() {
        entries.iter_mut().for_each(|entry| entry.time = timeline.starts[timeline.tick_of(entry.time)]);
        entries = combine(entries, rule, "further readings of one sensor in one step", notes);
    } else if entries.len() < 2 * timeline.starts.len() && network.mesh.len() > 3 {
        notes.push("most ticks hold the reading of only one sensor; `--step` would group the times".into());
    }

    let mut holder = hold::Holder::new(network.mesh.len(), switch, &timeline, spec.max_gap)?;
    let mut entries = entries.into_iter().peekable();
    for (&start, label) in timeline.starts.iter().zip(timeline.labels()) {
        while let Some(entry) = entries.next_if(|entry| entry.time <= start) {
            holder.hear(entry.sensor, entry.value);
        }
        holder.end_tick(Some(label));
    }
    Ok(holder.finish(network, notes))
}

/// One entry for each time and sensor, in that order.
fn combine(mut entries: Vec<Entry>, rule: Combine, what: &str, notes: &mut Vec<String>) -> Vec<Entry> {
    // Sorting by value too makes sums independent of the order of the rows.
    entries.sort_unstable_by(|a, b| {
        a.time.total_cmp(&b.time).then(a.sensor.cmp(&b.sensor)).then(a.value.total_cmp(&b.value))
    });
    let merge = |group: &[Entry]| {
        let (low, high) = (group[0].value, group[group.len() - 1].value);
        let sum: f64 = group.iter().map(|entry| entry.value).sum();
        let value = match rule {
            _ if group.len() == 1 => low,
            Combine::Min => low,
            Combine::Max => high,
            Combine::Sum => as_written(sum),
            Combine::Mean => as_written(sum / group.len() as f64),
        };
        Entry { value, ..group[0] }
    };
    let merged: Vec<_> =
        entries.chunk_by(|a, b| a.time == b.time && a.sensor == b.sensor).map(merge).collect();
    let rule = format!("{rule:?}").to_lowercase();
    note_count(notes, format!("{what}, combined by their {rule}"), entries.len() - merged.len());
    merged
}
