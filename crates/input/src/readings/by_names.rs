//! Finds a table's shape by where the names of known sensors stand: in its header, a column or its files' names.

use super::{options::ReadingsOptions, shape::Shape};
use crate::error::Result;
use crate::names::Names;
use crate::notes::excerpt;
use crate::table::{Table, kind::Kind, roles, time_columns};

/// `known` lists some of the names, for the message if none is found.
pub(crate) fn shape_by_names(
    table: &mut Table,
    id: Option<usize>,
    names: &Names,
    known: Option<String>,
    options: &ReadingsOptions,
) -> Result<Shape> {
    // Several files may well be one for each station. A single one is, only if nothing else names sensors.
    let has_one_name = table.stems.iter().all(|stem| *stem == table.stems[0]);
    if has_one_name {
        let shape = shape_with(table, id, None, names, known.clone(), options);
        let has_names =
            id.is_some() || !table.columns_where(|column| roles::id_rank(table, column) > 0).is_empty();
        if shape.is_ok() || has_names {
            return shape;
        }
    }
    let in_file_names = if id.is_none() { add_file_names(table, names, has_one_name)? } else { None };
    shape_with(table, id, in_file_names, names, known, options)
}

/// `in_file_names` is the column of the sensors that the files are named after.
fn shape_with(
    table: &Table,
    id: Option<usize>,
    in_file_names: Option<usize>,
    names: &Names,
    known: Option<String>,
    options: &ReadingsOptions,
) -> Result<Shape> {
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
             use the same names in both, pick the positions' names with `--id-column`, or name a file of one \
             station after its sensor", first.join("`, `")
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
fn add_file_names(table: &mut Table, names: &Names, has_one_name: bool) -> Result<Option<usize>> {
    const MARKS: [char; 4] = ['_', '-', '.', ' '];
    let stems = &table.stems;
    // A part that all names share, such as a year, names no sensor.
    let is_shared =
        |part: &str| !has_one_name && stems.iter().all(|stem| stem.split(MARKS).any(|other| other == part));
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
