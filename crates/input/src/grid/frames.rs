//! A series of grids, one for each tick.

use super::formats::{self, Contents, ENDINGS};
use super::frame_order::Order;
use super::netcdf::Moment;
use super::raster::{Grid, StatedCrs};
use super::{extent::Extent, options::GridOptions};
use crate::crs::Crs;
use crate::error::{Error, Result};
use crate::file::{self, Format, InputFile};
use crate::limits;
use crate::options::CommonOptions;
use crate::table::times::Scale;
use crate::timeline::{self, Timeline};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy)]
struct Frame {
    file: usize,
    /// Its place within the file.
    index: usize,
    /// If the file itself says.
    moment: Option<Moment>,
}

/// Grids in the order of their times.
pub struct Frames {
    /// A tick for each frame, of which there is at least one. Its scale is bare if they have no dates.
    pub timeline: Timeline,
    frames: Vec<Frame>,
    reader: Reader,
    /// Those of the first frame that was read, and of the first that named a system, with their files.
    extent: Option<(usize, Extent)>,
    crs: Option<(usize, String)>,
}

/// Keeps the file that was last opened, since the next frame is usually in it too.
struct Reader {
    files: Vec<InputFile>,
    options: GridOptions,
    open: Option<(usize, Contents)>,
}

impl Reader {
    fn take(&mut self, file: usize, notes: &mut Vec<String>) -> Result<Contents> {
        if let Some((_, contents)) = self.open.take().filter(|(open, _)| *open == file) {
            return Ok(contents);
        }
        // The files of a series are alike, so the first speaks for all.
        let mut own_notes = Vec::new();
        let contents = formats::open(&self.files[file], &self.options, &mut own_notes)?;
        own_notes.retain(|note| file == 0 && !notes.contains(note));
        notes.extend(own_notes);
        Ok(contents)
    }

    /// For each frame of a file, its time if the file says.
    fn moments(&mut self, file: usize, notes: &mut Vec<String>) -> Result<Vec<Option<Moment>>> {
        if self.files.len() > 1 && self.files[file].peek() != Some(Format::NetCdf) {
            return Ok(vec![None]);
        }
        let contents = self.take(file, notes)?;
        let moments = match &contents {
            Contents::One(_) => vec![None],
            Contents::Series(series) => series.moments.clone(),
        };
        self.open = Some((file, contents));
        Ok(moments)
    }

    fn read(&mut self, frame: Frame, notes: &mut Vec<String>) -> Result<Grid> {
        match self.take(frame.file, notes)? {
            Contents::One(grid) => Ok(grid),
            Contents::Series(series) => {
                let grid = series.read(frame.index);
                self.open = Some((frame.file, Contents::Series(series)));
                grid
            }
        }
    }
}

impl Grid {
    /// The one grid in a file.
    pub fn read(path: &Path, options: &GridOptions, notes: &mut Vec<String>) -> Result<Self> {
        let files = file::list(&[path.into()], &ENDINGS, notes)?;
        let several = |count| {
            Error::at(
                path.display(),
                format!("holds {count} grids; name one, or give a series to `--frames`"),
            )
        };
        let [file] = &files[..] else { return Err(several(files.len())) };
        match formats::open(file, options, notes)? {
            Contents::One(grid) => Ok(grid),
            Contents::Series(series) if series.moments.len() == 1 => series.read(0),
            Contents::Series(series) => Err(several(series.moments.len())),
        }
    }
}

impl Frames {
    /// `given` holds at least one file, folder or archive.
    pub fn list(
        given: &[PathBuf],
        options: &GridOptions,
        common: &CommonOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let mut reader =
            Reader { files: file::list(given, &ENDINGS, notes)?, options: options.clone(), open: None };
        let mut by_file = Vec::new();
        let mut count = 0;
        for file in 0..reader.files.len() {
            let moments = reader.moments(file, notes)?.into_iter().enumerate();
            count += moments.len();
            limits::check(count as f64, limits::TICKS, "frames", "give fewer")?;
            by_file.push(moments.map(|(index, moment)| Frame { file, index, moment }).collect::<Vec<_>>());
        }
        let (frames, timeline, reason) = in_order(&reader.files, by_file, options, common)?;
        let series = Self { timeline, frames, reader, extent: None, crs: None };
        notes.push(series.describe(reason));
        let Timeline { starts, scale, .. } = &series.timeline;
        timeline::note_far_off(starts, *scale, |tick| series.name(tick).into(), notes);
        Ok(series)
    }

    /// The file of a tick's frame, as messages name it. Ticks count from 0.
    pub fn name(&self, tick: usize) -> &str {
        &self.reader.files[self.frames[tick].file].name
    }

