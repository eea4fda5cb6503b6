//! The field's level at every sensor, as far as the record has it.

use crate::field::{FIELD_FILE, FieldReader, Header, Level};
use bettinet_record::Recording;
use bettinet_topology::Mesh;
use serde_json::json;
use std::collections::VecDeque;

/// Larger networks keep only 8 bits of each level, since the rest does not compress.
const MOST_SENSORS_IN_FULL: usize = 20_000;
/// As in `data.js`.
const STALE_TICKS: u32 = 3;
const COARSE_STEP: Level = 257;

/// One tick, by sensor.
pub struct Heat {
    pub levels: Vec<Level>,
    /// As [`FieldReader::ages`]; empty if no value can be held.
    pub ages: Vec<u16>,
}

#[derive(Default)]
pub struct HeatMap {
    pub notes: Vec<String>,
    header: Option<Header>,
    reader: Option<FieldReader>,
    /// For each sensor, the place of its value, or of the nearest that was kept.
    sources: Vec<Option<usize>>,
    step: Level,
    has_ages: bool,
    has_stale_values: bool,
}

impl HeatMap {
    pub fn open(recording: &Recording) -> Self {
        let mesh = &recording.network.mesh;
        let reader = match FieldReader::open(&recording.folder, mesh.len()) {
            Ok(reader) => reader,
            Err(why) => {
                let note = format!("The map shows only on and off, because {why}.");
                return Self { notes: vec![note], ..Self::default() };
            }
        };
        let header = reader.header;
        let mut notes = Vec::new();
        let step = if mesh.len() > MOST_SENSORS_IN_FULL { COARSE_STEP } else { 1 };
        if step > 1 {
            notes.push("The field's values are rounded to 256 levels.".into());
        }
        if header.stride > 1 {
            notes.push(format!(
                "The record has the value of one sensor in {}; the others show their nearest such sensor's. \
                 On and off are exact.",
                header.stride
            ));
        }
        let sources = nearest_kept(mesh, header.stride);
        // Without marks, a value that stays the same may be held only if the input had gaps.
        let has_ages =
            header.marks_gaps() || recording.run.summary.notes.iter().any(|it| it.starts_with("gaps"));
        Self {
            notes,
            header: Some(header),
            reader: Some(reader),
            sources,
            step,
            has_ages,
            has_stale_values: false,
        }
    }

    pub fn scale(&self) -> serde_json::Value {
        json!(self.header.map(|header| json!({
            "header": header,
            "step": self.step,
            "marksGaps": header.marks_gaps(),
            "hasStaleValues": header.marks_gaps() && self.has_stale_values,
        })))
    }

    /// Ticks must be asked for in rising order.
    pub fn at(&mut self, tick: u32) -> Option<Heat> {
        let reader = self.reader.as_mut()?;
        if reader.read_until(tick).is_err() {
            let last = reader.ticks_read;
            self.notes
                .push(format!("{FIELD_FILE} ends after tick {last}; later ticks show only on and off."));
            self.reader = None;
            return None;
        }
        self.has_stale_values |= reader.ages.iter().any(|&age| age >= STALE_TICKS);
        let level = |at: usize| match reader.header.level(reader.values[at]) {
            0 => 0,
            level => (level.saturating_add(self.step / 2) / self.step * self.step).max(1),
        };
        let age = |at: usize| reader.ages[at].try_into().unwrap_or(u16::MAX);
        let each =
            |of: &dyn Fn(usize) -> u16| self.sources.iter().map(|source| source.map_or(0, of)).collect();
        Some(Heat { levels: each(&level), ages: if self.has_ages { each(&age) } else { Vec::new() } })
    }
}

fn nearest_kept(mesh: &Mesh, stride: usize) -> Vec<Option<usize>> {
    let mut sources: Vec<_> = (0..mesh.len()).map(|id| (id % stride == 0).then_some(id / stride)).collect();
    let mut queue: VecDeque<_> = mesh.sensors().step_by(stride).collect();
    while let Some(sensor) = queue.pop_front() {
        for &other in mesh.neighbours(sensor) {
            if sources[other as usize].is_none() {
                sources[other as usize] = sources[sensor as usize];
                queue.push_back(other);
            }
        }
    }
    sources
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sensor_without_a_value_borrows_the_nearest() {
        assert_eq!(nearest_kept(&Mesh::hex(7, 1), 3), [0, 0, 1, 1, 1, 2, 2].map(Some));
    }
}
