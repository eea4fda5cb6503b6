//! The field, its sensors and what has just happened to them.

use super::{
    base_station, hops,
    lines::{self, LinkLine},
};
use crate::{
    app::App,
    colours::{self, mix},
    event_log,
};
use bettinet_scenario::Action;
use bettinet_topology::SensorId;
use ratatui::{
    buffer::Buffer,
    style::{Color, Style},
};
use rustc_hash::FxHashSet;
use std::time::Instant;

/// With this many pixels each, sensors are drawn as dots on the heat map, and with more, their links too.
const ROOM_FOR_DOTS: f32 = 11.0;
const ROOM_FOR_LINKS: f32 = 28.0;

/// Changes or events may cover one cell in this many.
const CELLS_PER_MARK: usize = 64;

pub fn draw(app: &App, now: Instant, buffer: &mut Buffer) {
    let room = app.raster.pixels_per_sensor;
    let mut pixels = pixels(app);
    match app.messages.as_ref().map(hops::trail) {
        Some(trail) if room < ROOM_FOR_DOTS => hops::tint(app, &trail, &mut pixels),
        Some(trail) => lines::draw(app, &trail, buffer),
        None => links_and_routes(app, buffer),
    }
    if room >= ROOM_FOR_DOTS {
        dots(app, buffer);
    }
    for position in app.raster.area.positions() {
        let [upper, lower] = app.raster.pixel_indices(position).map(|at| pixels[at]);
        let cell = &mut buffer[position];
        if cell.symbol() == " " && upper != lower {
            cell.set_char('▀').set_fg(upper).set_bg(lower);
        } else {
            cell.set_bg(mix(upper, lower, 0.5));
        }
    }
    marks(app, buffer);
    if let Some(messages) = &app.messages {
        hops::marks(app, messages, app.share_of_step(now), buffer);
    }
    selection(app, buffer);
}

fn links_and_routes(app: &App, buffer: &mut Buffer) {
    if app.raster.pixels_per_sensor >= ROOM_FOR_LINKS && app.shows_regions {
        lines::draw(app, &links(app), buffer);
    }
    if let Some(sink) = &app.shown.record.sink
        && let Some(routes) = &app.shown.routes
        && app.shows_routes
    {
        lines::draw(app, &base_station::route_lines(app, sink, routes), buffer);
    }
}

/// Without room for dots, a region tints the heat map: the hue is the region, the brightness the heat.
pub fn shade(app: &App, heat: f32, region: Option<Color>) -> Color {
    match region {
        Some(_) if app.messages.is_some() => colours::LIT,
        None if app.messages.is_some() => colours::UNLIT,
        _ if !app.shows_regions => colours::heat(heat),
        Some(region) if app.raster.pixels_per_sensor < ROOM_FOR_DOTS => colours::tint(region, heat),
        _ => colours::dim_heat(heat),
    }
}

fn pixels(app: &App) -> Vec<Color> {
    let region = |sensor: SensorId| app.shown.colours[sensor as usize];
    let mut nearest_sensors: Vec<_> = app.raster.nearest_sensors().collect();
    // A region smaller than a pixel still shows.
    for &(sensor, pixel) in app.raster.visible.iter().filter(|&&(sensor, _)| region(sensor).is_some()) {
        let nearest = &mut nearest_sensors[pixel as usize];
        *nearest = nearest.filter(|&nearest| region(nearest).is_some()).or(Some(sensor));
    }
    let heat =
        |sensor: SensorId| app.shown.values[sensor as usize].map_or(0.0, |value| app.run_info.heat(value));
    let colour = |sensor| shade(app, heat(sensor), region(sensor));
    nearest_sensors.into_iter().map(|nearest| nearest.map_or(colours::BACKGROUND, colour)).collect()
}

