//! The run's changes, as `unpackRun` in `data.js` reads them.

use bettinet_record::{Change, ChangeKind, TickRecord, text::grouped};
use bettinet_topology::SensorId;
use std::cmp::Reverse;

const MOST_CHANGES: usize = 50_000;

/// Tick, kind, sensor, sentence, place and area.
type Row = (u32, ChangeKind, Option<SensorId>, String, Option<String>, Option<String>);

#[derive(Default)]
pub struct ChangeList {
    first_tick: Option<u32>,
    /// Each with the size of its region, and its place in the run's order.
    rows: Vec<(i32, usize, Row)>,
    total: usize,
}

impl ChangeList {
    pub fn add(&mut self, tick: &TickRecord) {
        let first_tick = *self.first_tick.get_or_insert(tick.tick);
        for change in &tick.changes {
            self.rows.push((
                change.whole().map_or(0, |region| region.n),
                self.total,
                row(change, first_tick),
            ));
            self.total += 1;
        }
        if self.rows.len() > 2 * MOST_CHANGES {
            self.keep_largest();
        }
    }

    fn keep_largest(&mut self) {
        self.rows.sort_unstable_by_key(|&(size, order, _)| (Reverse(size), order));
        self.rows.truncate(MOST_CHANGES);
    }

    pub fn into_rows(mut self, notes: &mut Vec<String>) -> Vec<Row> {
        if self.total > MOST_CHANGES {
            self.keep_largest();
            self.rows.sort_unstable_by_key(|&(_, order, _)| order);
            notes.push(format!(
                "The list has the {} changes of the largest regions, of {}. `--min-size` leaves fewer, and \
                 `bettinet export` has all.",
                grouped(MOST_CHANGES),
                grouped(self.total)
            ));
        }
        self.rows.into_iter().map(|(.., row)| row).collect()
    }
}

/// It stands at the tick in which it happened, since that is where the map shows it.
fn row(change: &Change, first_tick: u32) -> Row {
    let (sensor, place) = change.place.as_ref().map(|place| (place.sensor, place.name.clone())).unzip();
    (change.since.max(first_tick), change.kind, sensor, change.text.clone(), place, change.area_text())
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn too_many_changes_leave_those_of_the_largest_regions_in_order() {
        let change = |n: i32| {
            let change = json!({ "kind": "appeared", "before": [], "after": [{ "id": "0@1", "n": n }],
                "since": n, "place": null, "source": "sensors", "text": "" });
            serde_json::from_value::<Change>(change).unwrap()
        };
        let mut list = ChangeList::default();
        let mut tick = TickRecord::default();
        for (size, count) in [(1, 110_000), (2, 1), (3, 1)] {
            tick.changes = vec![change(size); count];
            list.add(&tick);
        }
        let mut notes = Vec::new();
        let rows = list.into_rows(&mut notes);
        assert_eq!(Vec::from_iter(rows[49_997..].iter().map(|row| row.0)), [1, 2, 3]);
        assert!(notes[0].contains("50,000 changes of the largest regions, of 110,002"));
    }
}
