//! Lays the screen out.

mod bars;
mod help;
mod map;
mod panels;
mod sensor;

use crate::{app::App, colours};
use ratatui::{
    buffer::Buffer,
    layout::{
        Constraint::{Fill, Length},
        Layout, Rect,
    },
    style::{Style, Stylize},
    text::{Line, Span},
    widgets::{Block, Borders, Paragraph, Widget, Wrap},
};
use std::time::Instant;

const SMALLEST: (u16, u16) = (60, 14);

pub fn screen(app: &mut App, now: Instant, buffer: &mut Buffer) {
    let area = buffer.area;
    buffer.set_style(area, Style::new().fg(colours::TEXT).bg(colours::BACKGROUND));
    if area.width < SMALLEST.0 || area.height < SMALLEST.1 {
        app.raster = Default::default();
        let (tick, (width, height)) = (app.tick.tick, SMALLEST);
        let text = format!("Tick {tick}. Enlarge the window to {width}x{height}, or quit with q.");
        return Paragraph::new(text).wrap(Wrap { trim: true }).render(area, buffer);
    }
    let [top, body, bottom] = Layout::vertical([Length(1), Fill(1), Length(1)]).areas(area);
    // The panels get what the map leaves, within bounds.
    let wanted = (f64::from(body.height - 1) * 2.0 * app.camera.aspect()) as u16;
    let side =
        body.width.saturating_sub(wanted).saturating_sub(3).clamp(32, (body.width * 2 / 5).clamp(32, 70));
    let [left, side] =
        Layout::horizontal([Fill(1), Length(side)]).spacing(1).horizontal_margin(1).areas(body);
    let [picture, legend] = Layout::vertical([Fill(1), Length(1)]).areas(left);
    app.raster.fit(&app.stage.network, app.camera, picture);

    bars::status(app, now, top, buffer);
    map::draw(app, buffer);
    bars::legend(app, legend, buffer);
    side_panels(app, side, buffer);
    bars::keys(app, bottom, buffer);
    if app.shows_help {
        help::draw(app, body, buffer);
    }
}

fn side_panels(app: &App, area: Rect, buffer: &mut Buffer) {
    // Only links that take time have faults.
    let faults_height = if app.tick.settle_ms.is_some() { 3 } else { 0 };
    let [numbers, faulty, rest] = Layout::vertical([Length(4), Length(faults_height), Fill(1)]).areas(area);
    panels::betti(app, numbers, buffer);
    panels::faults(app, faulty, buffer);

    // A selected sensor takes the charts' place in a low window.
    let sensor_height = if app.selected.is_some() { (rest.height * 3 / 4).min(15) } else { 0 };
    let left = rest.height - sensor_height;
    let chart = if left < 11 { 0 } else { (left / 3).clamp(4, 11) };
    let heights = [Length(chart), Length(chart * 3 / 4), Length(sensor_height), Fill(1)];
    let [regions, messages, selected, log] = Layout::vertical(heights).areas(rest);
    panels::regions(app, regions, buffer);
    panels::messages(app, messages, buffer);
    app.selected.inspect(|&sensor| sensor::draw(app, sensor, selected, buffer));
    panels::log(app, log, buffer);
}

/// Draws a titled rule, and returns the room below it.
fn section<'a>(title: impl Into<Line<'a>>, area: Rect, buffer: &mut Buffer) -> Rect {
    let mut title = title.into().fg(colours::TEXT).bold();
    title.push_span(" ");
    let block = Block::new().borders(Borders::TOP).border_style(colours::RULE).title(title);
    let inner = block.inner(area);
    block.render(area, buffer);
    inner
}

fn faint<'a>(text: impl Into<Span<'a>>) -> Span<'a> {
    text.into().fg(colours::FAINT).not_bold()
}

/// At most five characters: `9876`, `12.3k`, `456k`, `1.2M`.
fn short(number: u64) -> String {
    match number {
        ..10_000 => number.to_string(),
        10_000..99_950 => format!("{:.1}k", number as f64 / 1e3),
        99_950..999_500 => format!("{:.0}k", number as f64 / 1e3),
        999_500..99_950_000 => format!("{:.1}M", number as f64 / 1e6),
        _ => format!("{:.0}M", number as f64 / 1e6),
    }
}

/// A field's value, without the noise of its last digits.
fn rounded(value: f32) -> String {
    match value.abs() {
        0.0 | 0.01..1e6 => format!("{value:.2}").trim_end_matches('0').trim_end_matches('.').into(),
        _ => format!("{value:.1e}"),
    }
}
