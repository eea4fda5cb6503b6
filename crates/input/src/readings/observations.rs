//! Readings as plain numbers, and their grouping into ticks.

use super::options::Combine;
use crate::error::Result;
use crate::notes::note_count;
use crate::table::{
    number::as_written,
    times::{Epoch, Scale},
};
use crate::timeline::Timeline;
use crate::units::Span;
use bettinet_topology::SensorId;

/// One sensor's value at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Observation {
    pub time: f64,
    pub sensor: SensorId,
    pub value: f64,
}

/// A table's readings, and every time that it names, with or without a value.
pub struct Observations {
    pub entries: Vec<Observation>,
    pub times: Vec<f64>,
    pub scale: Scale,
    pub(super) epoch: Option<Epoch>,
}

impl Observations {
    /// Turns Unix and spreadsheet times into dates, for spans with a unit. Other times stay as they are.
    pub fn use_dates(&mut self, notes: &mut Vec<String>) {
        let Some(epoch) = self.epoch.take() else { return };
        for time in self.times.iter_mut().chain(self.entries.iter_mut().map(|entry| &mut entry.time)) {
            *time = epoch.seconds(*time);
        }
        self.scale = if epoch == Epoch::Spreadsheet { Scale::Local } else { Scale::Utc };
        let kind = if epoch == Epoch::Spreadsheet { "a spreadsheet's days since 1900" } else { "Unix times" };
        notes.push(format!("the times are read as {kind}"));
    }

    /// At most one observation for each tick and sensor, in that order, and timed at its tick's start.
    pub fn into_ticks(
        self,
        step: Option<Span>,
        rule: Option<Combine>,
        notes: &mut Vec<String>,
    ) -> Result<(Timeline, Vec<Observation>)> {
        let timeline = Timeline::new(&self.times, self.scale, step)?;
        let rule = rule.unwrap_or(Combine::Mean);
        // Repeats of one moment are averaged even under `sum`: two gauges side by side do not double the rain.
        let repeat_rule = if rule == Combine::Sum { Combine::Mean } else { rule };
        let mut entries =
            combine(self.entries, repeat_rule, "repeated readings of one sensor and time", notes);
        if step.is_some() {
            for entry in &mut entries {
                entry.time = timeline.starts[timeline.tick_of(entry.time)];
            }
            entries = combine(entries, rule, "further readings of one sensor in one step", notes);
        }
        Ok((timeline, entries))
    }
}

/// One entry for each time and sensor, in that order.
fn combine(
    mut entries: Vec<Observation>,
    rule: Combine,
    what: &str,
    notes: &mut Vec<String>,
) -> Vec<Observation> {
    // Sorting by value too makes sums independent of the order of the rows.
    entries.sort_unstable_by(|a, b| {
        a.time.total_cmp(&b.time).then(a.sensor.cmp(&b.sensor)).then(a.value.total_cmp(&b.value))
    });
    let merge = |group: &[Observation]| {
        let low = group[0].value;
        let high = group[group.len() - 1].value;
        let sum: f64 = group.iter().map(|entry| entry.value).sum();
        let value = match rule {
            _ if group.len() == 1 => low,
            Combine::Min => low,
            Combine::Max => high,
            Combine::Sum => as_written(sum),
            Combine::Mean => as_written(sum / group.len() as f64),
        };
        Observation { value, ..group[0] }
    };
    let merged: Vec<_> =
        entries.chunk_by(|a, b| a.time == b.time && a.sensor == b.sensor).map(merge).collect();
    let rule = format!("{rule:?}").to_lowercase();
    note_count(notes, format!("{what}, combined by their {rule}"), entries.len() - merged.len());
    merged
}