fn dots(app: &App, buffer: &mut Buffer) {
    let region = |sensor: SensorId| app.shown.colours[sensor as usize];
    let mut sensors: Vec<_> = app.raster.visible.iter().map(|&(sensor, _)| sensor).collect();
    // Where two share a cell, the one that is on shows.
    sensors.sort_by_key(|&sensor| region(sensor).is_some());
    for sensor in sensors {
        let (dot, colour) = match region(sensor) {
            Some(_) if app.messages.is_some() => ('•', colours::TEXT),
            Some(colour) if app.shows_regions => ('●', colour),
            Some(_) => ('•', colours::BACKGROUND),
            None => ('·', colours::FAINT),
        };
        put(app, sensor, dot, Style::new().fg(colour), buffer);
    }
}

/// The links inside regions.
fn links(app: &App) -> Vec<LinkLine> {
    let mut lines = Vec::new();
    for &(sensor, _) in &app.raster.visible {
        let Some(colour) = app.shown.colours[sensor as usize] else { continue };
        let is_drawn_from_here = |other| other > sensor || app.raster.cell_of(app.position(other)).is_none();
        for &other in app.run_info.network.mesh.neighbours(sensor) {
            if app.shown.colours[other as usize] == Some(colour) && is_drawn_from_here(other) {
                lines.push((sensor, other, colour));
            }
        }
    }
    lines
}

fn on_black(colour: Color) -> Style {
    Style::new().fg(colour).bg(colours::BACKGROUND).bold()
}

/// Later marks cover earlier ones.
fn marks(app: &App, buffer: &mut Buffer) {
    let inverse = |colour| Style::new().fg(colours::BACKGROUND).bg(colour).bold();
    let mut events = event_log::marks(&app.shown.record, app.topic);
    // Marks side by side would read as one number or word, so the less notable gives way.
    let mut taken = FxHashSet::default();
    events.retain(|&(sensor, _)| {
        let Some(cell) = app.raster.cell_of(app.position(sensor)) else { return false };
        if taken.contains(&(cell.x, cell.y)) {
            return false;
        }
        taken.extend((cell.x - 1..=cell.x + 1).map(|x| (x, cell.y)));
        true
    });
    events.truncate(app.raster.area.area() as usize / CELLS_PER_MARK);
    // Among messages, only those have a bright background.
    let event_style = if app.messages.is_some() { on_black(colours::TEXT) } else { inverse(colours::TEXT) };
    let events = events.iter().rev().map(|&(sensor, mark)| (sensor, mark, event_style));
    let marks = events
        .chain(
            app.shown
                .record
                .sink
                .iter()
                .map(|sink| (sink.sensor, base_station::MARK, inverse(colours::GOOD))),
        )
        .chain(
            app.run_info
                .sensors_in_outage(app.shown.tick())
                .map(|sensor| (sensor, '!', inverse(colours::DOUBTFUL))),
        )
        .chain(app.shown.record.rebooted.iter().map(|&sensor| (sensor, '↑', inverse(colours::GOOD))))
        .chain(app.shown.dead.iter().map(|&sensor| (sensor, '×', on_black(colours::BAD))))
        .chain(app.clicks.iter().map(|&(sensor, action)| match action {
            Action::Ignite => (sensor, '*', inverse(colours::BAD)),
            Action::Douse => (sensor, '~', inverse(colours::ACCENT)),
        }));
    for (sensor, mark, style) in marks {
        put(app, sensor, mark, style, buffer);
    }
}

/// Brackets, so that the selected sensor's own colour or mark stays in sight.
fn selection(app: &App, buffer: &mut Buffer) {
    if let Some(cell) = app.selected.and_then(|sensor| app.raster.cell_of(app.position(sensor))) {
        buffer.set_string(cell.x - 1, cell.y, "[", on_black(colours::TEXT));
        buffer.set_string(cell.x + 1, cell.y, "]", on_black(colours::TEXT));
    }
}

fn put(app: &App, sensor: SensorId, mark: char, style: Style, buffer: &mut Buffer) {
    if let Some(cell) = app.raster.cell_of(app.position(sensor)) {
        buffer[cell].set_char(mark).set_style(style);
    }
}
