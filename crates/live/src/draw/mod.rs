//! Lays the screen out.

mod bars;
mod base_station;
mod help;
mod hops;
mod lines;
mod map;
mod message_key;
mod message_step;
mod panels;
mod sensor;
mod text;

use crate::{app::App, colours, message_steps::MessageSteps};
use ratatui::{
    buffer::Buffer,
    layout::{
        Constraint::{Fill, Length},
        Layout, Rect,
    },
    style::Style,
    widgets::{Paragraph, Widget, Wrap},
};
use std::time::Instant;

const MIN_WIDTH: u16 = 60;
const MIN_HEIGHT: u16 = 14;

pub fn screen(app: &mut App, now: Instant, buffer: &mut Buffer) {
    let area = buffer.area;
    buffer.set_style(area, Style::new().fg(colours::TEXT).bg(colours::BACKGROUND));
    if area.width < MIN_WIDTH || area.height < MIN_HEIGHT {
        app.raster = Default::default();
        let tick = app.shown.tick();
        let text = format!("Tick {tick}. Enlarge the window to {MIN_WIDTH}x{MIN_HEIGHT}, or quit with q.");
        return Paragraph::new(text).wrap(Wrap { trim: true }).render(area, buffer);
    }
    let shortfall = bars::shortfall(app);
    let heights = [Length(1), Length(shortfall.is_some().into()), Fill(1), Length(1)];
    let [top, warning, body, bottom] = Layout::vertical(heights).areas(area);
    // The panels get what the map leaves, within bounds.
    let wanted = (f64::from(body.height - 1) * 2.0 * app.camera.aspect()) as u16;
    let side =
        body.width.saturating_sub(wanted).saturating_sub(3).clamp(32, (body.width * 2 / 5).clamp(32, 70));
    let [left, side] =
        Layout::horizontal([Fill(1), Length(side)]).spacing(1).horizontal_margin(1).areas(body);
    let [picture, legend] = Layout::vertical([Fill(1), Length(1)]).areas(left);
    app.raster.fit(&app.run_info.network, app.camera, picture);

    bars::status(app, now, top, buffer);
    if let Some(shortfall) = shortfall {
        text::fit(shortfall, warning.width).render(warning, buffer);
    }
    map::draw(app, now, buffer);
    if let Some(messages) = &app.messages {
        message_step::progress(app, messages, legend, buffer);
        side_panels_of_messages(app, messages, side, buffer);
    } else {
        bars::legend(app, legend, buffer);
        side_panels(app, side, buffer);
    }
    bars::keys(app, bottom, buffer);
    if app.shows_help {
        help::draw(app, body, buffer);
    }
}

fn side_panels_of_messages(app: &App, messages: &MessageSteps, area: Rect, buffer: &mut Buffer) {
    // In a low window the key comes first.
    let numbers_height = if usize::from(area.height) >= messages.flow.kinds.len() + 12 { 4 } else { 0 };
    let [numbers, rest] = Layout::vertical([Length(numbers_height), Fill(1)]).areas(area);
    panels::betti(app, numbers, buffer);
    let rest = message_key::draw(app, messages, rest, buffer);
    let sensor_height = if app.selected.is_some() { (rest.height / 2).min(6) } else { 0 };
    let log_height = (rest.height - sensor_height) / 3;
    let heights = [Fill(1), Length(sensor_height), Length(if log_height < 3 { 0 } else { log_height })];
    let [list, selected, log] = Layout::vertical(heights).areas(rest);
    message_step::list(app, messages, list, buffer);
    if let Some(sensor) = app.selected {
        sensor::draw(app, sensor, selected, buffer);
    }
    panels::log(app, log, buffer);
}

fn side_panels(app: &App, area: Rect, buffer: &mut Buffer) {
    // Only links that take time have faults.
    let faults_height = if app.shown.record.settle_ms.is_some() { 3 } else { 0 };
    let sink_height = if app.shown.record.sink.is_some() { base_station::PANEL_HEIGHT } else { 0 };
    let heights = [Length(4), Length(sink_height), Length(faults_height), Fill(1)];
    let [numbers, at_sink, faulty, rest] = Layout::vertical(heights).areas(area);
    panels::betti(app, numbers, buffer);
    if let Some(sink) = &app.shown.record.sink {
        base_station::panel(app, sink, at_sink, buffer);
    }
    panels::faults(app, faulty, buffer);

    // A selected sensor takes the charts' place in a low window.
    let sensor_height = if app.selected.is_some() { (rest.height * 3 / 4).min(15) } else { 0 };
    let left = rest.height - sensor_height;
    let chart = if left < 11 { 0 } else { (left / 3).clamp(4, 11) };
    let heights = [Length(chart), Length(chart * 3 / 4), Length(sensor_height), Fill(1)];
    let [regions, messages, selected, log] = Layout::vertical(heights).areas(rest);
    panels::regions(app, regions, buffer);
    panels::messages(app, messages, buffer);
    if let Some(sensor) = app.selected {
        sensor::draw(app, sensor, selected, buffer);
    }
    panels::log(app, log, buffer);
}
