//! Takes sensors from a table of named positions.

use super::namesakes::{self, Namesakes, Site};
use super::{degrees, options::PositionOptions, places::PlaceColumns};
use crate::error::{Error, Result};
use crate::names::Names;
use crate::notes::{note_count, note_items};
use crate::options::CommonOptions;
use crate::plane::{Bounds, sweep_order};
use crate::projection::Projection;
use crate::table::{Table, filter, roles};
use crate::{bbox, limits};
use bettinet_topology::SensorId;
use rustc_hash::FxHashMap;
use std::path::Path;

/// Sensors with names and places, in the order of their ids.
pub struct Sites {
    /// The file, as messages name it.
    pub file: String,
    /// Empty if the file names no sensor.
    pub names: Vec<String>,
    /// On a plane: as written, or in metres if the file has degrees.
    pub positions: Vec<[f64; 2]>,
    /// Longitude and latitude; empty if the file is planar.
    pub coordinates: Vec<[f64; 2]>,
    pub(crate) lookup: Names,
    /// For the rows of a name that stands for several sensors: which, or `None` if it was cropped.
    pub(crate) by_row: FxHashMap<usize, Option<SensorId>>,
    /// Set when the sensors are placed on Earth.
    pub projection: Option<Projection>,
}

impl Sites {
    /// From a file of positions, with no readings to match.
    pub fn read(
        path: &Path,
        options: &PositionOptions,
        common: &CommonOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let mut table = Table::read_list(path, &options.of_list(), notes)?;
        filter::keep_only(&mut table, &common.only, notes)?;
        Self::of_table(&mut table, options, common.bbox, None, notes)
    }

    pub(crate) fn of_table(
        table: &mut Table,
        options: &PositionOptions,
        bbox: Option<[f64; 4]>,
        readings: Option<&Table>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let namesakes = if readings.is_some() { Namesakes::Refused } else { Namesakes::Differ };
        Self::of_list(table, options, bbox, readings, namesakes, notes)
    }

    /// For readings that have yet to come, and will call each sensor by its name.
    pub(crate) fn of_named(
        table: &mut Table,
        options: &PositionOptions,
        bbox: Option<[f64; 4]>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        Self::of_list(table, options, bbox, None, Namesakes::Refused, notes)
    }

    fn of_list(
        table: &mut Table,
        options: &PositionOptions,
        bbox: Option<[f64; 4]>,
        readings: Option<&Table>,
        namesakes: Namesakes,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        table.split_points()?;
        let places =
            PlaceColumns::find(table, options)?.map_or_else(|| PlaceColumns::by_order(table, options), Ok)?;
        let id = match &options.id_column {
            Some(name) => Some(table.named_id(name, "--id-column")?),
            None => match readings.and_then(|readings| roles::id_used_by(readings, table)) {
                None => roles::id_beside_places(table, &places.used())?,
                used => used,
            },
        };
        if id.is_none() && namesakes == Namesakes::Refused {
            return Err(table.lacks("the sensors' names", "--id-column"));
        }
        if places.on_earth {
            degrees::check_no_minutes_are_left(table, places.columns, &places.used())?;
        }
        check_heights(table, &places, notes)?;
        Self::of_columns(table, id, &places, namesakes, bbox, notes)
    }

    pub(crate) fn of_columns(
        table: &Table,
        id: Option<usize>,
        places: &PlaceColumns,
        namesakes: Namesakes,
        bbox: Option<[f64; 4]>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        id.map(|id| table.check_stored(id)).transpose()?;
        let naming =
            id.map_or("sensors are named by number".into(), |id| format!("names from {}", table.label(id)));
        notes.push(format!("{}: {naming}, {}", table.name, places.describe(table)));

        let mut sites = namesakes::gather(table, id, places, namesakes, notes)?;
        if sites.is_empty() {
            return Err(table.error("no row has a position; list at least one sensor"));
        }
        let split_rows: Vec<_> = sites.iter().flat_map(|site| site.rows.iter().copied()).collect();
        if let Some(bbox) = bbox {
            crop(&mut sites, bbox, places.on_earth, notes).map_err(|error| table.error(error))?;
        }
        limits::check(sites.len() as f64, limits::SENSORS, "sensors", "keep a part of them")
            .map_err(|error| table.error(error))?;
        let mut sites =
            Self::numbered(&table.name, sites, places.on_earth, notes).map_err(|error| table.error(error))?;
        for row in split_rows {
            sites.by_row.entry(row).or_insert(None);
        }
        if id.is_none() {
            sites.names.clear();
        }
        Ok(sites)
    }

