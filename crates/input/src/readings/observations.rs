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
        self.scale = epoch.scale();
        notes.push(format!("the times are read as {}", epoch.describe()));
    }

    /// At most one observation for each tick and sensor, in that order, and timed at its tick's start.
    pub fn into_ticks(
        self,
        step: Option<Span>,
        rule: Option<Combine>,
        notes: &mut Vec<String>,
    ) -> Result<(Timeline, Vec<Observation>)> {
        let timeline = Timeline::new(&self.times, self.scale, step)?;
        let start_of = |time| timeline.starts[timeline.tick_of(time)];
        let entries = combine_by_tick(self.entries, step.map(|_| start_of), rule, notes);
        Ok((timeline, entries))
    }
}

/// One entry for each sensor, from the readings of the one step that begins at `start`.
pub(crate) fn combine_step(entries: Vec<Observation>, start: f64, rule: Option<Combine>) -> Vec<Observation> {
    combine_by_tick(entries, Some(|_| start), rule, &mut Vec::new())
}

/// `start_of` gives the start of a time's step, if there are steps.
fn combine_by_tick(
    entries: Vec<Observation>,
    start_of: Option<impl Fn(f64) -> f64>,
    rule: Option<Combine>,
    notes: &mut Vec<String>,
) -> Vec<Observation> {
    let rule = rule.unwrap_or(Combine::Mean);
    // Repeats of one moment are averaged even under `sum`: two gauges side by side do not double the rain.
    let repeat_rule = if rule == Combine::Sum { Combine::Mean } else { rule };
    let mut entries = combine(entries, repeat_rule, "repeated readings of one sensor and time", notes);
    let Some(start_of) = start_of else { return entries };
    for entry in &mut entries {
        entry.time = start_of(entry.time);
    }
    combine(entries, rule, "further readings of one sensor in one step", notes)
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
