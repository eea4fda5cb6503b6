//! One variable of a NetCDF file, frame by frame.

use super::axes::{Axis, Unit};
use super::cf_time::Moment;
use super::dataset::{Dataset, Variable, damaged};
use super::dimensions::Dimensions;
use super::{grid_mapping, moments};
use crate::error::{Error, Result, contain_panic};
use crate::grid::raster::{Grid, StatedCrs};
use crate::grid::{extent::Extent, options::GridOptions};
use netcdf_reader::{NcAttrValue, NcSliceInfo, NcSliceInfoElem, NcType};

pub(in crate::grid) struct Series {
    /// One for each frame, of which there is at least one.
    pub moments: Vec<Option<Moment>>,
    name: String,
    dataset: Dataset,
    variable: Variable,
    dimensions: Dimensions,
    /// Counted from 0.
    band: u64,
    axes: [Axis; 2],
    extent: Extent,
    crs: StatedCrs,
}

impl Series {
    pub fn open(name: &str, bytes: Vec<u8>, options: &GridOptions, notes: &mut Vec<String>) -> Result<Self> {
        let open = || {
            let dataset = Dataset::open(bytes)?;
            let variable = dataset.pick(options.variable.as_deref())?.clone();
            let dimensions = Dimensions::of(&dataset, &variable, options)?;
            let band = pick_band(&variable, &dimensions, options.band)?;
            let axes =
                [Axis::of(&dataset, &variable, dimensions.x)?, Axis::of(&dataset, &variable, dimensions.y)?];
            let extent = extent(&axes)?;
            let crs = crs(&dataset, &variable, &axes);
            notes.push(format!("{name}: {}", describe(&variable, dimensions, band)));
            if axes.iter().any(|axis| !axis.has_coordinates) {
                notes.push(format!("{name}: the grid has no axes of coordinates, so its cells are numbered"));
            }
            if axes.iter().any(|axis| axis.unit == Unit::Unknown) {
                notes.push(format!("{name}: its axes are in a unit that is not known as a length"));
            }
            let time = dimensions.time.map(|time| &variable.info.dimensions[time]);
            let moments = if options.keep_order { None } else { moments::read(&dataset, &variable, time)? };
            let moments = match moments {
                Some(moments) => moments.into_iter().map(Some).collect(),
                None => vec![None; time.map_or(1, |time| time.size as usize)],
            };
            if moments.iter().flatten().any(|moment| !moment.is_date) {
                notes.push(format!(
                    "{name}: its calendar has days that ours lacks, so the ticks have no dates"
                ));
            }
            Ok(Self { moments, name: name.into(), dataset, variable, dimensions, band, axes, extent, crs })
        };
        contain_panic(open, damaged).map_err(|error| Error::at(name, error))
    }

    /// With the northern row first and the western column first, however the file runs.
    pub fn read(&self, frame: usize) -> Result<Grid> {
        let mut grid = self.read_release(frame, 0)?;
        let releases = self.dimensions.releases.map_or(1, |at| self.variable.info.dimensions[at].size);
        for release in 1..releases {
            let other = self.read_release(frame, release)?;
            for (cell, other) in grid.cells.iter_mut().zip(other.cells).filter(|(cell, _)| cell.is_nan()) {
                *cell = other;
            }
        }
        Ok(grid)
    }

    fn read_release(&self, frame: usize, release: u64) -> Result<Grid> {
        let stored = contain_panic(|| self.read_stored(frame, release), damaged)
            .map_err(|error| Error::at(&self.name, error))?;
        let [x, y] = &self.axes;
        let mut cells = Vec::with_capacity(stored.len());
        for row in 0..y.count {
            let row = if y.is_descending { row } else { y.count - 1 - row };
            for column in 0..x.count {
                let column = if x.is_descending { x.count - 1 - column } else { column };
                let at = if self.dimensions.y < self.dimensions.x {
                    row * x.count + column
                } else {
                    column * y.count + row
                };
                cells.push(stored[at]);
            }
        }
        let mut grid = Grid::new(self.extent, cells);
        grid.stated_crs = self.crs.clone();
        grid.unit_metres = Some(x.metres()).filter(|&metres| metres != 1.0 && !x.is_in_kilometres());
        unpack(&self.variable, &mut grid);
        Ok(grid)
    }

    fn read_stored(&self, frame: usize, release: u64) -> Result<Vec<f64>> {
        let Dimensions { x, y, time, band, releases } = self.dimensions;
        let mut selection = NcSliceInfo::all(self.variable.info.ndim());
        for (at, part) in selection.selections.iter_mut().enumerate().filter(|&(at, _)| at != x && at != y) {
            *part = NcSliceInfoElem::Index(match Some(at) {
                at if at == time => frame as u64,
                at if at == band => self.band,
                at if at == releases => release,
                _ => 0,
            });
        }
        let stored = self.dataset.read(&self.variable, &selection)?;
        if stored.len() != self.extent.cells()? {
            return Err(damaged("a frame has the wrong size"));
        }
        Ok(stored)
    }
}

