//! The variables of a NetCDF file, and their attributes.

use crate::error::{Error, Result};
use crate::grid::raster::decimal;
use crate::limits;
use crate::notes::list;
use netcdf_reader::{NcAttrValue, NcFile, NcGroup, NcOpenOptions, NcSliceInfo, NcType, NcVariable};
use std::fmt::Display;

/// Files chunked along time need every chunk for each frame.
const CACHE_BYTES: usize = 1 << 29;

pub(super) fn damaged(cause: impl Display) -> Error {
    Error::new(format!(
        "cannot be read as NetCDF: {cause}; download it again, or save it with no compression but Deflate"
    ))
}

#[derive(Clone)]
pub(super) struct Variable {
    /// With its groups, as in `Grid/rain`.
    pub path: String,
    pub info: NcVariable,
}

impl Variable {
    pub fn text(&self, attribute: &str) -> Option<String> {
        Some(self.info.attribute(attribute)?.value.as_string()?.trim_matches(['\0', ' ']).into())
    }

    pub fn numbers(&self, attribute: &str) -> Vec<f64> {
        match self.info.attribute(attribute).map(|attribute| &attribute.value) {
            Some(NcAttrValue::Floats(singles)) => singles.iter().copied().map(decimal).collect(),
            Some(NcAttrValue::Chars(text)) => Vec::from_iter(text.trim_matches(['\0', ' ']).parse().ok()),
            other => other.and_then(NcAttrValue::as_f64_vec).unwrap_or_default(),
        }
    }

    pub fn number(&self, attribute: &str) -> Option<f64> {
        self.numbers(attribute).first().copied()
    }

    fn is_numeric(&self) -> bool {
        self.info.dtype.is_primitive() && !matches!(self.info.dtype, NcType::Char | NcType::String)
    }
}

pub(super) struct Dataset {
    file: NcFile,
    variables: Vec<Variable>,
}

impl Dataset {
    pub fn open(bytes: Vec<u8>) -> Result<Self> {
        let options = NcOpenOptions {
            chunk_cache_bytes: CACHE_BYTES,
            chunk_cache_slots: 1 << 16,
            ..NcOpenOptions::default()
        };
        let file = NcFile::from_owner(bytes, options).map_err(damaged)?;
        let mut variables = Vec::new();
        collect(file.root_group().map_err(damaged)?, "", &mut variables);
        Ok(Self { file, variables })
    }

    /// The variable that the user named, or else the only one that holds grids.
    pub fn pick(&self, wanted: Option<&str>) -> Result<&Variable> {
        let grids: Vec<_> = self.variables.iter().filter(|variable| self.holds_grids(variable)).collect();
        let names = list(grids.iter().map(|variable| &variable.path), 25);
        let names = names.ok_or_else(|| {
            Error::new("has no variable of numbers over two or more dimensions; give a file of grids")
        })?;
        match (wanted, &grids[..]) {
            (None, [only]) => Ok(only),
            (None, _) => Err(Error::new(format!(
                "has the variables {names}; pick one, as in `--variable {}`",
                grids[0].path
            ))),
            (Some(wanted), _) => {
                let exact =
                    self.variables.iter().find(|variable| variable.path == wanted.trim_start_matches('/'));
                let loose: Vec<_> = grids
                    .iter()
                    .copied()
                    .filter(|variable| variable.info.name.eq_ignore_ascii_case(wanted))
                    .collect();
                let found = exact.or(loose.first().copied().filter(|_| loose.len() == 1));
                found.ok_or_else(|| Error::new(format!("has no variable `{wanted}`; pick one of {names}")))
            }
        }
    }

    /// As opposed to the coordinates or bounds of another variable.
    fn holds_grids(&self, variable: &Variable) -> bool {
        let name = &variable.info.name;
        let describes = |other: &Variable| {
            let named =
                ["coordinates", "bounds", "climatology"].iter().filter_map(|attribute| other.text(attribute));
            named.into_iter().any(|names| names.split_whitespace().any(|word| word == name))
        };
        let is_bounds = name.ends_with("_bnds") || name.ends_with("_bounds");
        variable.is_numeric()
            && variable.info.ndim() >= 2
            && !is_bounds
            && !self.variables.iter().any(describes)
    }

    /// The variable of this name in the group of `from`, or in one above it.
    pub fn near(&self, from: &Variable, name: &str) -> Option<&Variable> {
        let is_visible = |variable: &&Variable| {
            variable.info.name == name
                && variable.path.strip_suffix(name).is_some_and(|group| from.path.starts_with(group))
        };
        self.variables.iter().filter(is_visible).max_by_key(|variable| variable.path.len())
    }

    /// The variable that gives a dimension's coordinates: that of its name, or one that `from` lists.
    pub fn coordinate(&self, from: &Variable, dimension: &str) -> Option<&Variable> {
        let listed = from.text("coordinates").unwrap_or_default();
        let usual = ["lon", "longitude", "lat", "latitude", "time"];
        let names = [dimension].into_iter().chain(listed.split_whitespace()).chain(usual);
        let spans =
            |variable: &&Variable| matches!(&variable.info.dimensions[..], [only] if only.name == dimension);
        names
            .filter_map(|name| self.near(from, name))
            .find(|variable| spans(variable) && variable.is_numeric())
    }

    pub fn read(&self, variable: &Variable, selection: &NcSliceInfo) -> Result<Vec<f64>> {
        let values = self.file.read_variable_slice_as_f64(&variable.path, selection).map_err(damaged)?;
        Ok(values.iter().copied().collect())
    }

    /// All of a coordinate variable, unpacked.
    pub fn read_axis(&self, variable: &Variable) -> Result<Vec<f64>> {
        let count = variable.info.shape().iter().map(|&size| size as f64).product();
        limits::check(count, limits::CELLS, "coordinates", "give a smaller file")?;
        let stored = self.file.read_variable_as_f64(&variable.path).map_err(damaged)?;
        let fill = variable.number("_FillValue");
        let scale = variable.number("scale_factor").unwrap_or(1.0);
        let offset = variable.number("add_offset").unwrap_or(0.0);
        let mut values = Vec::new();
        for &value in &stored {
            let is_default_fill =
                [-2_147_483_647.0, -9_223_372_036_854_775_806.0].contains(&value) || value.abs() > 1e30;
            if value.is_nan() || Some(value) == fill || is_default_fill {
                return Err(Error::new(format!(
                    "`{}` has a missing coordinate; fill it in, or cut that part off",
                    variable.path
                )));
            }
            values.push(
                if variable.info.dtype == NcType::Float { decimal(value as f32) } else { value } * scale
                    + offset,
            );
        }
        Ok(values)
    }
}

fn collect(group: &NcGroup, prefix: &str, variables: &mut Vec<Variable>) {
    for info in &group.variables {
        variables.push(Variable { path: format!("{prefix}{}", info.name), info: info.clone() });
    }
    for inner in &group.groups {
        collect(inner, &format!("{prefix}{}/", inner.name), variables);
    }
}
