//! Matches a table of readings to its sensors.

use super::{entries, repeats, shape::Shape};
use super::{observations::Observations, options::ReadingsOptions};
use crate::error::Result;
use crate::name_dates;
use crate::names::Names;
use crate::notes::{excerpt, some_of};
use crate::options::CommonOptions;
use crate::positions::{PositionOptions, Sites, namesakes::Namesakes, places::PlaceColumns};
use crate::table::{Table, TableOptions, filter, kind::Kind, qualifiers, roles, time_columns, times::Scale};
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
    if table.stems.is_empty() || has_dates {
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
    let sites = Sites::of_columns(table, shape.id(), places, Namesakes::Wander, common.bbox, notes)?;
    Ok((sites, shape))
}

/// `known` lists some of the names, for the message if none is found.
pub(crate) fn shape_by_names(
    table: &mut Table,
    id: Option<usize>,
    names: &Names,
    known: Option<String>,
    options: &ReadingsOptions,
) -> Result<Shape> {
    let in_file_names = if id.is_none() { add_file_names(table, names)? } else { None };
    let table = &*table;
    let mut titles = table
        .columns_where(|column| table.header.get(column).is_some_and(|title| names.find(title).is_some()));
    // One title may match by chance, as with a sensor named `x`, so a column of names then goes first.
    let is_wide = titles.len() > 1
        || titles.len() == 1
            && (table.width == 2 || roles::id_matching(table, names, &[0, titles[0]]) == Ok(None));
    if is_wide && id.is_none() && options.value_column.is_none() {
        let time = time_columns::find(table, options.time_column.as_ref(), &titles)?;
        titles.retain(|column| !time.contains(column));
        return Ok(Shape::Wide { time, sensors: titles });
    }
    let no_match = || {
        let known = known.unwrap_or_default();
        let first: Vec<_> = table.cells(0).take(8).map(excerpt).collect();
        table.error(format!(
            "neither its header nor a column names the sensors, which are {known}; its first row is read as `{}`; \
             use the same names in both, or pick the positions' names with `--id-column`", first.join("`, `")
        ))
    };
    let find_id = |taken: &[usize]| {
        if let Some(id) = id {
            return Ok(id);
        }
        let matching = roles::id_matching(table, names, taken);
        // Whole values may equal some ids by chance.
        let is_sure = |column: usize| {
            roles::id_rank(table, column) > 0 || table.kind(column) == Kind::Text || !table.has_header
        };
        match in_file_names {
            Some(column) if !matches!(matching, Ok(Some(found)) if is_sure(found)) => Ok(column),
            _ => matching?.ok_or_else(no_match),
        }
    };
    Shape::with_id(table, options, find_id, id.into_iter().collect())
}

/// Adds a column of the sensors that the files are named after, if most are.
fn add_file_names(table: &mut Table, names: &Names) -> Result<Option<usize>> {
    const MARKS: [char; 4] = ['_', '-', '.', ' '];
    let stems = &table.stems;
    // A part that all names share, such as a year, names no sensor.
    let is_shared = |part: &str| stems.iter().all(|stem| stem.split(MARKS).any(|other| other == part));
    let name_in = |stem: &String| {
        let marks: Vec<_> = stem.match_indices(MARKS).map(|(at, _)| at).collect();
        let mut parts = Vec::new();
        for start in [0].into_iter().chain(marks.iter().map(|at| at + 1)) {
            let ends = marks.iter().copied().chain([stem.len()]).filter(|&end| end > start);
            parts.extend(ends.take(8).map(|end| &stem[start..end]));
        }
        // As in `mote12`.
        parts.extend(stem.split(MARKS).map(|part| part.trim_start_matches(char::is_alphabetic)));
        parts.retain(|part| !part.is_empty() && names.find(part).is_some() && !is_shared(part));
        let longest = parts.iter().copied().max_by_key(|part| part.len())?;
        parts.iter().all(|part| longest.contains(part)).then(|| longest.to_string())
    };
    let found: Vec<_> = stems.iter().map(name_in).collect();
    if 2 * found.iter().flatten().count() <= found.len() {
        return Ok(None);
    }
    let texts: Vec<_> =
        found.into_iter().zip(stems).map(|(name, stem)| name.unwrap_or(stem.clone())).collect();
    table.add_file_column("file name", &texts).map(Some)
}
