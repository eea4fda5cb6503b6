//! One variable of a NetCDF file, frame by frame.

use super::axes::{Axis, Dimensions};
use super::cf_time::{Moment, TimeAxis};
use super::dataset::{Dataset, Variable, damaged};
use super::grid_mapping;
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
            let dimensions = Dimensions::of(&dataset, &variable)?;
            let band = pick_band(&variable, &dimensions, options.band)?;
            let axes =
                [Axis::of(&dataset, &variable, dimensions.x)?, Axis::of(&dataset, &variable, dimensions.y)?];
            let extent = extent(&axes)?;
            let crs = crs(&dataset, &variable, &axes);
            let units = variable.text("units").map_or(String::new(), |units| format!(", in {units}"));
            notes.push(format!("{name}: values from `{}`{units}", variable.path));
            if axes.iter().any(|axis| !axis.has_coordinates) {
                notes.push(format!("{name}: the grid has no axes of coordinates, so its cells are numbered"));
            }
            let moments = moments(&dataset, &variable, &dimensions)?;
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
        let stored = contain_panic(|| self.read_stored(frame), damaged)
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
        unpack(&self.variable, &mut grid);
        Ok(grid)
    }

    fn read_stored(&self, frame: usize) -> Result<Vec<f64>> {
        let Dimensions { x, y, time, band } = self.dimensions;
        let mut selection = NcSliceInfo::all(self.variable.info.ndim());
        for (at, part) in selection.selections.iter_mut().enumerate().filter(|&(at, _)| at != x && at != y) {
            *part = NcSliceInfoElem::Index(match Some(at) {
                at if at == time => frame as u64,
                at if at == band => self.band,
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

fn pick_band(variable: &Variable, dimensions: &Dimensions, wanted: Option<u32>) -> Result<u64> {
    let Some(dimension) = dimensions.band.map(|band| &variable.info.dimensions[band]) else {
        return match wanted {
            None | Some(1) => Ok(0),
            Some(_) => Err(Error::new(format!("`{}` has one level; drop `--band`", variable.path))),
        };
    };
    let picked = wanted.map(u64::from).filter(|band| (1..=dimension.size).contains(band));
    picked.map(|band| band - 1).ok_or_else(|| {
        Error::new(format!(
            "`{}` has {} grids along `{}`; pick one, as in `--band 1`",
            variable.path, dimension.size, dimension.name
        ))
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
    let mapped = mapping.and_then(|mapping| grid_mapping::crs(mapping, axes[0].metres));
    let found = if axes.iter().all(|axis| axis.is_in_degrees) {
        // A mapping beside degrees may describe the model's own grid, and not these cells.
        let is_geographic =
            |text: &String| crate::crs::Crs::parse(text).is_ok_and(|crs| crs.period().is_some());
        mapped.filter(is_geographic).or(Some("EPSG:4326".into()))
    } else {
        mapped.filter(|_| axes.iter().all(|axis| axis.has_coordinates))
    };
    found.map_or(StatedCrs::Nothing, StatedCrs::Given)
}

/// From the time dimension's coordinates or, for a file of one frame, from a time that stands alone.
fn moments(dataset: &Dataset, variable: &Variable, dimensions: &Dimensions) -> Result<Vec<Option<Moment>>> {
    let dimension = dimensions.time.map(|time| &variable.info.dimensions[time]);
    let count = dimension.map_or(1, |dimension| dimension.size as usize);
    let listed = variable.text("coordinates").unwrap_or_default();
    // A forecast's `time` is its start, so `valid_time` goes first.
    let names = ["valid_time"]
        .into_iter()
        .chain(dimension.map(|dimension| dimension.name.as_str()))
        .chain(["time"])
        .chain(listed.split_whitespace());
    let is_time = |found: &&Variable| {
        let fits = found.info.num_elements().is_ok_and(|size| size == count as u64);
        fits && found.text("units").is_some_and(|units| units.to_lowercase().contains(" since "))
    };
    let Some(times) = names.filter_map(|name| dataset.near(variable, name)).find(is_time) else {
        return Ok(vec![None; count]);
    };
    let units = times.text("units").unwrap_or_default();
    let unreadable = || {
        Error::new(format!(
            "`{}` has times in `{units}` that cannot be read; correct its units and calendar",
            times.path
        ))
    };
    let axis = TimeAxis::parse(&units, times.text("calendar").as_deref()).ok_or_else(unreadable)?;
    let values = dataset.read_axis(times)?;
    if values.len() != count {
        return Err(unreadable());
    }
    values.into_iter().map(|value| axis.moment(value).map(Some).ok_or_else(unreadable)).collect()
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
