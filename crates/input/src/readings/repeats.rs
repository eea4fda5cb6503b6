//! Stops before rows are averaged that are not repeats of one reading.

use super::bursts;
use super::observations::Observations;
use super::options::ReadingsOptions;
use super::shape::Shape;
use crate::error::{Error, Result};
use crate::notes::some_of;
use crate::options::CommonOptions;
use crate::table::calendar::{self, DAY};
use crate::table::number::Number;
use crate::table::times::Scale;
use crate::table::{Table, filter, kind::Kind, roles, titles};
use crate::units::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// Titles of columns that number the instruments at one site, as the EPA's `POC` does.
const REPLICATE: &[&str] = &["poc", "replicate", "rep", "duplicate", "dup", "repeat"];
/// In a longer table, a column that never repeats itself numbers the rows.
const FEW_ROWS: usize = 24;

/// Rows that give one sensor different values at one time.
struct Conflict {
    time: f64,
    rows: Vec<usize>,
}

/// `rows` holds the row of each observation.
pub(super) fn check(
    table: &Table,
    shape: &Shape,
    observations: &Observations,
    rows: &[u32],
    options: &ReadingsOptions,
    common: &CommonOptions,
    notes: &mut Vec<String>,
) -> Result<()> {
    let mut replicates = table.columns_where(|column| table.is_titled(column, REPLICATE));
    replicates.extend(filter::columns_of(table, &common.only)?);
    for name in &options.merge_over {
        replicates.push(table.named(name, "--merge-over")?);
    }
    // Two sensors at one position are repeats of each other too.
    replicates.extend(shape.id());
    let mut unused = table.columns_besides(&[shape.columns(), replicates.clone()].concat());
    bursts::check(table, observations, rows, &unused)?;
    unused.extend(table.file_column);
    let conflicts = find_conflicts(table, observations, rows, &replicates);
    if conflicts.is_empty() {
        return Ok(());
    }

    unused.retain(|&column| is_key(table, column, shape.id(), &conflicts));
    // Without a step, `--combine` can only be meant for repeats.
    let is_accepted = options.combine.is_some() && common.step.is_none();
    let is_named = |&column: &usize| table.kind(column) == Kind::Text || is_time_part(table, column);
    if let Some(column) = unused.iter().copied().find(is_named).or(unused.first().copied()) {
        if !is_accepted {
            return Err(told_apart(table, shape, column, &conflicts));
        }
        notes.push(format!("{}: `--combine` joins rows that differ in {}", table.name, table.label(column)));
    } else if let Some(row) = row_of_another_day(observations, rows, &conflicts).filter(|_| !is_accepted) {
        let problem = "comes back to an earlier time of day, as on another day; add a column of dates, or sort \
                       the rows by time if all are of one day";
        return Err(Error::at(table.place(row), problem));
    } else if let Some(conflict) = repeated_hour(observations, &conflicts) {
        let time = Scale::Local.labels(&[conflict.time]).concat();
        let problem = format!("{time} comes twice, as when daylight saving time ends");
        let has_long_step = matches!(common.step, Some(Span::Seconds(seconds)) if seconds > 3600.0);
        if options.combine.is_none() && !has_long_step {
            let advice = "give the times in UTC or with their zones, or add `--combine mean` to make the two hours one";
            return Err(Error::at(table.place(conflict.rows[1]), format!("{problem}; {advice}")));
        }
        notes.push(format!("{}: {problem}, and the two hours are made one", table.name));
    }
    Ok(())
}

fn find_conflicts(
    table: &Table,
    observations: &Observations,
    rows: &[u32],
    replicates: &[usize],
) -> Vec<Conflict> {
    let entries = &observations.entries;
    let entry = |at: &u32| entries[*at as usize];
    let row = |at: &u32| rows[*at as usize] as usize;
    let replicate =
        |at: &u32| replicates.iter().map(|&column| table.cell(row(at), column)).collect::<Vec<_>>();
    let mut order: Vec<_> = (0..entries.len() as u32).collect();
    order.sort_by(|a, b| entry(a).time.total_cmp(&entry(b).time).then(entry(a).sensor.cmp(&entry(b).sensor)));
    let mut conflicts = Vec::new();
    let is_same = |a: &u32, b: &u32| entry(a).time == entry(b).time && entry(a).sensor == entry(b).sensor;
    for repeats in order.chunk_by_mut(is_same).filter(|repeats| repeats.len() > 1) {
        repeats.sort_by_cached_key(replicate);
        for group in repeats.chunk_by(|a, b| replicate(a) == replicate(b)) {
            let mut rows: Vec<_> = group.iter().map(row).collect();
            rows.dedup();
            if rows.len() > 1 && group.iter().any(|at| entry(at).value != entry(&group[0]).value) {
                conflicts.push(Conflict { time: entry(&group[0]).time, rows });
            }
        }
    }
    // In a wide table, every sensor has the same rows.
    conflicts.dedup_by(|a, b| a.rows == b.rows);
    conflicts
}

fn is_time_part(table: &Table, column: usize) -> bool {
    matches!(table.kind(column), Kind::Date | Kind::Clock)
        || titles::TIME_PARTS.iter().any(|titles| table.is_titled(column, titles))
}

