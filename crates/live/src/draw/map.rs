//! The field, its sensors and what has just happened to them.

use super::base_station;
use crate::{
    app::App,
    colours::{self, mix},
    history::{mark_of, notable},
};
use bettinet_scenario::Action;
use bettinet_topology::SensorId;
use ratatui::{
    buffer::Buffer,
    style::{Color, Style},
    symbols::Marker,
    widgets::{
        Widget,
        canvas::{Canvas, Line},
    },
};
use rustc_hash::FxHashSet;

/// With this many pixels each, sensors are drawn as dots on the heat map, and with more, their links too.
const ROOM_FOR_DOTS: f32 = 11.0;
const ROOM_FOR_LINKS: f32 = 28.0;

/// Events may cover one cell in this many.
const CELLS_PER_MARK: usize = 64;

pub fn draw(app: &App, buffer: &mut Buffer) {
    let room = app.raster.pixels_per_sensor;
    if room >= ROOM_FOR_LINKS && app.shows_regions {
        links(app, buffer);
    }
    if let Some(sink) = app.tick.sink.as_ref().filter(|_| app.shows_routes) {
        base_station::routes(app, sink, buffer);
    }
    if room >= ROOM_FOR_DOTS {
        dots(app, buffer);
    }
    let pixels = pixels(app);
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
}

/// Without room for dots, a region tints the heat map: the hue is the region, the brightness the heat.
pub fn shade(app: &App, heat: f32, region: Option<Color>) -> Color {
    match region {
        _ if !app.shows_regions => colours::heat(heat),
        Some(region) if app.raster.pixels_per_sensor < ROOM_FOR_DOTS => colours::tint(region, heat),
        _ => colours::dim_heat(heat),
    }
}

fn pixels(app: &App) -> Vec<Color> {
    let region = |sensor: SensorId| app.colours[sensor as usize];
    let mut nearest_sensors: Vec<_> = app.raster.nearest_sensors().collect();
    // A region smaller than a pixel still shows.
    for &(sensor, pixel) in app.raster.visible.iter().filter(|&&(sensor, _)| region(sensor).is_some()) {
        let nearest = &mut nearest_sensors[pixel as usize];
        *nearest = nearest.filter(|&nearest| region(nearest).is_some()).or(Some(sensor));
    }
    let heat = |sensor: SensorId| app.values[sensor as usize].map_or(0.0, |value| app.run_info.heat(value));
    let colour = |sensor| shade(app, heat(sensor), region(sensor));
    nearest_sensors.into_iter().map(|nearest| nearest.map_or(colours::BACKGROUND, colour)).collect()
}

fn dots(app: &App, buffer: &mut Buffer) {
    let region = |sensor: SensorId| app.colours[sensor as usize];
    let mut sensors: Vec<_> = app.raster.visible.iter().map(|&(sensor, _)| sensor).collect();
    // Where two share a cell, the one that is on shows.
    sensors.sort_by_key(|&sensor| region(sensor).is_some());
    for sensor in sensors {
        let (dot, colour) = match region(sensor) {
            Some(colour) if app.shows_regions => ('●', colour),
            Some(_) => ('•', colours::BACKGROUND),
            None => ('·', colours::FAINT),
        };
        put(app, sensor, dot, Style::new().fg(colour), buffer);
    }
}

/// The links inside regions.
fn links(app: &App, buffer: &mut Buffer) {
    let area = app.raster.area;
    let network = &app.run_info.network;
    let middle = |sensor| app.raster.braille_dot(app.position(sensor));
    let canvas = Canvas::default().marker(Marker::Braille).background_color(colours::BACKGROUND);
    let canvas = canvas.x_bounds([0.0, f64::from(area.width) * 2.0 - 1.0]);
    let canvas = canvas.y_bounds([1.0 - f64::from(area.height) * 4.0, 0.0]).paint(|context| {
        for &(sensor, _) in &app.raster.visible {
            let Some(colour) = app.colours[sensor as usize] else { continue };
            let is_drawn_from_here =
                |other| other > sensor || app.raster.cell_of(app.position(other)).is_none();
            for &other in network.mesh.neighbours(sensor) {
                if app.colours[other as usize] == Some(colour) && is_drawn_from_here(other) {
                    let (x1, y1) = middle(sensor);
                    let (x2, y2) = middle(other);
                    context.draw(&Line::new(x1, y1, x2, y2, colour));
                }
            }
        }
    });
    canvas.render(area, buffer);
}

/// Later marks cover earlier ones.
fn marks(app: &App, buffer: &mut Buffer) {
    let on_black = |colour| Style::new().fg(colour).bg(colours::BACKGROUND).bold();
    let inverse = |colour| Style::new().fg(colours::BACKGROUND).bg(colour).bold();
    let mut events = notable(&app.tick);
    // Digits side by side would read as one number, so the less notable gives way.
    let mut taken = FxHashSet::default();
    events.retain(|event| {
        let Some(cell) = app.raster.cell_of(app.position(event.sensor)) else { return false };
        if taken.contains(&(cell.x, cell.y)) {
            return false;
        }
        taken.extend((cell.x - 1..=cell.x + 1).map(|x| (x, cell.y)));
        true
    });
    events.truncate(app.raster.area.area() as usize / CELLS_PER_MARK);
    let events = events.iter().rev().map(|event| (event.sensor, mark_of(event.kind), inverse(colours::TEXT)));
    let marks = events
        .chain(app.tick.sink.iter().map(|sink| (sink.sensor, base_station::MARK, inverse(colours::GOOD))))
        .chain(
            app.run_info
                .sensors_in_outage(app.tick.tick)
                .map(|sensor| (sensor, '!', inverse(colours::DOUBTFUL))),
        )
        .chain(app.tick.rebooted.iter().map(|&sensor| (sensor, '↑', inverse(colours::GOOD))))
        .chain(app.dead.iter().map(|&sensor| (sensor, '×', on_black(colours::BAD))))
        .chain(app.clicks.iter().map(|&(sensor, action)| match action {
            Action::Ignite => (sensor, '*', inverse(colours::BAD)),
            Action::Douse => (sensor, '~', inverse(colours::ACCENT)),
        }));
    for (sensor, mark, style) in marks {
        put(app, sensor, mark, style, buffer);
    }

    // Brackets, so that the selected sensor's own colour or mark stays in sight.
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
