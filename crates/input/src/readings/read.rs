//! Matches a table of readings to its sensors.

use super::{by_names::shape_by_names, entries, repeats, shape::Shape};
use super::{observations::Observations, options::ReadingsOptions};
use crate::error::Result;
use crate::name_dates;
use crate::names::Names;
use crate::notes::some_of;
use crate::options::CommonOptions;
use crate::positions::{PositionOptions, Sites, namesakes::Namesakes, places::PlaceColumns};
use crate::table::{Table, TableOptions, filter, kind::Kind, qualifiers, roles, times::Scale};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};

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
    /// `paths` holds at least one file, folder or archive.
    pub fn read(
        paths: &[PathBuf],
        sensors: Sensors,
        options: &ReadingsOptions,
        positions: &PositionOptions,
        common: &CommonOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let list = if let Sensors::InFile(path) = sensors { Some(path) } else { None };
        let own_columns = [&options.id_column, &options.time_column, &options.value_column];
        let columns =
            own_columns.into_iter().chain(positions.columns().into_iter().filter(|_| list.is_none()));
        let mut table = Table::read_log(paths, list, &TableOptions::new(positions.decimal, columns), notes)?;
        let mut list = list.map(|path| Table::read_list(path, &positions.of_list(), notes)).transpose()?;
        let mut common = common.clone();
        if let Some(list) = &mut list {
            // A condition holds for the readings if they have its column, and else for the positions.
            let (_, others) = filter::split_by_table(&table, &common.only);
            let (for_list, _) = filter::split_by_table(list, &others);
            filter::keep_only(list, &for_list, notes)?;
            common.only.retain(|condition| !for_list.contains(condition));
        }
        filter::keep_only(&mut table, &common.only, notes)?;
        add_file_dates(&mut table, &common)?;
        let (id, positions) = given_id(&mut table, list.as_ref(), options, positions)?;

        let numbered = Names::Ids(if let Sensors::Numbered(count) = sensors { count } else { 0 });
        let (sites, shape) = match (&mut list, sensors) {
            (Some(list), _) => {
                let sites = Sites::of_table(list, &positions, common.bbox, Some(&table), notes)?;
                let shape = shape_by_names(&mut table, id, &sites.lookup, some_of(&sites.names), options)?;
                (Some(sites), shape)
            }
            (None, Sensors::Numbered(count)) => {
                (None, shape_by_names(&mut table, id, &numbered, some_of(0..count), options)?)
            }
            (None, _) => {
                table.split_points()?;
                let (sites, shape) = with_own_positions(&table, id, options, &positions, &common, notes)?;
                (Some(sites), shape)
            }
        };
        let no_rows = FxHashMap::default();
        let (names, by_row) =
            sites.as_ref().map_or((&numbered, &no_rows), |sites| (&sites.lookup, &sites.by_row));
        qualifiers::check(
            &table,
            &shape.columns(),
            shape.id(),
            shape.value_title(&table),
            &common.only,
            notes,
        )?;
        let (observations, rows) = entries::read(&table, &shape, names, by_row, &common, notes)?;
        if observations.entries.is_empty() {
            return Err(table
                .error("no sensor of the network has a value here; check the names and `--value-column`"));
        }
        repeats::check(&table, &shape, &observations, &rows, options, &common, notes)?;
        Ok(Self { sites, observations })
    }
}

/// Files of one day each may hold the date only in their names.
fn add_file_dates(table: &mut Table, common: &CommonOptions) -> Result<()> {
    let has_dates = !table.columns_where(|column| table.kind(column) == Kind::Date).is_empty();
    if table.file_column.is_none() || has_dates {
        return Ok(());
    }
    let times = name_dates::times(&table.stems, common.date_order)
        .map_err(|(at, problem)| table.error(format!("{}: {problem}", table.stems[at])))?;
    if let Some(times) = times.into_iter().collect::<Option<Vec<_>>>() {
        table.file_date_column = Some(table.add_file_column("file date", &Scale::Local.labels(&times))?);
    }
    Ok(())
}

/// The readings' column of names, if a flag gives it, and the options that are left for the positions.
fn given_id(
    table: &mut Table,
    list: Option<&Table>,
    options: &ReadingsOptions,
    positions: &PositionOptions,
) -> Result<(Option<usize>, PositionOptions)> {
    let mut positions = positions.clone();
    let mut shared = positions.id_column.clone();
    if let (Some(name), Some(list)) = (&shared, list) {
        // `--id-column` need fit only one of the two files, and a number counts in the positions.
        let is_title = name.0.split('+').any(|part| part.trim().parse::<usize>().is_err());
        if !is_title || table.named_parts(name, "").is_err() {
            shared = None;
        } else if list.named_parts(name, "").is_err() {
            positions.id_column = None;
        }
    }
    let id = match (&options.id_column, &shared) {
        (Some(name), _) => Some(table.named_id(name, "--readings-id-column")?),
        (None, Some(name)) => Some(table.named_id(name, "--id-column")?),
        (None, None) => None,
    };
    Ok((id, positions))
}

fn with_own_positions(
    table: &Table,
    id: Option<usize>,
    options: &ReadingsOptions,
    positions: &PositionOptions,
    common: &CommonOptions,
    notes: &mut Vec<String>,
) -> Result<(Sites, Shape)> {
    let places = PlaceColumns::find(table, positions)?.ok_or_else(|| {
        table.error("holds no positions; add `--sensors FILE`, or name its columns with `--x-column` and `--y-column`")
    })?;
    let find_id = |taken: &[usize]| id.map_or_else(|| roles::id_among_readings(table, taken), Ok);
    let shape = Shape::with_id(table, options, find_id, places.used().into_iter().chain(id).collect())?;
    let sites = Sites::of_columns(table, shape.id(), &places, Namesakes::Wander, common.bbox, notes)?;
    Ok((sites, shape))
}
