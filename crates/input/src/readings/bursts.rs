//! Finds quantities that a sensor reports in one burst, moments apart, so that no time is repeated.

use super::observations::Observations;
use crate::error::Result;
use crate::notes::some_of;
use crate::table::{Table, kind::Kind};
use std::collections::BTreeSet;

/// A sensor's first readings show its habit.
const SAMPLE: usize = 1000;
/// Readings are in one burst if they are this many times closer than even spacing would put them.
const CLOSER: f64 = 10.0;

/// Refuses a column among `unused` whose texts take turns within bursts. `rows` holds each observation's row.
pub(super) fn check(
    table: &Table,
    observations: &Observations,
    rows: &[u32],
    unused: &[usize],
) -> Result<()> {
    let sensor = observations.entries[0].sensor;
    let own = observations.entries.iter().zip(rows).filter(|(entry, _)| entry.sensor == sensor);
    let mut readings: Vec<_> = own.map(|(entry, &row)| (entry.time, row as usize)).collect();
    readings.sort_by(|a, b| a.0.total_cmp(&b.0));
    readings.dedup_by_key(|(time, _)| *time);
    readings.truncate(SAMPLE);
    let even_gap = (readings[readings.len() - 1].0 - readings[0].0) / readings.len() as f64;
    let close: Vec<_> =
        readings.windows(2).filter(|pair| CLOSER * (pair[1].0 - pair[0].0) < even_gap).collect();
    if close.len() < 2 || 3 * close.len() < readings.len() {
        return Ok(());
    }
    for &column in unused.iter().filter(|&&column| table.kind(column) == Kind::Text) {
        let text = |&(_, row): &(f64, usize)| table.cell(row, column);
        let texts: BTreeSet<_> = readings.iter().map(text).collect();
        let changes: Vec<_> = close.iter().filter(|pair| text(&pair[0]) != text(&pair[1])).collect();
        // A flag or a class changes now and then, and the names of quantities nearly every time.
        if 2 * texts.len() <= readings.len() && 10 * changes.len() >= 9 * close.len() {
            let reference = table.reference(column);
            let problem = format!(
                "takes turns with others ({}), as the names of quantities do; keep one with `--only '{reference}={}'`, or add `--merge-over '{reference}'`",
                some_of(&texts).unwrap_or_default(),
                text(&changes[0][0])
            );
            return Err(table.cell_error(changes[0][0].1, column, problem));
        }
    }
    Ok(())
}