    /// Numbers the sensors by position, so that the order of the rows cannot matter.
    fn numbered(file: &str, sites: Vec<Site>, on_earth: bool, notes: &mut Vec<String>) -> Result<Self> {
        let places: Vec<_> = sites.iter().map(|site| site.place).collect();
        let projection = on_earth.then(|| Projection::about(&places, notes)).transpose()?;
        let at_zero = sites.iter().filter(|site| on_earth && site.place == [0.0; 2]);
        note_items(
            notes,
            "sensors at 0° N, 0° E, which often stands for an unknown place",
            at_zero.map(|site| &site.name),
        );
        let flatten = |place| projection.map_or(place, |projection| projection.flatten(place));
        let mut placed: Vec<_> = sites.iter().map(|site| (flatten(site.place), site)).collect();
        placed.sort_by(|a, b| sweep_order(&a.0, &b.0));
        let groups: Vec<_> = placed.chunk_by(|a, b| a.0 == b.0).collect();
        let shared = groups.iter().filter(|group| group.len() > 1);
        let shared = shared
            .map(|group| group.iter().map(|(_, site)| site.name.as_str()).collect::<Vec<_>>().join(" = "));
        note_items(notes, "sensors at one position, each group made one sensor with the first name", shared);

        let mut by_row = FxHashMap::default();
        for (id, group) in (0..).zip(&groups) {
            by_row.extend(group.iter().flat_map(|(_, site)| &site.rows).map(|&row| (row, Some(id))));
        }
        let aliases = (0..)
            .zip(&groups)
            .flat_map(|(id, group)| group.iter().map(move |(_, site)| (site.name.clone(), id)));
        Ok(Self {
            file: file.into(),
            names: groups.iter().map(|group| group[0].1.name.clone()).collect(),
            positions: groups.iter().map(|group| group[0].0).collect(),
            coordinates: groups.iter().filter(|_| on_earth).map(|group| group[0].1.place).collect(),
            lookup: Names::given(aliases),
            by_row,
            projection,
        })
    }
}

fn crop(sites: &mut Vec<Site>, bbox: [f64; 4], on_earth: bool, notes: &mut Vec<String>) -> Result<()> {
    if on_earth {
        bbox::check_degrees(bbox)?;
    }
    let places: Vec<_> = sites.iter().map(|site| site.place).collect();
    sites.retain(|site| bbox::contains(bbox, site.place));
    if sites.is_empty() {
        let Bounds { low: [west, south], high: [east, north] } = Bounds::of(&places);
        return Err(Error::new(format!(
            "no sensor lies in `--bbox`; they lie within {west},{south},{east},{north}"
        )));
    }
    note_count(notes, "sensors left out by `--bbox`", places.len() - sites.len());
    Ok(())
}

/// The mesh is flat, so sensors on several floors must not become one.
fn check_heights(table: &Table, places: &PlaceColumns, notes: &mut Vec<String>) -> Result<()> {
    let is_height = |column| table.is_titled(column, &["z", "zm", "posz", "zlocation", "floor", "storey"]);
    let Some(column) = table.columns_besides(&places.used()).into_iter().find(|&column| is_height(column))
    else {
        return Ok(());
    };
    let height = |row: usize| table.cell(row, column);

    if table.rows().all(|row| height(row) == height(0)) {
        return Ok(());
    }
    let mut first_at = FxHashMap::default();
    for row in table.rows() {
        let Some(place) = places.read(table, row)? else { continue };
        let first = *first_at.entry(place.map(f64::to_bits)).or_insert(row);
        if height(first) != height(row) {
            let problem = format!(
                "puts a sensor above or below that of {}, and the mesh is flat; keep one level with `--only '{}={}'`",
                table.place(first),
                table.reference(column),
                height(first)
            );
            return Err(table.cell_error(row, column, problem));
        }
    }
    notes.push(format!(
        "{}: the heights in {} are not used, since the mesh is flat",
        table.name,
        table.label(column)
    ));
    Ok(())
}
