//! Titles, faint text and short numbers, which all panels share.

use crate::colours;
use bettinet_record::text::{printable, whole_words};
use ratatui::{
    buffer::Buffer,
    layout::Rect,
    style::Stylize,
    text::{Line, Span},
    widgets::{Block, Borders, Widget},
};

/// Makes a line printable and no wider than `width`. What does not fit goes word by word, since a number
/// that is cut off at the edge reads as another number.
pub fn fit(mut line: Line<'_>, width: u16) -> Line<'_> {
    for span in &mut line.spans {
        span.content = printable(&span.content).into_owned().into();
    }
    if line.width() <= width.into() {
        return line;
    }
    let text = line.to_string();
    let mut bytes_left = start_that_fits(&text, width.saturating_sub(1)).len();
    for span in &mut line.spans {
        let kept = span.content.len().min(bytes_left);
        span.content.to_mut().truncate(kept);
        bytes_left -= kept;
    }
    line.push_span(faint("…"));
    line
}

fn start_that_fits(text: &str, width: u16) -> &str {
    // Some characters take two columns.
    let mut starts = (0..=usize::from(width)).rev().map(|chars| whole_words(text, chars));
    starts.find(|start| Span::raw(*start).width() <= width.into()).unwrap_or_default()
}

/// Printable text in at most `most_rows` lines, broken between words.
pub fn wrap(mut text: &str, width: u16, most_rows: u16) -> Vec<Line<'_>> {
    let mut rows = Vec::new();
    while !text.is_empty() && rows.len() < most_rows.into() {
        let start = start_that_fits(text, width);
        if start.is_empty() || rows.len() + 1 == usize::from(most_rows) {
            rows.push(fit(text.into(), width));
            break;
        }
        rows.push(start.into());
        text = text[start.len()..].trim_start();
    }
    rows
}

/// Draws a titled rule, and returns the room below it.
pub fn section<'a>(title: impl Into<Line<'a>>, area: Rect, buffer: &mut Buffer) -> Rect {
    let mut title = title.into().fg(colours::TEXT).bold();
    title = fit(title, area.width.saturating_sub(1));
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
