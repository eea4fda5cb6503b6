//! Frames written in the scenario itself, as pictures or as lists of ids.

use super::recorded::{Recorded, Recorder};
use bettinet_input::{Error, HexSize, Result};
use bettinet_topology::SensorId;

/// The size of the pictures, and the sensors that are on in each. Spaces are for the eye only.
pub(crate) fn read_pictures(pictures: &[String]) -> Result<(HexSize, Vec<Vec<SensorId>>)> {
    let mut size = None;
    let mut frames = Vec::new();
    for (index, picture) in pictures.iter().enumerate() {
        let fault = |problem: String| Error::new(format!("frame {} of `field.drawn` {problem}", index + 1));
        let marks = |line: &str| line.chars().filter(|mark| !mark.is_whitespace()).collect::<Vec<_>>();
        let rows: Vec<_> = picture.lines().map(marks).filter(|row| !row.is_empty()).collect();
        let width = rows.first().ok_or_else(|| fault("is empty; draw rows of `#` and `.`".into()))?.len();
        let HexSize { width, height } =
            *size.get_or_insert(HexSize { width: width as u32, height: rows.len() as u32 });
        if rows.len() != height as usize || rows.iter().any(|row| row.len() != width as usize) {
            return Err(fault(format!(
                "is not {height} rows of {width} marks; draw every row and frame alike"
            )));
        }
        if let Some(odd) = rows.iter().flatten().find(|mark| !matches!(mark, '#' | '.')) {
            return Err(fault(format!("holds `{odd}`; draw `#` for on and `.` for off")));
        }
        frames.push((0..).zip(rows.concat()).filter_map(|(id, mark)| (mark == '#').then_some(id)).collect());
    }
    Ok((size.ok_or_else(|| Error::new("`field.drawn` has no frame; draw at least one"))?, frames))
}

/// A field in which exactly the listed sensors are on at each tick.
pub(crate) fn play(frames: &[Vec<SensorId>], sensors: usize) -> Result<Recorded> {
    if frames.is_empty() {
        return Err(Error::new("`field.on` has no tick; list at least one, such as `on = [[0, 1]]`"));
    }
    let mut recorder = Recorder::binary(sensors);
    let mut before = Vec::new();
    for (index, frame) in frames.iter().enumerate() {
        let mut on = frame.clone();
        on.sort_unstable();
        on.dedup();
        if let Some(last) = on.last().filter(|&&last| last as usize >= sensors) {
            let tick = index + 1;
            return Err(Error::new(format!(
                "tick {tick} of `field.on` names sensor {last}; give ids below {sensors}"
            )));
        }
        for &id in &before {
            if on.binary_search(&id).is_err() {
                recorder.set(id, Some(0.0));
            }
        }
        for &id in &on {
            recorder.set(id, Some(1.0));
        }
        recorder.end_tick(None);
        before = on;
    }
    Ok(recorder.finish())
}
