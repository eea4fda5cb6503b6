//! Matches a table of readings to its sensors.

use super::entries::{self, Shape};
use super::{observations::Observations, options::ReadingsOptions};
use crate::error::Result;
use crate::names::Names;
use crate::notes::some_of;
use crate::options::CommonOptions;
use crate::positions::sites::{Namesakes, Sites};
use crate::positions::{PositionOptions, places::PlaceColumns};
use crate::table::{Table, filter, roles};
use std::path::Path;

/// The sensors that readings belong to.
#[derive(Clone, Copy)]
pub enum Sensors<'a> {
    /// Each reading carries its position.
    InReadings,
    /// Those of a file of positions.
    InFile(&'a Path),
    /// This many, each named by its id.
    Numbered(usize),
}

/// What a table of readings holds.
pub struct Readings {
    /// `None` for [`Sensors::Numbered`].
    pub sites: Option<Sites>,
    pub observations: Observations,
}

impl Readings {
    pub fn read(
        path: &Path,
        sensors: Sensors,
        options: &ReadingsOptions,
        positions: &PositionOptions,
        common: &CommonOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let mut table = Table::read(path, positions.decimal, notes)?;
        filter::keep_only(&mut table, &common.only, notes)?;
        let mut id =
            options.id_column.as_ref().map(|name| table.named(name, "--readings-id-column")).transpose()?;
        let shared_id = positions.id_column.as_ref().map(|name| table.named(name, "--id-column"));
        let mut sites = None;
        let numbered;
        let names;
        let shape = match sensors {
            Sensors::InReadings => {
                let id = id.map(Ok).or(shared_id).transpose()?;
                let (own, shape) = with_own_positions(&table, id, options, positions, notes)?;
                names = &sites.insert(own).lookup;
                shape
            }
            Sensors::InFile(path) => {
                let listing = Table::read(path, positions.decimal, notes)?;
                // `--id-column` need fit only one of the two files, and a number counts in the positions.
                let is_title =
                    positions.id_column.as_ref().is_some_and(|name| name.0.parse::<usize>().is_err());
                let in_readings = shared_id.and_then(Result::ok).filter(|_| is_title);
                let mut positions = positions.clone();
                positions.id_column.take_if(|name| in_readings.is_some() && listing.named(name, "").is_err());
                id = id.or(in_readings);
                let listed = sites.insert(Sites::of_table(&listing, &positions, Some(&table), notes)?);
                names = &listed.lookup;
                shape_by_names(&table, id, names, some_of(&listed.names), options)?
            }
            Sensors::Numbered(count) => {
                id = id.or(shared_id.transpose()?);
                numbered = Names::Ids(count);
                names = &numbered;
                shape_by_names(&table, id, names, some_of(0..count), options)?
            }
        };
        filter::check_one_quantity(&table, shape.id(), &common.only)?;
        let observations = entries::read(&table, &shape, names, common, notes)?;
        if observations.entries.is_empty() {
            return Err(table
                .error("no sensor of the network has a value here; check the names and `--value-column`"));
        }
        Ok(Self { sites, observations })
    }
}

fn with_own_positions(
    table: &Table,
    id: Option<usize>,
    options: &ReadingsOptions,
    positions: &PositionOptions,
    notes: &mut Vec<String>,
) -> Result<(Sites, Shape)> {
    let places = PlaceColumns::find(table, positions)?.ok_or_else(|| {
        table.error("holds no positions; add `--sensors FILE`, or name its columns with `--x-column` and `--y-column`")
    })?;
    let find_id = |taken: &[usize]| id.map_or_else(|| roles::id_among_readings(table, taken), Ok);
    let shape = Shape::with_id(table, options, find_id, places.columns.into_iter().chain(id).collect())?;
    let sites = Sites::of_columns(table, shape.id(), places, Namesakes::Wander, notes)?;
    Ok((sites, shape))
}

/// `known` lists some of the names, for the message if none is found.
fn shape_by_names(
    table: &Table,
    id: Option<usize>,
    names: &Names,
    known: Option<String>,
    options: &ReadingsOptions,
) -> Result<Shape> {
    let titles = table
        .columns_where(|column| table.header.get(column).is_some_and(|title| names.find(title).is_some()));
    // One title may match by chance, as with a sensor named `x`, so a column of names then goes first.
    let is_wide = titles.len() > 1
        || titles.len() == 1
            && (table.width == 2 || roles::id_matching(table, names, &[0, titles[0]]) == Ok(None));
    if is_wide && id.is_none() && options.value_column.is_none() {
        return Ok(Shape::Wide { time: roles::time(table, options.time_column.as_ref(), &titles)? });
    }
    let no_match = || {
        let known = known.unwrap_or_default();
        table.error(format!(
            "neither its header nor a column names the sensors, which are {known}; use the same names in both, \
             or pick the positions' names with `--id-column`"
        ))
    };
    let find_id = |taken: &[usize]| {
        id.map_or_else(|| roles::id_matching(table, names, taken)?.ok_or_else(no_match), Ok)
    };
    Shape::with_id(table, options, find_id, id.into_iter().collect())
}
