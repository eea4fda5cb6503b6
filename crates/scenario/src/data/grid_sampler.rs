//! Puts sensors on a grid.

use super::deployment::Deployment;
use crate::layout;
use crate::scenario::Scenario;
use bettinet_input::{Crs, Error, Extent, Grid, Number, Result, limits, notes::note_items, plane::Bounds};
use bettinet_topology::{Mesh, Network, SensorId};

/// A network on a grid. Each sensor reads the one cell that it stands in.
pub(crate) struct GridSampler {
    pub deployment: Deployment,
    cells: Vec<Option<u32>>,
    /// The user's own marks for no data.
    missing: Vec<f64>,
}

impl GridSampler {
    pub fn place(grid: &Grid, scenario: &Scenario, notes: &mut Vec<String>) -> Result<Self> {
        let extent = grid.extent;
        let spec = &scenario.network.layout;
        let crs = find_crs(grid, scenario, notes)?;
        let middle = extent.point(extent.size.map(|cells| f64::from(cells) / 2.0));
        let metres =
            crs.as_ref().and_then(|crs| Some(crs.metres(crs.to_degrees(middle)?[1]))).unwrap_or([1.0; 2]);
        let (mut deployment, points): (_, Vec<_>) = if spec.has_own_sensors() {
            let mut deployment = Deployment::of(scenario, notes)?;
            if deployment.network.coordinates.is_empty() {
                // Planar positions are in the grid's units.
                deployment.metres_per_unit =
                    deployment.metres_per_unit.and(Some((metres[0] * metres[1]).sqrt()));
            }
            let points = locate(&deployment.network, &extent, crs.as_ref())?;
            (deployment, points)
        } else {
            let stretch = |point: [f64; 2]| [point[0] * metres[0], point[1] * metres[1]];
            let Bounds { low, high } = extent.bounds();
            let network = match spec.key() {
                Some(_) => layout::cover(
                    Bounds { low: stretch(low), high: stretch(high) },
                    crs.is_some(),
                    spec,
                    scenario.seed,
                    notes,
                )?,
                None => one_per_cell(&extent, stretch)?,
            };
            let points = network
                .positions
                .iter()
                .map(|place| Some([place[0] / metres[0], place[1] / metres[1]]))
                .collect();
            (Deployment::in_metres(network), points)
        };
        let network = &mut deployment.network;
        if let Some(crs) = crs.filter(|_| network.coordinates.is_empty()) {
            match points.iter().map(|&point| crs.to_degrees(point?)).collect() {
                Some(coordinates) => network.coordinates = coordinates,
                None => notes.push("some sensors fall off the Earth in the grid's coordinate system, so none is placed on it; check `--crs`".into()),
            }
        }
        let cells: Vec<_> = points.into_iter().map(|point| extent.cell_at(point?)).collect();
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
        let mark = |text: &String| {
            Number::small(text)
                .ok_or_else(|| Error::new(format!("`--missing {text}` can match no cell; give a number")))
        };
        Ok(Self {
            deployment,
            cells,
            missing: scenario.field.common.missing.iter().map(mark).collect::<Result<_>>()?,
        })
    }

    /// The sensors whose cells have data.
    pub fn read(&self, grid: &Grid) -> impl Iterator<Item = (SensorId, f64)> {
        let values = (0..).zip(&self.cells).filter_map(|(sensor, &cell)| Some((sensor, grid.value(cell?)?)));
        values.filter(|(_, value)| !self.missing.contains(value))
    }
}

fn find_crs(grid: &Grid, scenario: &Scenario, notes: &mut Vec<String>) -> Result<Option<Crs>> {
    const ADVICE: &str = "name it with `--crs`, as in `--crs EPSG:32611`";
    if let Some(text) = &scenario.field.grid.crs {
        let unknown = |cause| {
            Error::new(format!("`--crs {text}` cannot be used: {cause}; give an EPSG code or a PROJ string"))
        };
        return Crs::parse(text).map(Some).map_err(unknown);
    }
    let found = grid.crs.as_deref().map(Crs::parse);
    match &found {
        Some(Ok(_)) => {}
        Some(Err(cause)) => notes.push(format!(
            "the grid's coordinate system cannot be used ({cause}); to place the run on Earth, {ADVICE}"
        )),
        None => notes
            .push(format!("the grid names no known coordinate system; to place the run on Earth, {ADVICE}")),
    }
    Ok(found.and_then(Result::ok))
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
fn one_per_cell(extent: &Extent, stretch: impl Fn([f64; 2]) -> [f64; 2]) -> Result<Network> {
    let [columns, rows] = extent.size;
    limits::check(
        f64::from(columns) * f64::from(rows),
        limits::SENSORS,
        "sensors",
        "sample the grid with `--spacing` or `--hex`",
    )?;
    let centre =
        |column: u32, row: u32| stretch(extent.point([column, row].map(|cells| f64::from(cells) + 0.5)));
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
