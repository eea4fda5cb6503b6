//! Titles, faint text and short numbers, which all panels share.

use crate::colours;
use ratatui::{
    buffer::Buffer,
    layout::Rect,
    style::Stylize,
    text::{Line, Span},
    widgets::{Block, Borders, Widget},
};

/// Draws a titled rule, and returns the room below it.
pub fn section<'a>(title: impl Into<Line<'a>>, area: Rect, buffer: &mut Buffer) -> Rect {
    let mut title = title.into().fg(colours::TEXT).bold();
    title.push_span(" ");
    let block = Block::new().borders(Borders::TOP).border_style(colours::RULE).title(title);
    let inner = block.inner(area);
    block.render(area, buffer);
    inner
}

pub fn faint<'a>(text: impl Into<Span<'a>>) -> Span<'a> {
    text.into().fg(colours::FAINT).not_bold()
}

/// At most five characters: `9876`, `12.3k`, `456k`, `1.2M`.
pub fn short(number: u64) -> String {
    match number {
        ..10_000 => number.to_string(),
        10_000..99_950 => format!("{:.1}k", number as f64 / 1e3),
        99_950..999_500 => format!("{:.0}k", number as f64 / 1e3),
        999_500..99_950_000 => format!("{:.1}M", number as f64 / 1e6),
        _ => format!("{:.0}M", number as f64 / 1e6),
    }
}

/// A field's value, without the noise of its last digits.
pub fn rounded(value: f32) -> String {
    match value.abs() {
        0.0 | 0.01..1e6 => format!("{value:.2}").trim_end_matches('0').trim_end_matches('.').into(),
        _ => format!("{value:.1e}"),
    }
}
