//! Keeps the rows that `--only` asks for.

use super::{Table, number::Number};
use crate::error::{Error, Result};
use crate::notes::{list, note_count};
use crate::units::Column;
use std::collections::{BTreeMap, BTreeSet};

/// Keeps the rows that have, in each column of the `COLUMN=TEXT` conditions, one of its texts.
pub(crate) fn keep_only(table: &mut Table, conditions: &[String], notes: &mut Vec<String>) -> Result<()> {
    let wanted = by_column(table, conditions)?;
    let rows = table.rows().len();
    for (&column, texts) in &wanted {
        table.check_stored(column)?;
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
