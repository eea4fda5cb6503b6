//! Text for terminals. Colour is stripped where there is none, or with `NO_COLOR`.

mod layout;
mod progress;
mod radio;
mod style;
mod summary;
mod ticks;

pub use bettinet_record::text::{counted, grouped, printable};
pub use layout::{Cell, LINE_WIDTH, grid, wrapped};
pub use progress::Progress;
pub use style::{BAD, BOLD, DIM, DOUBTFUL, GOOD, style_of};
pub use summary::summary;
pub use ticks::TickTable;

use std::io::Write;

/// A remark on standard error.
pub fn note(text: &str) {
    _ = writeln!(anstream::stderr(), "{DIM}note:{DIM:#} {}", printable(text));
}
