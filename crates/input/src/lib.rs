//! Users' tables, grids and fire detections, as plain observations. It knows no scenario and no emulator.
//!
//! Each kind of input has an options type and one way in:
//!
//! | Input | Options | Call | Then |
//! |---|---|---|---|
//! | Positions | [`PositionOptions`] | [`Sites::read`] | |
//! | Readings | [`ReadingsOptions`] | [`Readings::read`] | [`Observations::into_ticks`] |
//! | A stream of readings | [`stream::StreamOptions`] | [`stream::ReadingStream::new`] | [`stream::ReadingStream::next_tick`] |
//! | Fire detections | [`DetectionOptions`] | [`Detections::read`] | [`Timeline::new`] on their times |
//! | One grid | [`GridOptions`] | [`Grid::read`] | [`Extent::cell_at`], then [`Grid::value`] |
//! | A series of grids | [`GridOptions`] | [`Frames::list`] | [`Frames::read`] for each tick |
//!
//! The cells of grids pass through one [`MissingValues`], which ends with [`MissingValues::finish`].
//! [`CommonOptions`] hold for several kinds. A reader adds what it inferred or left out to a list of
//! notes, and fails with an [`Error`] that names the place, the cause and the way out.
//!
//! An inner crate of `bettinet`, with no stable API of its own.

mod bbox;
mod crs;
mod datum;
mod detections;
mod error;
mod extremes;
mod file;
mod grid;
mod labels;
pub mod limits;
mod missing;
mod name_dates;
mod names;
pub mod notes;
mod options;
mod period;
pub mod plane;
mod positions;
mod projection;
mod readings;
mod rotated_pole;
mod shapes;
pub mod stream;
mod table;
pub mod text;
mod timeline;
mod units;
mod xml;

pub use crs::Crs;
pub use detections::{DetectionOptions, Detections};
pub use error::{Error, Result, nearest};
pub use file::read_text;
pub use grid::{Extent, Frames, Grid, GridOptions};
pub use labels::read_labels;
pub use missing::MissingValues;
pub use options::{CommonOptions, DateOrder, DecimalMark};
pub use period::median_period_s;
pub use positions::{Coordinates, PositionOptions, Sites};
pub use projection::Projection;
pub use readings::{Combine, Observation, Observations, Readings, ReadingsOptions, Sensors};
pub use shapes::Shapes;
pub use table::{calendar::DAY, times::Scale};
pub use timeline::{ROUNDING, Timeline, length_of};
pub use units::{Column, HexSize, Length, Span};
