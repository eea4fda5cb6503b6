use anstyle::{AnsiColor, Style};
use bettinet_record::Status;

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const GOOD: Style = AnsiColor::Green.on_default();
pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default();
pub const BAD: Style = AnsiColor::Red.on_default().bold();

pub fn style_of(status: Status) -> Style {
    match status {
        Status::Verified => GOOD,
        Status::Degraded => DOUBTFUL,
        Status::Unverified | Status::Mismatch => BAD,
    }
}
