//! The field's level at every sensor, as far as the record has it.

use crate::field::{FIELD_FILE, FieldReader, Header, Level};
use bettinet_record::Recording;
use bettinet_topology::Mesh;
use serde_json::json;
use std::collections::VecDeque;

/// Larger networks keep only 8 bits of each level, since the rest does not compress.
const MOST_SENSORS_IN_FULL: usize = 20_000;
const COARSE_STEP: Level = 257;

#[derive(Default)]
pub struct HeatMap {
    pub notes: Vec<String>,
    header: Option<Header>,
    reader: Option<FieldReader>,
    ticks_read: u32,
    /// For each sensor, the place of its value, or of the nearest that was kept.
    sources: Vec<Option<usize>>,
    step: Level,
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
        Self { notes, header: Some(header), reader: Some(reader), ticks_read: 0, sources, step }
    }

    pub fn scale(&self) -> serde_json::Value {
        json!(self.header.map(|header| json!({ "header": header, "step": self.step })))
    }

    /// Ticks must be asked for in rising order.
    pub fn at(&mut self, tick: u32) -> Option<Vec<Level>> {
        let mut kept = Vec::new();
        while self.ticks_read < tick {
            let Ok(levels) = self.reader.as_mut()?.next_tick() else {
                let tick = self.ticks_read;
                self.notes
                    .push(format!("{FIELD_FILE} ends after tick {tick}; later ticks show only on and off."));
                self.reader = None;
                return None;
            };
            kept = levels;
            self.ticks_read += 1;
        }
        let rounded = |level: Level| match level {
            0 => 0,
            _ => (level.saturating_add(self.step / 2) / self.step * self.step).max(1),
        };
        Some(self.sources.iter().map(|source| source.map_or(0, |at| rounded(kept[at]))).collect())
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
