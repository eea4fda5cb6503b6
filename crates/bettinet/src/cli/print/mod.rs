//! Text for terminals. Colour is stripped where there is none, or with `NO_COLOR`.

mod progress;
mod summary;
mod ticks;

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

/// `1234567` as `1,234,567`.
pub fn grouped(number: impl TryInto<u64>) -> String {
    let digits = number.try_into().unwrap_or(u64::MAX).to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// `1 tick`, `2 ticks`.
pub fn counted(number: impl TryInto<u64>, noun: &str) -> String {
    match grouped(number).as_str() {
        "1" => format!("1 {noun}"),
        many if noun.ends_with("ch") => format!("{many} {noun}es"),
        many => format!("{many} {noun}s"),
    }
}
