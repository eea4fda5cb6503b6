//! Lines between sensors, in Braille dots.

use crate::{app::App, colours};
use bettinet_topology::SensorId;
use ratatui::{
    buffer::Buffer,
    style::Color,
    symbols::Marker,
    widgets::{
        Widget,
        canvas::{Canvas, Line},
    },
};

pub type LinkLine = (SensorId, SensorId, Color);

/// A cell has one colour, which is that of the last line through it.
pub fn draw(app: &App, lines: &[LinkLine], buffer: &mut Buffer) {
    let area = app.raster.area;
    let canvas = Canvas::default().marker(Marker::Braille).background_color(colours::BACKGROUND);
    let canvas = canvas.x_bounds([0.0, f64::from(area.width) * 2.0 - 1.0]);
    let canvas = canvas.y_bounds([1.0 - f64::from(area.height) * 4.0, 0.0]).paint(|context| {
        for &(from, to, colour) in lines {
            let (x1, y1) = app.raster.braille_dot(app.position(from));
            let (x2, y2) = app.raster.braille_dot(app.position(to));
            context.draw(&Line::new(x1, y1, x2, y2, colour));
        }
    });
    canvas.render(area, buffer);
}
