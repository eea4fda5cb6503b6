//! ESRI ASCII grids.

use super::{extent::Extent, raster::Grid, sidecars::Auxiliary};
use crate::error::{Error, Result, nearest};
use crate::file::InputFile;
use crate::missing::is_mark;
use crate::table::number::{Number, is_missing};
use std::collections::BTreeMap;

const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];
/// The format's own mark, for a header that names none.
const DEFAULT_NO_DATA: f64 = -9999.0;

/// NaN for a word such as `null`.
fn number(word: &str) -> Option<f64> {
    let is_no_data =
        || is_missing(word) || word == "*" || word.contains(".#") || word.eq_ignore_ascii_case("-nan(ind)");
    word.parse().ok().or_else(|| Number::small(word)).or_else(|| is_no_data().then_some(f64::NAN))
}

pub(super) fn read(file: &InputFile, text: &str) -> Result<Grid> {
    let name = &file.name;
    let fault = |index: usize, problem: String| Error::at(format!("{name}:{}", index + 1), problem);
    let shown = |word: &str| word.chars().take(40).collect::<String>();
    let mut lines = text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()).peekable();
    let mut header = BTreeMap::new();
    let is_header =
        |(_, line): &(usize, &str)| line.split_whitespace().next().is_some_and(|word| number(word).is_none());
    while let Some((index, line)) = lines.next_if(is_header) {
        let mut words = line.split_whitespace();
        let word = words.next().unwrap_or_default();
        let key = KEYS.into_iter().find(|key| key.eq_ignore_ascii_case(word)).ok_or_else(|| {
            let advice = nearest(word, KEYS).map_or(
                "one starts with `ncols` and `nrows`, and other grids are GeoTIFF or NetCDF".into(),
                |key| format!("did you mean `{key}`?"),
            );
            fault(index, format!("`{}` is no key of an ESRI ASCII grid; {advice}", shown(word)))
        })?;
        let value = words.next().and_then(number).filter(|_| words.next().is_none());
        if header
            .insert(key, value.ok_or_else(|| fault(index, format!("`{word}` needs one number after it")))?)
            .is_some()
        {
            return Err(fault(index, format!("`{word}` is given twice; keep one")));
        }
    }
    let extent = extent(&header).map_err(|error| Error::at(name, error))?;
    let count = extent.cells().map_err(|error| Error::at(name, error))?;
    let auxiliary = Auxiliary::beside(file, 0)?;
    let no_data = header.get("nodata_value").copied().or(auxiliary.no_data).unwrap_or(DEFAULT_NO_DATA);
    let [columns, rows] = extent.size;
    let miscount = |found: &str| {
        format!("holds {found} values, but the header says {columns} x {rows}; export the grid again")
    };
    // The header alone is not trusted with an allocation.
    let mut cells = Vec::with_capacity(count.min(text.len() / 2));
    for (index, line) in lines {
        for word in line.split_whitespace() {
            let value = number(word)
                .ok_or_else(|| fault(index, format!("`{}` is not a number; correct it", shown(word))))?;
            cells.push(value);
        }
        if cells.len() > count {
            return Err(fault(index, miscount("more")));
        }
    }
    if cells.len() < count {
        return Err(Error::at(name, miscount(&cells.len().to_string())));
    }
    let mut grid = Grid::new(extent, cells);
    // Writers round a huge mark differently in the header and in the cells.
    grid.mask_where(|value| is_mark(value, no_data) || no_data.abs() > 1e30 && value.abs() > 1e30);
    auxiliary.complete(&mut grid, file)?;
    Ok(grid)
}

fn extent(header: &BTreeMap<&str, f64>) -> Result<Extent> {
    let get = |key: &str| header.get(key).copied();
    let need = |key: &str| {
        get(key)
            .ok_or_else(|| Error::new(format!("has no `{key}` in its header; an ESRI ASCII grid needs one")))
    };
    let side = |key| match need(key)? {
        length if length.fract() == 0.0 && length >= 1.0 => Ok(length as u32),
        length => Err(Error::new(format!("`{key}` is {length}; give a whole number from 1"))),
    };
    let size = [side("ncols")?, side("nrows")?];
    let step = |key| get(key).map_or_else(|| need("cellsize"), Ok);
    let dx = step("dx")?.max(0.0);
    let dy = step("dy")?.max(0.0);
    let edge = |corner, centre, step: f64| {
        get(centre).map_or_else(|| need(corner), |centre| Ok(centre - step / 2.0))
    };
    let corner =
        [edge("xllcorner", "xllcenter", dx)?, edge("yllcorner", "yllcenter", dy)? + f64::from(size[1]) * dy];
    Ok(Extent { size, corner, cell: [dx, -dy] })
}
