//! Text for terminals. Colour is stripped where there is none, or with `NO_COLOR`.

mod progress;
mod summary;
mod ticks;

pub use bettinet_record::text::{counted, grouped};
pub use progress::Progress;
pub use summary::summary;
pub use ticks::TickTable;

use anstyle::{AnsiColor, Style};
use std::io::Write;

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const GOOD: Style = AnsiColor::Green.on_default();
pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default();
pub const BAD: Style = AnsiColor::Red.on_default().bold();

/// A remark on standard error.
pub fn note(text: &str) {
    _ = writeln!(anstream::stderr(), "{DIM}note:{DIM:#} {text}");
}
