//! A case's readings before and after a tick, drawn as text.

use crate::Case;
use bettinet_topology::Network;

const WIDTH: usize = 100;
const HEIGHT: usize = 24;
const GAP: usize = 8;
/// A character is about twice as tall as it is wide, and this puts hex rows on whole lines.
const LINES_PER_COLUMN: f64 = 0.385;

/// The frames before and after a tick, side by side where they fit. `#3` is on, `.3` off and `x3` dead.
pub fn picture(case: &Case, tick: u32) -> String {
    let tick = tick.max(1);
    let network = &*case.network;
    let cells = lay_out(network);
    let panels = [("before", tick - 1), ("after", tick)].map(|(when, shown)| {
        [vec![format!("{when} tick {tick}")], canvas(network, &cells, &marks(case, shown))].concat()
    });
    let width = panels.iter().flatten().map(String::len).max().unwrap_or(0) + GAP;
    let lines: Vec<String> = if 2 * width - GAP <= WIDTH {
        panels[0].iter().zip(&panels[1]).map(|(left, right)| format!("{left:width$}{right}")).collect()
    } else {
        panels.join(&String::new())
    };
    lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n")
}

fn marks(case: &Case, tick: u32) -> Vec<char> {
    let mut is_dead = vec![false; case.sensors()];
    for &sensor in case.power_changes.iter().take(tick as usize).flatten() {
        is_dead[sensor as usize] ^= true;
    }
    let mark = |state| match state {
        (true, _) => 'x',
        (false, true) => '#',
        (false, false) => '.',
    };
    is_dead.into_iter().zip(case.readings_at(tick)).map(mark).collect()
}

/// Each sensor's column and line, at the smallest scale that keeps labels apart, or else with some of
/// them moved down.
fn lay_out(network: &Network) -> Vec<[usize; 2]> {
    let label = label_width(network);
    let touches = |[column, line]: [usize; 2], others: &[[usize; 2]]| {
        others.iter().any(|other| other[1] == line && other[0].abs_diff(column) <= label)
    };
    let fits =
        |cells: &Vec<[usize; 2]>| cells.iter().all(|cell| cell[0] + label <= WIDTH && cell[1] < HEIGHT);
    let mut cells = scaled(network, 6.0);
    for larger in (3..WIDTH).map(|scale| scaled(network, 3.0 * scale as f64)).take_while(fits) {
        if (0..cells.len()).all(|at| !touches(cells[at], &cells[..at])) {
            break;
        }
        cells = larger;
    }
    for at in 0..cells.len() {
        while touches(cells[at], &cells[..at]) {
            cells[at][1] += 1;
        }
    }
    cells
}

fn label_width(network: &Network) -> usize {
    1 + (network.mesh.len() - 1).to_string().len()
}

fn scaled(network: &Network, columns_per_unit: f64) -> Vec<[usize; 2]> {
    let left = network.positions.iter().map(|&[x, _]| x).fold(f64::MAX, f64::min);
    let top = network.positions.iter().map(|&[_, y]| y).fold(f64::MIN, f64::max);
    let cell = |&[x, y]: &[f64; 2]| {
        [x - left, (top - y) * LINES_PER_COLUMN].map(|units| (units * columns_per_unit).round() as usize)
    };
    network.positions.iter().map(cell).collect()
}

fn canvas(network: &Network, cells: &[[usize; 2]], marks: &[char]) -> Vec<String> {
    let [width, height] = [0, 1].map(|axis| cells.iter().map(|cell| cell[axis] + 1).max().unwrap_or(0));
    let mut canvas = vec![vec![b' '; width + label_width(network)]; height];
    for link in network.mesh.links() {
        let [[x0, y0], [x1, y1]] = link.map(|end| cells[end as usize].map(|part| part as f64));
        let right = x1 - x0;
        let down = y1 - y0;
        let (stroke, steps) = match right / down {
            run if run.abs() > 4.0 => (b'-', right.abs()),
            run if run.abs() < 0.5 => (b'|', down.abs()),
            run => (if run > 0.0 { b'\\' } else { b'/' }, down.abs()),
        };
        for part in (1..steps as u32).map(|step| f64::from(step) / steps) {
            canvas[(y0 + down * part).round() as usize][(x0 + right * part).round() as usize] = stroke;
        }
    }
    for (sensor, (&[column, line], mark)) in cells.iter().zip(marks).enumerate() {
        let label = format!("{mark}{sensor}");
        canvas[line][column..column + label.len()].copy_from_slice(label.as_bytes());
    }
    canvas.iter().map(|line| String::from_utf8_lossy(line).trim_end().into()).collect()
}
