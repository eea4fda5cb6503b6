use super::extent::Extent;
use super::options::GridOptions;
use crate::crs::Crs;
use crate::error::{Error, Result};
use crate::missing::MissingValues;
use crate::table::number::as_written;

/// What a file says of its coordinate system.
#[derive(Clone, PartialEq)]
pub(super) enum StatedCrs {
    Nothing,
    /// An EPSG code, a PROJ string or WKT.
    Given(String),
    /// Something that programs read in different ways, and what that is.
    Ambiguous(&'static str),
}

/// One value for each cell of a raster.
pub struct Grid {
    pub extent: Extent,
    /// As stored, row by row; NaN where there is no data.
    pub(super) cells: Vec<f64>,
    /// Whether the file has them in single precision.
    pub(super) is_single: bool,
    /// A value is the stored number times the scale, plus the offset.
    pub(super) scale: f64,
    pub(super) offset: f64,
    pub(super) stated_crs: StatedCrs,
    /// The metres in a unit of its coordinates, where the file says that these are not the system's own.
    pub(super) unit_metres: Option<f64>,
}

impl Grid {
    pub(super) fn new(extent: Extent, cells: Vec<f64>) -> Self {
        Self {
            extent,
            cells,
            is_single: false,
            scale: 1.0,
            offset: 0.0,
            stated_crs: StatedCrs::Nothing,
            unit_metres: None,
        }
    }

    /// `None` where there is no data.
    pub fn value(&self, cell: u32, missing: &mut MissingValues) -> Option<f64> {
        let stored = self.cells.get(cell as usize).copied().filter(|value| value.is_finite())?;
        let stored = if self.is_single { decimal(stored as f32) } else { stored };
        let is_packed = self.scale != 1.0 || self.offset != 0.0;
        let value = if is_packed { as_written(stored * self.scale + self.offset) } else { stored };
        missing.admit_packed(stored, value).filter(|value| value.is_finite())
    }

    /// The system that the user or else the file names; `None`, with a note, if there is none to use.
    pub fn crs(&self, options: &GridOptions, notes: &mut Vec<String>) -> Result<Option<Crs>> {
        const ADVICE: &str = "name it with `--crs`, as in `--crs EPSG:32611`";
        let found = match (&options.crs, &self.stated_crs) {
            (Some(text), _) => Ok(Crs::parse_in_unit(text, self.unit_metres).map_err(|cause| {
                Error::new(format!(
                    "`--crs {text}` cannot be used: {cause}; give an EPSG code or a PROJ string"
                ))
            })?),
            (None, StatedCrs::Ambiguous(what)) => {
                return Err(Error::new(format!(
                    "its coordinate system has {what}, which programs read in different ways; {ADVICE}"
                )));
            }
            (None, StatedCrs::Given(text)) => Crs::parse_in_unit(text, self.unit_metres)
                .map_err(|cause| format!("the grid's coordinate system cannot be used ({cause})")),
            (None, StatedCrs::Nothing) => Err("the grid names no known coordinate system".into()),
        };
        match &found {
            Ok(crs) => {
                notes.extend(crs.caveat.map(|caveat| format!("the grid is placed on Earth, but {caveat}")))
            }
            Err(lack) => notes.push(format!("{lack}; to place the run on Earth, {ADVICE}")),
        }
        Ok(found.ok())
    }

    /// Makes no data of each cell that holds the file's own mark.
    pub(super) fn mask_value(&mut self, mark: f64) {
        let mark = if self.is_single {
            f64::from(mark.clamp(f32::MIN.into(), f32::MAX.into()) as f32)
        } else {
            mark
        };
        self.mask_where(|value| value == mark || mark.abs() > 1e30 && (value / mark - 1.0).abs() < 1e-5);
    }

    pub(super) fn mask_where(&mut self, is_missing: impl Fn(f64) -> bool) {
        for value in self.cells.iter_mut().filter(|value| is_missing(**value)) {
            *value = f64::NAN;
        }
    }
}

/// The decimal that a single stands for; plainly widened, 0.1 would be above a threshold of 0.1.
pub(super) fn decimal(value: f32) -> f64 {
    if value.fract() == 0.0 || !value.is_finite() {
        value.into()
    } else {
        value.to_string().parse().unwrap_or(value.into())
    }
}