/// Which values are read. `band` counts from 0.
fn describe(variable: &Variable, dimensions: Dimensions, band: u64) -> String {
    let name = |at: usize| &variable.info.dimensions[at].name;
    let clauses = [
        Some(format!("values from `{}`", variable.path)),
        variable.text("units").map(|units| format!("in {units}")),
        dimensions.band.map(|at| format!("at number {} along `{}`", band + 1, name(at))),
        dimensions.releases.map(|at| format!("with the releases along `{}` as one", name(at))),
        dimensions.time.map(|at| format!("with a frame for each `{}`", name(at))),
    ];
    clauses.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn pick_band(variable: &Variable, dimensions: &Dimensions, wanted: Option<u32>) -> Result<u64> {
    let Some(dimension) = dimensions.band.map(|band| &variable.info.dimensions[band]) else {
        return match wanted {
            None | Some(1) => Ok(0),
            Some(_) => Err(Error::new(format!("`{}` has one level; drop `--band`", variable.path))),
        };
    };
    let picked = wanted.map(u64::from).filter(|band| (1..=dimension.size).contains(band));
    picked.map(|band| band - 1).ok_or_else(|| {
        let name = &dimension.name;
        let mut problem = format!(
            "`{}` has {} grids along `{name}`; pick one, as in `--band 1`",
            variable.path, dimension.size
        );
        if dimensions.time.is_none_or(|time| variable.info.dimensions[time].size == 1) {
            problem += &format!(", or add `--time-axis {name}` to play them as the ticks of `--frames`");
        }
        Error::new(problem)
    })
}

fn extent([x, y]: &[Axis; 2]) -> Result<Extent> {
    let dx = x.step.or(y.step).unwrap_or(1.0);
    let dy = y.step.unwrap_or(dx);
    let top = y.least + (y.count as f64 - 0.5) * dy;
    let extent =
        Extent { size: [x.count as u32, y.count as u32], corner: [x.least - dx / 2.0, top], cell: [dx, -dy] };
    extent.cells().map(|_| extent)
}

fn crs(dataset: &Dataset, variable: &Variable, axes: &[Axis; 2]) -> StatedCrs {
    let name = variable.text("grid_mapping").unwrap_or_default();
    let mapping = name.split([':', ' ']).next().and_then(|name| dataset.near(variable, name));
    grid_mapping::crs(mapping, axes).map_or(StatedCrs::Nothing, StatedCrs::Given)
}

/// Applies fill values, valid ranges, signs and packing, as the netCDF4 library for Python does.
fn unpack(variable: &Variable, grid: &mut Grid) {
    let dtype = &variable.info.dtype;
    grid.is_single = *dtype == NcType::Float;
    grid.scale = variable.number("scale_factor").unwrap_or(1.0);
    grid.offset = variable.number("add_offset").unwrap_or(0.0);
    let fill = variable.number("_FillValue").or(default_fill(dtype));
    for mark in fill.into_iter().chain(variable.numbers("missing_value")) {
        grid.mask_value(mark);
    }
    let is_unsigned = variable.text("_Unsigned").is_some_and(|text| text.eq_ignore_ascii_case("true"));
    let wrap = match dtype {
        NcType::Byte if is_unsigned => 256.0,
        NcType::Short if is_unsigned => 65_536.0,
        NcType::Int if is_unsigned => 4_294_967_296.0,
        _ => 0.0,
    };
    let unsigned = |value: f64| if value < 0.0 { value + wrap } else { value };
    for value in &mut grid.cells {
        *value = unsigned(*value);
    }
    let is_float = matches!(dtype, NcType::Float | NcType::Double);
    let is_packed = grid.scale != 1.0 || grid.offset != 0.0;
    let is_single = grid.is_single;
    let bound = |attribute: &str, at: usize| {
        // A range of floats over packed integers is in the unpacked unit, and is passed over.
        let has_floats = matches!(
            variable.info.attribute(attribute)?.value,
            NcAttrValue::Floats(_) | NcAttrValue::Doubles(_)
        );
        let value = *variable.numbers(attribute).get(at).filter(|_| is_float || !has_floats || !is_packed)?;
        Some(if is_single { f64::from(value as f32) } else { unsigned(value) })
    };
    let low = bound("valid_range", 0).or(bound("valid_min", 0)).unwrap_or(f64::NEG_INFINITY);
    let high = bound("valid_range", 1).or(bound("valid_max", 0)).unwrap_or(f64::INFINITY);
    grid.mask_where(|value| value < low || value > high);
}

/// What the NetCDF library leaves in cells that were never written. Bytes have none.
fn default_fill(dtype: &NcType) -> Option<f64> {
    match dtype {
        NcType::Short => Some(-32_767.0),
        NcType::UShort => Some(65_535.0),
        NcType::Int => Some(-2_147_483_647.0),
        NcType::UInt => Some(4_294_967_295.0),
        NcType::Int64 => Some(i64::MIN as f64),
        NcType::UInt64 => Some(u64::MAX as f64),
        NcType::Float | NcType::Double => Some(9.969_209_968_386_869e36),
        _ => None,
    }
}
