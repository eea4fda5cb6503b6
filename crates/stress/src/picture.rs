//! A case's readings before and after a tick, drawn as text.

use crate::{Case, case::ids};
use bettinet_topology::Network;

const WIDTH: usize = 100;
const HEIGHT: usize = 31;
const GAP: usize = 8;
/// A character is about twice as tall as it is wide, and this puts hex rows on whole lines.
const LINES_PER_COLUMN: f64 = 0.385;

/// The frames before and after a tick, side by side where they fit. `#3` is on, and `.3` is off.
pub fn picture(case: &Case, tick: u32) -> String {
    let (tick, network) = (tick.max(1), &*case.network);
    let cells = (2..=WIDTH / 3).find_map(|scale| cells(network, 3.0 * scale as f64));
    let panels = [("before", tick - 1), ("after", tick)].map(|(when, shown)| {
        let frame = case.frame(shown);
        let lines = match &cells {
            Some(cells) => canvas(network, cells, &frame),
            None => vec![format!("on: {:?}", ids(&frame))],
        };
        [vec![format!("{when} tick {tick}")], lines].concat()
    });
    let width = panels.iter().flatten().map(String::len).max().unwrap_or(0) + GAP;
    let lines: Vec<String> = if 2 * width - GAP <= WIDTH {
        panels[0].iter().zip(&panels[1]).map(|(left, right)| format!("{left:width$}{right}")).collect()
    } else {
        panels.join(&String::new())
    };
    lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n")
}

fn label_width(network: &Network) -> usize {
    1 + (network.mesh.len() - 1).to_string().len()
}

/// Each sensor's column and line; `None` if at this scale labels touch or the picture is too large.
fn cells(network: &Network, columns_per_unit: f64) -> Option<Vec<[usize; 2]>> {
    let left = network.positions.iter().map(|&[x, _]| x).fold(f64::MAX, f64::min);
    let top = network.positions.iter().map(|&[_, y]| y).fold(f64::MIN, f64::max);
    let cell = |&[x, y]: &[f64; 2]| {
        [x - left, (top - y) * LINES_PER_COLUMN].map(|units| (units * columns_per_unit).round() as usize)
    };
    let (cells, label) = (network.positions.iter().map(cell).collect::<Vec<_>>(), label_width(network));
    let is_clear = cells.iter().enumerate().all(|(at, &[column, line])| {
        let is_apart = |other: &[usize; 2]| other[1] != line || other[0].abs_diff(column) > label;
        column + label <= WIDTH && line < HEIGHT && cells[..at].iter().all(is_apart)
    });
    is_clear.then_some(cells)
}

fn canvas(network: &Network, cells: &[[usize; 2]], frame: &[bool]) -> Vec<String> {
    let height = cells.iter().map(|&[_, line]| line + 1).max().unwrap_or(0);
    let mut canvas = vec![[b' '; WIDTH]; height];
    for link in network.mesh.links() {
        let [[x0, y0], [x1, y1]] = link.map(|end| cells[end as usize].map(|part| part as f64));
        let (right, down) = (x1 - x0, y1 - y0);
        let (stroke, steps) = match right / down {
            run if run.abs() > 4.0 => (b'-', right.abs()),
            run if run.abs() < 0.5 => (b'|', down.abs()),
            run => (if run > 0.0 { b'\\' } else { b'/' }, down.abs()),
        };
        for part in (1..steps as u32).map(|step| f64::from(step) / steps) {
            canvas[(y0 + down * part).round() as usize][(x0 + right * part).round() as usize] = stroke;
        }
    }
    for (sensor, (&[column, line], &on)) in cells.iter().zip(frame).enumerate() {
        let label = format!("{}{sensor}", if on { '#' } else { '.' });
        canvas[line][column..column + label.len()].copy_from_slice(label.as_bytes());
    }
    canvas.iter().map(|line| String::from_utf8_lossy(line).trim_end().into()).collect()
}
