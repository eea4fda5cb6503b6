//! A series of grids, one for each tick.

use super::{extent::Extent, formats::ENDINGS, raster::Grid};
use crate::error::{Error, Result};
use crate::options::DateOrder;
use crate::table::{calendar::Stamp, times::Scale};
use crate::timeline::Timeline;
use std::path::{Path, PathBuf};

/// Grids in the order of their times.
pub struct Frames {
    /// Never empty.
    pub paths: Vec<PathBuf>,
    /// A tick for each path. Its scale is bare if the frames have no times.
    pub timeline: Timeline,
    /// That of the first frame that was read.
    extent: Option<Extent>,
}

impl Frames {
    /// `given` holds at least one file or folder.
    pub fn list(given: &[PathBuf], notes: &mut Vec<String>) -> Result<Self> {
        let (paths, timeline) = in_order(list(given)?, notes)?;
        Ok(Self { paths, timeline, extent: None })
    }

    /// The frame of a tick, counted from 0. All must have the same cells.
    pub fn read(&mut self, tick: usize) -> Result<Grid> {
        let grid = Grid::read(&self.paths[tick])?;
        if !grid.extent.matches(self.extent.get_or_insert(grid.extent)) {
            let first = self.paths[0].display();
            return Err(Error::at(
                self.paths[tick].display(),
                format!("has other cells than {first}; give every frame one size, corner and cell size"),
            ));
        }
        Ok(grid)
    }
}

/// The files, with each folder replaced by the grids in it. Never empty, if `given` is not.
fn list(given: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for path in given {
        let Ok(entries) = path.read_dir() else {
            paths.push(path.clone());
            continue;
        };
        let is_grid = |path: &PathBuf| {
            let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
            !is_hidden
                && path
                    .extension()
                    .is_some_and(|ending| ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)))
        };
        let mut grids: Vec<_> = entries.flatten().map(|entry| entry.path()).filter(is_grid).collect();
        if grids.is_empty() {
            return Err(Error::at(path.display(), "holds no .asc or .tif file; name the frames themselves"));
        }
        grids.sort();
        paths.extend(grids);
    }
    Ok(paths)
}

/// By the times in their names if each has its own, else as given.
fn in_order(mut paths: Vec<PathBuf>, notes: &mut Vec<String>) -> Result<(Vec<PathBuf>, Timeline)> {
    let times: Option<Vec<_>> = paths.iter().map(|path| time_in_name(path)).collect();
    let dated = Timeline::new(&times.unwrap_or_default(), Scale::Local, None)?;
    if dated.starts.len() == paths.len() {
        paths.sort_by_cached_key(|path| time_in_name(path).map(|time| dated.tick_of(time)));
        notes.push("frames are timed and ordered by the dates in their names".into());
        return Ok((paths, dated));
    }
    // A shell or a folder lists frame10 before frame2.
    if paths.is_sorted() && !paths.is_sorted_by_key(|path| by_numbers(path)) {
        paths.sort_by_cached_key(|path| by_numbers(path));
        notes.push("frames are ordered by the numbers in their names".into());
    }
    let numbers: Vec<_> = (0..paths.len()).map(|index| index as f64).collect();
    Ok((paths, Timeline::new(&numbers, Scale::Bare, None)?))
}

/// Runs of digits, and the runs between them.
fn runs(text: &str) -> impl Iterator<Item = &[u8]> {
    text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
}

fn by_numbers(path: &Path) -> Vec<(Option<u128>, Vec<u8>)> {
    runs(&path.to_string_lossy())
        .map(|run| (String::from_utf8_lossy(run).parse().ok(), run.to_vec()))
        .collect()
}

/// The longest date in a name such as `rain_20221018-0050` or `2022-10-18T00`.
fn time_in_name(path: &Path) -> Option<f64> {
    let stem = path.file_stem()?.to_string_lossy();
    let numbers: Vec<_> =
        stem.split(|letter: char| !letter.is_ascii_digit()).filter(|run| !run.is_empty()).collect();
    let start = numbers.iter().position(|run| {
        (run.len() == 4 || run.len() >= 8) && (run.starts_with("19") || run.starts_with("20"))
    })?;
    let time = |end: usize| Stamp::parse(&numbers[start..end].join(" "))?.seconds(DateOrder::Ymd);
    (start + 1..=numbers.len()).rev().find_map(time)
}