    fn describe(&self, reason: &str) -> String {
        let labels = self.timeline.labels();
        let frame = |tick: usize| match self.timeline.scale {
            Scale::Bare => self.name(tick).into(),
            _ => format!("{} at {}", self.name(tick), labels[tick]),
        };
        let undated = if self.timeline.scale == Scale::Bare { ", and have no times" } else { "" };
        match labels.len() {
            1 => format!("the only frame is {}", frame(0)),
            count => {
                format!("{count} frames run {reason}{undated}: from {} to {}", frame(0), frame(count - 1))
            }
        }
    }

    /// The frame of a tick. All must have the same cells, in the same coordinate system.
    pub fn read(&mut self, tick: usize, notes: &mut Vec<String>) -> Result<Grid> {
        let grid = self.reader.read(self.frames[tick], notes)?;
        let (first, extent) = *self.extent.get_or_insert((tick, grid.extent));
        if !grid.extent.matches(&extent) {
            let problem = format!(
                "has other cells than {}; give every frame one size, corner and cell size",
                self.name(first)
            );
            return Err(Error::at(self.name(tick), problem));
        }
        if let (StatedCrs::Given(text), None) = (&grid.stated_crs, &self.reader.options.crs) {
            let (first, known) = self.crs.get_or_insert((tick, text.clone())).clone();
            if *text != known && !lie_together(&extent, [text, &known]) {
                let problem = format!(
                    "has another coordinate system than {}; bring all frames onto one grid with `gdalwarp`, or overrule them with `--crs`",
                    self.name(first)
                );
                return Err(Error::at(self.name(tick), problem));
            }
        }
        Ok(grid)
    }
}

/// Whether two systems put the corners of an extent within half a cell of each other.
fn lie_together(extent: &Extent, systems: [&String; 2]) -> bool {
    let [Ok(one), Ok(other)] = systems.map(|text| Crs::parse(text)) else { return false };
    let is_near = |cells: [f64; 2]| {
        let point = extent.point(cells);
        let Some(place) = one.to_degrees(point) else { return true };
        let there = other.to_own(place, extent.bounds().low[0]);
        there.is_some_and(|there| {
            (0..2).all(|axis| (there[axis] - point[axis]).abs() < extent.cell[axis].abs() / 2.0)
        })
    };
    is_near([0.5; 2]) && is_near(extent.size.map(|cells| f64::from(cells) - 0.5))
}

/// By the times in the files if all have them, and else by the files' names.
fn in_order(
    files: &[InputFile],
    by_file: Vec<Vec<Frame>>,
    options: &GridOptions,
    common: &CommonOptions,
) -> Result<(Vec<Frame>, Timeline, &'static str)> {
    let mut frames = by_file.concat();
    let numbered = || {
        Timeline::new(&Vec::from_iter((0..by_file.concat().len()).map(|tick| tick as f64)), Scale::Bare, None)
    };
    if options.keep_order {
        return Ok((frames, numbered()?, "as given"));
    }
    if frames.iter().all(|frame| frame.moment.is_some()) {
        let seconds = |frame: &Frame| frame.moment.map_or(0.0, |moment| moment.seconds);
        frames.sort_by(|a, b| seconds(a).total_cmp(&seconds(b)));
        if let Some(pair) = frames.windows(2).find(|pair| seconds(&pair[0]) == seconds(&pair[1])) {
            return Err(files[pair[1].file].error(format!(
                "its frame {} has the time of frame {} of {}; give each time once, or add `--keep-order`",
                pair[1].index + 1,
                pair[0].index + 1,
                files[pair[0].file].name
            )));
        }
        let are_dates = frames.iter().all(|frame| frame.moment.is_some_and(|moment| moment.is_date));
        let timeline = if are_dates {
            Timeline::new(&Vec::from_iter(frames.iter().map(seconds)), Scale::Utc, None)
        } else {
            numbered()
        };
        return Ok((frames, timeline?, "in the order of the time axis"));
    }
    let order = match Order::by_names(files, common.date_order) {
        // One file needs no order, so a doubtful date only leaves it without a time.
        Err(_) if files.len() == 1 => Order::as_given(1),
        order => order?,
    };
    let frames: Vec<_> = order.files.iter().flat_map(|&file| by_file[file].iter().copied()).collect();
    let timeline = match order.times.filter(|times| times.len() == frames.len()) {
        Some(times) => Timeline::new(&times, Scale::Local, None),
        None => numbered(),
    };
    Ok((frames, timeline?, order.reason))
}
