//! Gives each name its place, and settles names that have several.

use super::places::PlaceColumns;
use crate::error::Result;
use crate::notes::note_items;
use crate::plane::{Bounds, sweep_order};
use crate::projection::ground_distance;
use crate::table::{Table, number};
use bettinet_topology::distance;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// The metres by which one sensor's position may wander: at least a GPS fix's error, and at most that of
/// degrees with two decimals.
const WANDER: [f64; 2] = [100.0, 2000.0];
/// A name in more places than this is a sensor that moves.
const MOST_PLACES: usize = 20;

/// What it means when one name has several positions.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Namesakes {
    /// They are different sensors; no readings need to tell them apart.
    Differ,
    /// Readings could belong to either.
    Refused,
    /// Each reading repeats the position. Near ones are one sensor, and far ones are several.
    Wander,
}

pub(super) struct Site {
    pub name: String,
    pub place: [f64; 2],
    /// Its readings, if its name alone does not tell them from another site's.
    pub rows: Vec<usize>,
}

/// The rows that give one name one position.
struct Spot {
    place: [f64; 2],
    rows: Vec<usize>,
}

/// The sites, in the order of their names.
pub(super) fn gather(
    table: &Table,
    id: Option<usize>,
    places: &PlaceColumns,
    namesakes: Namesakes,
    notes: &mut Vec<String>,
) -> Result<Vec<Site>> {
    let spots_of = spots_by_name(table, id, places, namesakes)?;
    let apart = if places.on_earth { ground_distance } else { distance };
    let all: Vec<_> = spots_of.values().flatten().map(|spot| spot.place).collect();
    let Bounds { low, high } = Bounds::of(&all);
    let half_spacing = apart(low, high) / (spots_of.len() as f64).sqrt() / 2.0;
    let reach = if places.on_earth { half_spacing.clamp(WANDER[0], WANDER[1]) } else { half_spacing };
    // 0° N, 0° E stands for a lost fix.
    let is_near = |centre, place| apart(centre, place) <= reach || places.on_earth && place == [0.0; 2];

    let mut taken: BTreeSet<_> = spots_of.keys().map(|name| name.to_string()).collect();
    let mut sites = Vec::new();
    let mut unplaced = Vec::new();
    let mut wandering = Vec::new();
    let mut split = Vec::new();
    for (name, mut spots) in spots_of {
        if spots.is_empty() {
            unplaced.extend((!number::is_missing(name)).then_some(name));
            continue;
        }
        if let (Namesakes::Refused, Some(id), [one, other, ..]) = (namesakes, id, &spots[..]) {
            let problem = format!(
                "has another position at {}; keep one, or pick another `--id-column`, which may be `A+B`",
                table.place(one.rows[0])
            );
            return Err(table.cell_error(other.rows[0], id, problem));
        }
        if let (Namesakes::Wander, Some(id), 2..) = (namesakes, id, spots.len()) {
            let row = spots[0].rows[0];
            let before = spots.len();
            let moves = || {
                table.cell_error(row, id, format!("has over {MOST_PLACES} places far apart, and sensors must stand still; pick another `--id-column`, or fix the positions with `--sensors`"))
            };
            spots = merge_near(spots, is_near).ok_or_else(moves)?;
            wandering.extend((spots.len() < before).then_some(name));
        }
        split.extend((spots.len() > 1 && id.is_some()).then_some(name));
        let needs_rows = spots.len() > 1 && namesakes == Namesakes::Wander;
        let numbered = (2..).map(|count| format!("{name} ({count})")).filter(|new| taken.insert(new.clone()));
        for (spot, name) in spots.into_iter().zip(std::iter::once(name.to_string()).chain(numbered)) {
            sites.push(Site {
                name,
                place: spot.place,
                rows: if needs_rows { spot.rows } else { Vec::new() },
            });
        }
    }
    let file = &table.name;
    note_items(
        notes,
        format!("{file}: names with several positions close together, placed at their most frequent"),
        wandering,
    );
    note_items(notes, format!("{file}: names with several positions, numbered as separate sensors"), split);
    note_items(notes, format!("{file}: sensors left out for lack of a position"), unplaced);
    Ok(sites)
}

/// Each name's spots, in sweep order.
fn spots_by_name<'a>(
    table: &'a Table,
    id: Option<usize>,
    places: &PlaceColumns,
    namesakes: Namesakes,
) -> Result<BTreeMap<&'a str, Vec<Spot>>> {
    let mut rows_of = BTreeMap::<&str, Vec<([f64; 2], usize)>>::new();
    for row in table.rows() {
        let name = id.map_or("", |id| table.cell(row, id));
        let place = places.read(table, row)?;
        if let Some(id) = id
            && name.is_empty()
            && place.is_some()
            && namesakes != Namesakes::Differ
        {
            return Err(table.cell_error(
                row,
                id,
                "is no name; name the sensor, or pick another `--id-column`",
            ));
        }
        let rows = rows_of.entry(if name.is_empty() { "unnamed" } else { name }).or_default();
        rows.extend(place.map(|place| (place, row)));
    }
    let mut spots_of = BTreeMap::new();
    for (name, mut rows) in rows_of {
        rows.sort_by(|a, b| sweep_order(&a.0, &b.0));
        let spot = |same: &[([f64; 2], usize)]| Spot {
            place: same[0].0,
            rows: same.iter().map(|&(_, row)| row).collect(),
        };
        spots_of.insert(name, rows.chunk_by(|a, b| a.0 == b.0).map(spot).collect());
    }
    Ok(spots_of)
}

/// Joins each spot to the most frequent one near it. `None` if too many are left.
fn merge_near(mut spots: Vec<Spot>, is_near: impl Fn([f64; 2], [f64; 2]) -> bool) -> Option<Vec<Spot>> {
    spots.reverse();
    spots.sort_by_key(|spot| Reverse(spot.rows.len()));
    let mut centres: Vec<Spot> = Vec::new();
    for spot in spots {
        match centres.iter_mut().find(|centre| is_near(centre.place, spot.place)) {
            Some(centre) => centre.rows.extend(spot.rows),
            None => centres.push(spot),
        }
        if centres.len() > MOST_PLACES {
            return None;
        }
    }
    Some(centres)
}
