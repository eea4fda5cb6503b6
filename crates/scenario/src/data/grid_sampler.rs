//! Puts sensors on a grid.

use super::deployment::Deployment;
use crate::layout;
use crate::scenario::Scenario;
use bettinet_input::{
    Crs, Error, Extent, Grid, MissingValues, Result, limits, notes::note_items, plane::Bounds,
};
use bettinet_topology::{Mesh, Network, SensorId};

/// A projection that changes lengths by this share gets a note.
const NOTABLE_STRETCH: f64 = 0.05;

/// A network on a grid. Each sensor reads the one cell that it stands in.
pub(crate) struct GridSampler {
    pub deployment: Deployment,
    cells: Vec<Option<u32>>,
}

/// A deployment, and where each of its sensors is in the grid's coordinates.
type Placed = (Deployment, Vec<Option<[f64; 2]>>);

impl GridSampler {
    pub fn place(grid: &Grid, scenario: &Scenario, notes: &mut Vec<String>) -> Result<Self> {
        let extent = grid.extent;
        let crs = grid.crs(&scenario.field.grid, notes)?;
        let crs = crs.as_ref();
        let (mut deployment, points) = if scenario.network.layout.has_own_sensors() {
            own_sensors(&extent, crs, scenario, notes)?
        } else {
            virtual_sensors(&extent, crs, scenario, notes)?
        };
        let network = &mut deployment.network;
        if let Some(crs) = crs.filter(|_| network.coordinates.is_empty()) {
            match points.iter().map(|&point| crs.to_degrees(point?)).collect() {
                Some(coordinates) => network.coordinates = coordinates,
                None => notes.push("some sensors fall off the Earth in the grid's coordinate system, so none is placed on it; check `--crs`".into()),
            }
        }
        // A longitude may be a whole turn off the grid's own.
        let turn = crs.and_then(Crs::period).unwrap_or(0.0);
        let cell_at =
            |[x, y]: [f64; 2]| [0.0, turn, -turn].iter().find_map(|shift| extent.cell_at([x + shift, y]));
        let cells: Vec<_> = points.into_iter().map(|point| cell_at(point?)).collect();
        if cells.iter().all(Option::is_none) {
            let Bounds { low: [west, south], high: [east, north] } = extent.bounds();
            return Err(Error::new(format!(
                "no sensor lies on the grid, which spans x {west} to {east} and y {south} to {north}; give positions in \
                 those units, or in degrees with `--crs`"
            )));
        }
        let outside = network.mesh.sensors().filter(|&sensor| cells[sensor as usize].is_none());
        note_items(
            notes,
            "sensors outside the grid, which stay off",
            outside.map(|sensor| network.name(sensor)),
        );
        Ok(Self { deployment, cells })
    }

    /// The sensors whose cells have data, and their values.
    pub fn read(&self, grid: &Grid, missing: &mut MissingValues) -> Vec<(SensorId, f64)> {
        (0..)
            .zip(&self.cells)
            .filter_map(|(sensor, &cell)| Some((sensor, grid.value(cell?, missing)?)))
            .collect()
    }
}

/// The metres on the ground in a unit of x and of y, at the middle of an extent.
fn metres_in(extent: &Extent, crs: Option<&Crs>) -> [f64; 2] {
    let middle = extent.point(extent.size.map(|cells| f64::from(cells) / 2.0));
    crs.and_then(|crs| crs.metres(middle)).unwrap_or([1.0; 2])
}

fn own_sensors(
    extent: &Extent,
    crs: Option<&Crs>,
    scenario: &Scenario,
    notes: &mut Vec<String>,
) -> Result<Placed> {
    let mut deployment = Deployment::of(scenario, notes)?;
    if deployment.network.coordinates.is_empty() {
        // Planar positions are in the grid's units.
        let [across, up] = metres_in(extent, crs);
        deployment.metres_per_unit = deployment.metres_per_unit.and(Some((across * up).sqrt()));
    }
    let points = locate(&deployment.network, extent, crs)?;
    Ok((deployment, points))
}

fn virtual_sensors(
    extent: &Extent,
    crs: Option<&Crs>,
    scenario: &Scenario,
    notes: &mut Vec<String>,
) -> Result<Placed> {
    let spec = &scenario.network.layout;
    let mut area = *extent;
    if let Some(bbox) = scenario.field.common.bbox {
        area = extent.cropped(bbox, crs)?;
        notes.push(format!("`--bbox` keeps {} x {} cells of the grid", area.size[0], area.size[1]));
    }
    let metres = metres_in(&area, crs);
    let in_metres = |point: [f64; 2]| [point[0] * metres[0], point[1] * metres[1]];
    let Bounds { low, high } = area.bounds();
    let network = match spec.key() {
        Some(_) => layout::cover(
            Bounds { low: in_metres(low), high: in_metres(high) },
            crs.is_some(),
            spec,
            scenario.seed,
            notes,
        )?,
        None => one_per_cell(&area, in_metres)?,
    };
    if let Some(crs) = crs {
        note_stretch(&area, crs, metres, notes);
    }
    let points =
        network.positions.iter().map(|place| Some([place[0] / metres[0], place[1] / metres[1]])).collect();
    Ok((Deployment::in_metres(network), points))
}

fn note_stretch(area: &Extent, crs: &Crs, metres: [f64; 2], notes: &mut Vec<String>) {
    let [columns, rows] = area.size.map(|cells| [0.5, f64::from(cells) / 2.0, f64::from(cells) - 0.5]);
    let mut least = 1.0f64;
    let mut most = 1.0f64;
    for column in columns {
        for [low, high] in rows.into_iter().filter_map(|row| crs.stretch(area.point([column, row]), metres)) {
            least = least.min(low);
            most = most.max(high);
        }
    }
    if least < 1.0 - NOTABLE_STRETCH || most > 1.0 + NOTABLE_STRETCH {
        let [least, most] = [least, most].map(|share| (1000.0 * share).round());
        notes.push(format!("the grid's projection stretches lengths: 1000 m between sensors is {least} to {most} m on the ground, by place and direction"));
    }
}

/// The user's sensors, in the grid's coordinates.
fn locate(network: &Network, extent: &Extent, crs: Option<&Crs>) -> Result<Vec<Option<[f64; 2]>>> {
    match crs {
        _ if network.coordinates.is_empty() => Ok(network.positions.iter().copied().map(Some).collect()),
        Some(crs) => {
            Ok(network.coordinates.iter().map(|&place| crs.to_own(place, extent.bounds().low[0])).collect())
        }
        None => Err(Error::new(
            "the sensors are in degrees, but the grid's coordinate system is unknown; name it with `--crs`, which is \
             EPSG:4326 for degrees",
        )),
    }
}

/// A hex grid's links also triangulate square cells, with diagonals that zigzag.
fn one_per_cell(extent: &Extent, in_metres: impl Fn([f64; 2]) -> [f64; 2]) -> Result<Network> {
    let [columns, rows] = extent.size;
    limits::check(
        f64::from(columns) * f64::from(rows),
        limits::SENSORS,
        "sensors",
        "sample the grid with `--spacing` or `--hex`, or crop it with `--bbox`",
    )?;
    let centre =
        |column: u32, row: u32| in_metres(extent.point([column, row].map(|cells| f64::from(cells) + 0.5)));
    let positions = (0..rows)
        .flat_map(|row| (0..columns).map(move |column| (column, row)))
        .map(|(column, row)| centre(column, row));
    Ok(Network {
        mesh: Mesh::hex(columns, rows),
        positions: positions.collect(),
        names: Vec::new(),
        coordinates: Vec::new(),
    })
}
