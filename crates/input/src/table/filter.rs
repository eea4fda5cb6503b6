//! Keeps the rows that `--only` asks for, and refuses a table that mixes quantities.

use super::{Table, kind::Kind, number::Number};
use crate::error::{Error, Result};
use crate::notes::{list, note_count};
use crate::units::Column;
use std::collections::{BTreeMap, BTreeSet};

/// Titles of columns that say what a row measures.
pub(crate) const QUANTITY: &[&str] =
    &["parameter", "variable", "pollutant", "element", "metric", "datatype", "unit", "units"];
/// Titles that mean the same if the column varies within one sensor's rows.
const PERHAPS_QUANTITY: &[&str] = &[
    "field",
    "measurement",
    "quantity",
    "valuetype",
    "parametername",
    "parametercode",
    "variablename",
    "unitsofmeasure",
    "unitofmeasurement",
    "phenomenon",
    "observedproperty",
    "measurand",
    "analyte",
    "species",
    "topic",
];

/// Keeps the rows that have, in each column of the `COLUMN=TEXT` conditions, one of its texts.
pub(crate) fn keep_only(table: &mut Table, conditions: &[String], notes: &mut Vec<String>) -> Result<()> {
    let wanted = by_column(table, conditions)?;
    let rows = table.rows().len();
    for (&column, texts) in &wanted {
        let keep: Vec<_> =
            table.column(column).map(|cell| texts.iter().any(|text| is_same(text, cell))).collect();
        if !keep.contains(&true) {
            let found = list(texts_in(table, column), 12).unwrap_or_default();
            return Err(table.error(format!("`--only` leaves no row; {} holds {found}", table.label(column))));
        }
        table.retain(keep);
    }
    note_count(notes, format!("{}: rows left out by `--only`", table.name), rows - table.rows().len());
    Ok(())
}

pub(crate) fn is_same(text: &str, cell: &str) -> bool {
    text.eq_ignore_ascii_case(cell)
        || Number::small(text)
            .is_some_and(|number| number.abs() < 1e15 && Number::small(cell) == Some(number))
}

/// Refuses to average, say, ozone with smoke. The columns that are `used` may have any title.
pub(crate) fn check_one_quantity(
    table: &Table,
    used: &[usize],
    id: Option<usize>,
    conditions: &[String],
) -> Result<()> {
    let wanted = by_column(table, conditions)?;
    let varies_for_a_sensor = |column: usize| {
        let mut first_of = BTreeMap::new();
        table.rows().any(|row| {
            let text = table.cell(row, column);
            !text.is_empty() && *first_of.entry(id.map(|id| table.cell(row, id))).or_insert(text) != text
        })
    };
    for column in table.columns_besides(used) {
        let is_quantity = table.is_titled(column, QUANTITY)
            || table.is_titled(column, PERHAPS_QUANTITY)
                && !is_measured(table, column)
                && varies_for_a_sensor(column);
        if !is_quantity || wanted.contains_key(&column) {
            continue;
        }
        let texts = texts_in(table, column);
        if let Some(first) = texts.first().filter(|_| texts.len() > 1) {
            let title = &table.header[column];
            let found = list(&texts, 12).unwrap_or_default();
            return Err(table.error(format!(
                "`{title}` shows several quantities: {found}; pick with `--only '{title}={first}'`"
            )));
        }
    }
    Ok(())
}

/// A title such as `measurement` may also stand over numbers.
fn is_measured(table: &Table, column: usize) -> bool {
    table.kind(column) == Kind::Number && !table.mentions(column, &["code"])
}

/// The conditions that name a column of this table, and the others.
pub(crate) fn split_by_table(table: &Table, conditions: &[String]) -> (Vec<String>, Vec<String>) {
    conditions
        .iter()
        .cloned()
        .partition(|condition| by_column(table, std::slice::from_ref(condition)).is_ok())
}

pub(crate) fn columns_of(table: &Table, conditions: &[String]) -> Result<Vec<usize>> {
    Ok(by_column(table, conditions)?.into_keys().collect())
}

fn by_column<'a>(table: &Table, conditions: &'a [String]) -> Result<BTreeMap<usize, Vec<&'a str>>> {
    let mut wanted = BTreeMap::<_, Vec<_>>::new();
    for condition in conditions {
        let (name, text) = parse(condition)?;
        wanted.entry(table.named(&Column(name.into()), "--only")?).or_default().push(text);
    }
    Ok(wanted)
}

/// A condition's column and text.
pub(crate) fn parse(condition: &str) -> Result<(&str, &str)> {
    let (name, text) = condition.split_once('=').ok_or_else(|| {
        Error::new(format!(
            "`--only {condition}` has no `=`; give a column and its text, as in parameter=pm25"
        ))
    })?;
    Ok((name.trim(), text.trim()))
}

fn texts_in(table: &Table, column: usize) -> BTreeSet<&str> {
    table.column(column).filter(|cell| !cell.is_empty()).collect()
}