fn texts<'a>(table: &'a Table, column: usize, rows: &[usize]) -> FxHashSet<&'a str> {
    rows.iter().map(|&row| table.cell(row, column)).collect()
}

/// Whether a column says what a row is about, as opposed to numbering it or measuring something else.
fn is_key(table: &Table, column: usize, id: Option<usize>, conflicts: &[Conflict]) -> bool {
    if conflicts.iter().all(|conflict| texts(table, column, &conflict.rows).len() == 1) {
        return false;
    }
    if is_time_part(table, column) {
        return true;
    }
    let is_unique = table.column(column).collect::<FxHashSet<_>>().len() == table.rows().len();
    let is_titled_as_counter = roles::id_rank(table, column) > 0
        || table.is_titled(column, &["index", "row", "record", "seq"])
        || table.has_header && table.words(column).is_empty();
    if is_unique && (table.rows().len() > FEW_ROWS || is_titled_as_counter) {
        return false;
    }
    if table.kind(column) != Kind::Number {
        return true;
    }
    let all_rows: Vec<_> = conflicts.iter().flat_map(|conflict| conflict.rows.iter().copied()).collect();
    let numbers = texts(table, column, &all_rows);
    let is_whole = numbers.iter().all(|text| Number::small(text).is_none_or(|number| number.fract() == 0.0));
    if !is_whole && 2 * numbers.len() > all_rows.len() {
        return false;
    }
    // A depth or a code runs through most of its values at each time, which a second measurement does not.
    let name = |row: usize| id.map_or("", |id| table.cell(row, id));
    let mut values_of = FxHashMap::<_, FxHashSet<_>>::default();
    for row in table.rows() {
        values_of.entry(name(row)).or_default().insert(table.cell(row, column));
    }
    let runs_through = |conflict: &&Conflict| {
        let found = texts(table, column, &conflict.rows).len();
        found > 1 && 2 * found >= values_of[name(conflict.rows[0])].len()
    };
    let could_be_hour = !table.has_header && is_whole;
    could_be_hour || 4 * conflicts.iter().filter(runs_through).count() >= conflicts.len()
}

fn told_apart(table: &Table, shape: &Shape, column: usize, conflicts: &[Conflict]) -> Error {
    let differs = |conflict: &&Conflict| texts(table, column, &conflict.rows).len() > 1;
    let rows = &conflicts.iter().find(differs).unwrap_or(&conflicts[0]).rows;
    let first = table.cell(rows[0], column);
    let other = rows.iter().copied().find(|&row| table.cell(row, column) != first).unwrap_or(rows[1]);
    let mut found = Vec::from_iter(texts(table, column, rows));
    found.sort_unstable();
    let joined = |columns: &[usize]| {
        let parts: Vec<_> = columns.iter().chain([&column]).map(|&part| table.reference(part)).collect();
        parts.join("+")
    };
    let reference = table.reference(column);
    let mut ways = Vec::new();
    if !is_time_part(table, column) {
        ways.push(format!("keep one kind with `--only '{reference}={first}'`"));
    }
    if !shape.time().is_empty() && (is_time_part(table, column) || table.kind(column) == Kind::Number) {
        ways.push(format!("make it part of the time with `--time-column '{}'`", joined(shape.time())));
    }
    if let Some(id) = shape.id().filter(|_| !is_time_part(table, column)) {
        ways.push(format!("make it part of the name with `--id-column '{}'`", joined(&[id])));
    }
    ways.push(format!("add `--merge-over '{reference}'` if they are true repeats"));
    Error::at(
        table.place(other),
        format!(
            "has the sensor and time of {}, but differs in {} ({}); {}",
            table.place(rows[0]),
            table.label(column),
            some_of(found).unwrap_or_default(),
            ways.join(", or ")
        ),
    )
}

/// Where times have no dates: a row of a conflict that its sensor reaches only after other times.
fn row_of_another_day(observations: &Observations, rows: &[u32], conflicts: &[Conflict]) -> Option<usize> {
    if observations.scale != Scale::TimeOfDay {
        return None;
    }
    let later_rows: FxHashSet<usize> =
        conflicts.iter().flat_map(|conflict| &conflict.rows[1..]).copied().collect();
    let mut last_times = FxHashMap::default();
    for (entry, &row) in observations.entries.iter().zip(rows) {
        let last_time = last_times.insert(entry.sensor, entry.time);
        if later_rows.contains(&(row as usize)) && last_time.is_some_and(|time| time != entry.time) {
            return Some(row as usize);
        }
    }
    None
}

/// A conflict in the hour that local clocks repeat, if most are.
fn repeated_hour<'a>(observations: &Observations, conflicts: &'a [Conflict]) -> Option<&'a Conflict> {
    let has_clock =
        observations.scale == Scale::Local && observations.times.iter().any(|time| time % DAY != 0.0);
    let at_change: Vec<_> =
        conflicts.iter().filter(|conflict| calendar::may_be_clock_change(conflict.time)).collect();
    at_change.first().copied().filter(|_| has_clock && 2 * at_change.len() > conflicts.len())
}
