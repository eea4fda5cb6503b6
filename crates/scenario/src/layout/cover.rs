//! Virtual deployments over the area of some data.

use super::{generate::scatter, triangulate::triangulate_noting};
use crate::spec::LayoutOptions;
use bettinet_input::{HexSize, Length, Result, limits, plane::Bounds};
use bettinet_topology::Network;

/// The height of a row of a hex grid, in links.
const ROW: f64 = 0.866_025_403_784_438_6;

/// Fills `area` as `hex`, `scatter` or `spacing` asks. Every sensor lies inside it.
pub(crate) fn cover(
    area: Bounds,
    in_metres: bool,
    spec: &LayoutOptions,
    seed: u64,
    notes: &mut Vec<String>,
) -> Result<Network> {
    let sides = [0, 1].map(|axis| area.high[axis] - area.low[axis]);
    if let Some(sensors) = spec.scatter {
        let place = |unit: [f64; 2]| {
            [0, 1].map(|axis| area.low[axis] + unit[axis] / f64::from(sensors).sqrt() * sides[axis])
        };
        let positions: Vec<_> = scatter(sensors, seed).into_iter().map(place).collect();
        let mesh = triangulate_noting(&positions, spec.longest_link.map(|length| length.0), notes)?;
        return Ok(Network { mesh, positions, names: Vec::new(), coordinates: Vec::new() });
    }
    let (size, scale) = match spec.hex {
        Some(size) => (size, [sides[0] / f64::from(size.width), sides[1] / (f64::from(size.height) * ROW)]),
        None => {
            let Length(spacing) = spec.spacing.unwrap_or(Length(sides[0].max(sides[1])));
            (size_at(spacing, sides)?, [spacing; 2])
        }
    };
    let mut network = Network::hex(size.width, size.height);
    let unit = Bounds::of(&network.positions);
    for position in &mut network.positions {
        *position =
            [0, 1].map(|axis| area.middle()[axis] + (position[axis] - unit.middle()[axis]) * scale[axis]);
    }
    let [across, down] = [scale[0], scale[1] * ROW].map(rounded);
    let unit = if in_metres { " m" } else { "" };
    notes.push(format!(
        "a hex grid of {size} covers the area, with {across}{unit} between columns and {down}{unit} between rows"
    ));
    Ok(network)
}

fn size_at(spacing: f64, sides: [f64; 2]) -> Result<HexSize> {
    let [width, height] =
        [sides[0] / spacing, sides[1] / (spacing * ROW)].map(|count| count.round().max(1.0));
    let finest = rounded(1.01 * (sides[0] * sides[1] / (ROW * limits::SENSORS as f64)).sqrt());
    let advice = format!(
        "give a `--spacing` over {finest} (metres, on Earth) or a smaller area, which `--bbox` picks"
    );
    limits::check(width * height, limits::SENSORS, "sensors", &advice)?;
    Ok(HexSize { width: width as u32, height: height as u32 })
}

/// To three digits.
fn rounded(length: f64) -> f64 {
    format!("{length:.2e}").parse().unwrap_or(length)
}
