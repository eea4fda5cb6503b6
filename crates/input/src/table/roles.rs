//! Infers which columns hold names and values. Where two could, it stops and names them.

use super::titles::{ID, LATITUDE, LONGITUDE, SENSOR, TIME, VALUE};
use super::{Table, kind::Kind, number};
use crate::error::Result;
use crate::names::Names;

use rustc_hash::FxHashSet;

/// How surely a title says that its column names sensors; 0 if it does not.
pub(crate) fn id_rank(table: &Table, column: usize) -> u8 {
    let words = table.words(column);
    let whole = words.concat();
    let ends_with = |ends: &[&str]| words.last().is_some_and(|last| ends.contains(&last.as_str()));
    let sensor_then = |ends: &[&str]| {
        SENSOR.iter().filter_map(|noun| whole.strip_prefix(noun)).any(|end| ends.contains(&end))
    };
    let of_sensor = table.mentions(column, SENSOR);
    let ranks = [
        SENSOR.iter().any(|noun| whole.starts_with(noun)) && whole.ends_with("id")
            || of_sensor && table.mentions(column, &["id"]),
        whole == "sensor",
        whole == "id",
        sensor_then(&[""]) || sensor_then(ID),
        ends_with(&["id"]),
        sensor_then(&["name"]) || of_sensor && ends_with(&["name"]),
        whole == "name" || whole == "code",
    ];
    ranks.iter().position(|&holds| holds).map_or(0, |place| (ranks.len() - place) as u8)
}

/// The columns with the highest score, unless that is the default.
fn best_by<Score: Ord + Default>(columns: Vec<usize>, score: impl Fn(usize) -> Score) -> Vec<usize> {
    let scores: Vec<_> = columns.iter().map(|&column| score(column)).collect();
    let best = scores.iter().max().filter(|&best| *best != Score::default());
    columns.iter().zip(&scores).filter(|&(_, score)| Some(score) == best).map(|(&column, _)| column).collect()
}

fn distinct(table: &Table, column: usize) -> FxHashSet<&str> {
    table.column(column).collect()
}

/// The names in a table of positions: by title, or else the first other column.
pub(crate) fn id_beside_places(table: &Table, places: &[usize]) -> Result<Option<usize>> {
    let others = table.columns_besides(places);
    let titled = table.at_most_one(
        best_by(others.clone(), |column| id_rank(table, column)),
        "the names",
        "--id-column",
    )?;
    let could_name = |&column: &usize| column == 0 || table.kind(column) == Kind::Text;
    Ok(titled.or(others.into_iter().find(could_name)))
}

/// The column of a table of positions that `readings` call sensors by, if the titles point to another.
pub(crate) fn id_used_by(readings: &Table, positions: &Table) -> Option<usize> {
    let could_name = |table: &Table| {
        table.columns_where(|column| id_rank(table, column) > 0 || table.kind(column) == Kind::Text)
    };
    let cells = could_name(readings).into_iter().flat_map(|column| distinct(readings, column));
    let titles = readings.header.iter().map(String::as_str);
    let used = Names::given(cells.chain(titles).filter(|name| !name.is_empty()).map(|name| (name.into(), 0)));
    let matches =
        |column| distinct(positions, column).iter().filter(|name| used.find(name).is_some()).count();
    let by_title = best_by(could_name(positions), |column| id_rank(positions, column));
    if matches!(by_title[..], [column] if matches(column) > 0) {
        return None;
    }
    let by_use = best_by(could_name(positions), |column| (matches(column), id_rank(positions, column)));
    // One shared word, such as a state's name, is chance.
    by_use.first().copied().filter(|&column| matches(column) > 1)
}

/// The names in readings that carry their own positions.
pub(crate) fn id_among_readings(table: &Table, taken: &[usize]) -> Result<usize> {
    let mut others = table.columns_besides(taken);
    // A column that differs in every row numbers the rows, unless each sensor has only one.
    let repeating: Vec<_> =
        others.iter().copied().filter(|&column| distinct(table, column).len() < table.rows().len()).collect();
    if repeating.iter().any(|&column| id_rank(table, column) > 0) {
        others = repeating;
    }
    let mut found = best_by(others.clone(), |column| id_rank(table, column));
    if found.is_empty() {
        found = best_by(others, |column| table.kind(column) == Kind::Text);
    }
    table
        .at_most_one(found, "the names", "--id-column")?
        .or(table.file_column)
        .ok_or_else(|| table.lacks("the sensors' names", "--id-column"))
}

/// The column whose cells are the names of known sensors.
pub(crate) fn id_matching(table: &Table, names: &Names, taken: &[usize]) -> Result<Option<usize>> {
    let others = table.columns_besides(taken);
    let found = best_by(others, |column| {
        let cells = distinct(table, column);
        let known = cells.iter().filter(|name| names.find(name).is_some()).count();
        let rank = id_rank(table, column);
        // Whole values may equal some ids by chance, so a title counts for more, and no title asks for most.
        let is_usual_place = !table.has_header && column == 1;
        if known == 0 || (rank == 0 && 2 * known < cells.len()) {
            (false, 0, 0)
        } else {
            (rank > 0 || is_usual_place, known, rank)
        }
    });
    table.at_most_one(found, "the names", "--readings-id-column")
}

/// Whether a column holds words such as `on` and `off` in place of numbers.
pub(crate) fn holds_switch_words(table: &Table, column: usize) -> bool {
    table.kind(column) == Kind::Text
        && table.column(column).any(|cell| number::of_switch_word(cell).is_some())
}

fn is_bound(cell: &str) -> bool {
    cell.strip_prefix(['<', '>'])
        .is_some_and(|rest| number::Number::parse(rest.trim_start_matches(['=', ' '])).is_some())
}

/// The values in a long table.
pub(crate) fn value(table: &Table, taken: &[usize]) -> Result<usize> {
    let is_other = |column| {
        let is_row_number = table.has_header && table.words(column).is_empty();
        let others = [TIME, LATITUDE, LONGITUDE, &["index", "row", "x", "y", "elevation", "altitude"]];
        is_row_number
            || id_rank(table, column) > 0
            || others.iter().any(|titles| table.is_titled(column, titles))
    };
    let free = table.columns_besides(taken);
    let mut found = free.clone();
    // A lone column is the values even if they are unreadable, which then gets the better message.
    if free.len() > 1 {
        found = best_by(free, |column| match table.kind(column) {
            _ if table.is_titled(column, VALUE) => 3,
            Kind::Number if !is_other(column) => 2,
            // Such as `<0.5`, which must not lose to a column of something else.
            Kind::Text if table.column(column).any(is_bound) => 2,
            _ => u8::from(holds_switch_words(table, column)),
        });
    }
    table
        .at_most_one(found, "the values", "--value-column")?
        .ok_or_else(|| table.lacks("the values", "--value-column"))
}
