//! Picks one quantity out of a table that holds several.

use super::Table;
use crate::error::{Error, Result};
use crate::notes::{list, note_count};
use crate::units::Column;
use std::collections::{BTreeMap, BTreeSet};

/// Titles of columns that say what a row measures.
const QUANTITY: &[&str] =
    &["parameter", "variable", "pollutant", "element", "metric", "datatype", "unit", "units"];

/// Keeps the rows that have, in each column of the `COLUMN=TEXT` conditions, one of its texts.
pub(crate) fn keep_only(table: &mut Table, conditions: &[String], notes: &mut Vec<String>) -> Result<()> {
    let wanted = by_column(table, conditions)?;
    let rows = table.rows().len();
    for (&column, texts) in &wanted {
        let keep: Vec<_> = table
            .column(column)
            .map(|cell| texts.iter().any(|text| text.eq_ignore_ascii_case(cell)))
            .collect();
        if !keep.contains(&true) {
            let found = list(texts_in(table, column), 12).unwrap_or_default();
            return Err(table.error(format!("`--only` leaves no row; {} holds {found}", table.label(column))));
        }
        table.retain(keep);
    }
    note_count(notes, format!("{}: rows left out by `--only`", table.name), rows - table.rows().len());
    Ok(())
}

/// Refuses to average, say, ozone with smoke. The column of names, `id`, may have any title.
pub(crate) fn check_one_quantity(table: &Table, id: Option<usize>, conditions: &[String]) -> Result<()> {
    let wanted = by_column(table, conditions)?;
    for column in table.columns_where(|column| {
        table.is_titled(column, QUANTITY) && Some(column) != id && !wanted.contains_key(&column)
    }) {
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

fn by_column<'a>(table: &Table, conditions: &'a [String]) -> Result<BTreeMap<usize, Vec<&'a str>>> {
    let mut wanted = BTreeMap::<_, Vec<_>>::new();
    for condition in conditions {
        let (name, text) = condition.split_once('=').ok_or_else(|| {
            Error::new(format!(
                "`--only {condition}` has no `=`; give a column and its text, as in parameter=pm25"
            ))
        })?;
        wanted.entry(table.named(&Column(name.trim().into()), "--only")?).or_default().push(text.trim());
    }
    Ok(wanted)
}

fn texts_in(table: &Table, column: usize) -> BTreeSet<&str> {
    table.column(column).filter(|cell| !cell.is_empty()).collect()
}
