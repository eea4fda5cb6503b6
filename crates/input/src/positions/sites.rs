//! Takes sensors from a table of named positions.

use super::{options::PositionOptions, places::PlaceColumns};
use crate::error::Result;
use crate::limits;
use crate::names::Names;
use crate::notes::note_items;
use crate::plane::sweep_order;
use crate::projection::Projection;
use crate::table::{Table, number, roles};
use std::collections::{BTreeMap, BTreeSet};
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
    /// Set when the sensors are placed on Earth.
    pub projection: Option<Projection>,
}

/// What it means when one name has several positions.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Namesakes {
    /// They are different sensors; no readings need to tell them apart.
    Differ,
    /// Readings could belong to either.
    Refused,
    /// Each reading repeats the position, which may wander.
    Wander,
}

struct Site {
    name: String,
    place: [f64; 2],
}

impl Sites {
    /// From a file of positions, with no readings to match.
    pub fn read(path: &Path, options: &PositionOptions, notes: &mut Vec<String>) -> Result<Self> {
        Self::of_table(&Table::read(path, options.decimal, notes)?, options, None, notes)
    }

    pub(crate) fn of_table(
        table: &Table,
        options: &PositionOptions,
        readings: Option<&Table>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let places =
            PlaceColumns::find(table, options)?.map_or_else(|| PlaceColumns::by_order(table, options), Ok)?;
        let id = match &options.id_column {
            Some(name) => Some(table.named(name, "--id-column")?),
            None => match readings.and_then(|readings| roles::id_used_by(readings, table)) {
                None => roles::id_beside_places(table, &places.columns)?,
                used => used,
            },
        };
        let namesakes = if readings.is_some() { Namesakes::Refused } else { Namesakes::Differ };
        if id.is_none() && readings.is_some() {
            return Err(table.lacks("the sensors' names", "--id-column"));
        }
        Self::of_columns(table, id, places, namesakes, notes)
    }

    pub(crate) fn of_columns(
        table: &Table,
        id: Option<usize>,
        places: PlaceColumns,
        namesakes: Namesakes,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let naming =
            id.map_or("sensors are named by number".into(), |id| format!("names from {}", table.label(id)));
        notes.push(format!("{}: {naming}, {}", table.name, places.describe(table)));
        let sites = gather(table, id, places, namesakes, notes)?;
        if sites.is_empty() {
            return Err(table.error("no row has a position; list at least one sensor"));
        }
        limits::check(sites.len() as f64, limits::SENSORS, "sensors", "keep a part of them")
            .map_err(|error| table.error(error))?;
        let mut sites =
            Self::numbered(&table.name, sites, places.on_earth, notes).map_err(|error| table.error(error))?;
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

        let aliases = (0..)
            .zip(&groups)
            .flat_map(|(id, group)| group.iter().map(move |(_, site)| (site.name.clone(), id)));
        Ok(Self {
            file: file.into(),
            names: groups.iter().map(|group| group[0].1.name.clone()).collect(),
            positions: groups.iter().map(|group| group[0].0).collect(),
            coordinates: groups.iter().filter(|_| on_earth).map(|group| group[0].1.place).collect(),
            lookup: Names::given(aliases),
            projection,
        })
    }
}

/// One site for each name, in the order of the names.
fn gather(
    table: &Table,
    id: Option<usize>,
    places: PlaceColumns,
    namesakes: Namesakes,
    notes: &mut Vec<String>,
) -> Result<Vec<Site>> {
    let mut rows_of = BTreeMap::<&str, Vec<([f64; 2], usize)>>::new();
    for row in table.rows() {
        let name = id.map_or("", |id| table.cell(row, id));
        let place = places.read(table, row)?;
        match id {
            Some(id) if name.is_empty() && place.is_some() && namesakes != Namesakes::Differ => {
                return Err(table.cell_error(
                    row,
                    id,
                    "is no name; name the sensor, or pick another `--id-column`",
                ));
            }
            _ => rows_of
                .entry(if name.is_empty() { "unnamed" } else { name })
                .or_default()
                .extend(place.map(|place| (place, row))),
        }
    }
    let mut taken: BTreeSet<_> = rows_of.keys().map(|name| name.to_string()).collect();
    let mut sites = Vec::new();
    let mut unplaced = Vec::new();
    let mut repeated = Vec::new();
    for (name, mut rows) in rows_of {
        rows.sort_by(|a, b| sweep_order(&a.0, &b.0));
        let spots: Vec<_> = rows.chunk_by(|a, b| a.0 == b.0).collect();
        let Some(usual) = spots.iter().max_by_key(|rows| rows.len()) else {
            unplaced.extend((!number::is_missing(name)).then_some(name));
            continue;
        };
        repeated.extend((spots.len() > 1 && id.is_some()).then_some(name));
        match (namesakes, id, &spots[..]) {
            (Namesakes::Differ, ..) => {
                let numbered =
                    (2..).map(|count| format!("{name} ({count})")).filter(|new| taken.insert(new.clone()));
                let names = std::iter::once(name.to_string()).chain(numbered);
                sites.extend(spots.iter().zip(names).map(|(rows, name)| Site { name, place: rows[0].0 }));
            }
            (Namesakes::Refused, Some(id), [one, other, ..]) => {
                let problem = format!(
                    "has another position on line {}; keep one, or pick another `--id-column`",
                    table.line(one[0].1)
                );
                return Err(table.cell_error(other[0].1, id, problem));
            }
            _ => sites.push(Site { name: name.into(), place: usual[0].0 }),
        }
    }
    let rule = if namesakes == Namesakes::Differ {
        "numbered as separate sensors"
    } else {
        "placed at their most frequent"
    };
    note_items(notes, format!("{}: names with several positions, {rule}", table.name), repeated);
    note_items(notes, format!("{}: sensors left out for lack of a position", table.name), unplaced);
    Ok(sites)
}
