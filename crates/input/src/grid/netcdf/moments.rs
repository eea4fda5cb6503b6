//! The times of a variable's frames.

use super::cf_time::{self, Moment, TimeAxis};
use super::dataset::{Dataset, Variable};
use crate::error::{Error, Result};
use netcdf_reader::NcDimension;

/// From the coordinates along `dimension` or, for a file of one frame, from a time that stands alone.
/// `None` if the file has no times.
pub(super) fn read(
    dataset: &Dataset,
    variable: &Variable,
    dimension: Option<&NcDimension>,
) -> Result<Option<Vec<Moment>>> {
    let count = dimension.map_or(1, |dimension| dimension.size);
    let name = dimension.map(|dimension| dimension.name.as_str());
    let listed = variable.text("coordinates").unwrap_or_default();
    // A forecast's `time` is its start, so `valid_time` goes first.
    let names = ["valid_time"].into_iter().chain(name).chain(["time"]).chain(listed.split_whitespace());
    let is_time = |found: &&Variable| {
        let is_along = count == 1 || found.info.dimensions.iter().any(|own| Some(own.name.as_str()) == name);
        let fits = is_along && found.info.num_elements().is_ok_and(|size| size == count);
        fits && found.text("units").is_some_and(|units| units.to_lowercase().contains(" since "))
    };
    let Some(times) = names.filter_map(|name| dataset.near(variable, name)).find(is_time) else {
        let numbers = name.and_then(|name| dataset.read_axis(dataset.coordinate(variable, name)?).ok());
        let numbers = numbers.filter(|numbers| numbers.len() as u64 == count);
        return Ok(numbers.and_then(|numbers| cf_time::packed_dates(&numbers)));
    };
    let units = times.text("units").unwrap_or_default();
    let unreadable = || {
        Error::new(format!(
            "`{}` has times in `{units}` that cannot be read; correct its units and calendar, or add `--keep-order`",
            times.path
        ))
    };
    let axis = TimeAxis::parse(&units, times.text("calendar").as_deref()).ok_or_else(unreadable)?;
    let values = dataset.read_axis(times)?;
    if values.len() as u64 != count {
        return Err(unreadable());
    }
    values.into_iter().map(|value| axis.moment(value).ok_or_else(unreadable)).collect::<Result<_>>().map(Some)
}
