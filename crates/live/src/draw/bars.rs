//! The lines above and below the map.

use super::{
    map::shade,
    text::{faint, fit, rounded, short},
};
use crate::{
    app::{App, SPEEDS},
    colours,
};
use ratatui::{buffer::Buffer, layout::Rect, style::Stylize, text::Line, widgets::Widget};
use std::time::Instant;

pub fn status(app: &App, now: Instant, area: Rect, buffer: &mut Buffer) {
    let tick = &app.tick;
    let run_info = &app.run_info;
    let total = run_info.ticks.map_or(String::new(), |ticks| format!(" of {ticks}"));
    let mut left = Line::from(format!(" tick {}{total}", tick.tick).bold());
    left.extend(tick.time.iter().map(|time| format!("  {time}").into()));
    left.push_span(faint(format!(
        "  {} on {} sensors",
        run_info.protocol,
        short(run_info.network.mesh.len() as u64)
    )));

    let speed = match SPEEDS[app.speed] {
        f64::INFINITY => "full speed".into(),
        speed => format!("{speed} ticks/s"),
    };
    let state = match app.slow_tick(now) {
        _ if app.has_finished() => "finished".fg(colours::ACCENT),
        Some(taken) => {
            format!("working on tick {} for {} s", tick.tick + 1, taken.as_secs()).fg(colours::DOUBTFUL)
        }
        None if app.is_paused => "paused".fg(colours::DOUBTFUL),
        None => "running".fg(colours::GOOD),
    };
    let right = Line::from(vec!["  ".into(), state.bold(), faint(format!("  {speed} "))]);
    fit(left, area.width.saturating_sub(right.width() as u16)).bg(colours::PANEL).render(area, buffer);
    right.right_aligned().render(area, buffer);
}

/// What keeps the ticks so far from being verified, in the words of the summary.
pub fn shortfall(app: &App) -> Option<Line<'static>> {
    let tally = &app.history.tally;
    let text = tally.shortfall().filter(|_| tally.ticks() > 0)?;
    let colour = if tally.fails(false) { colours::BAD } else { colours::DOUBTFUL };
    Some(Line::from(format!(" {text}")).fg(colour).bg(colours::PANEL).bold())
}

pub fn legend(app: &App, area: Rect, buffer: &mut Buffer) {
    const STEPS: u8 = 8;
    let [off, threshold, on] = app.run_info.scale;
    let mut line = Line::default();
    if app.true_regions.is_some() && app.shows_regions {
        line.push_span(faint("regions: ground truth  "));
    }
    line.push_span(faint(format!("{} ", rounded(off))));
    line.extend((0..=STEPS).map(|step| f32::from(step) / f32::from(STEPS)).map(|heat| {
        " ".bg(shade(app, heat, (heat > app.run_info.heat(threshold)).then_some(colours::TEXT)))
    }));
    let side = if on < off { "below" } else { "above" };
    line.push_span(faint(format!(" {}  on {side} {}", rounded(on), rounded(threshold))));
    let zoom = app.camera.magnification();
    if zoom > 1.01 {
        line.push_span(faint(format!("  zoom {zoom:.1}")));
    }
    let sensors_per_pixel = app.raster.pixels_per_sensor.recip();
    if (1.5..f32::INFINITY).contains(&sensors_per_pixel) {
        line.push_span(faint(format!("  {sensors_per_pixel:.0} per pixel")));
    }
    fit(line, area.width).centered().render(area, buffer);
}

/// As many as fit, in the order of their use.
pub fn keys(app: &App, area: Rect, buffer: &mut Buffer) {
    let click = if app.run_info.is_fire { "ignite/douse" } else { "select" };
    let keys = [
        ("q", "quit"),
        ("space", if app.is_paused { "run" } else { "pause" }),
        ("s", "step"),
        ("+/-", "speed"),
        ("?", "help"),
        ("click", click),
        ("arrows", "select"),
        ("z/x", "zoom"),
        ("h", if app.shows_regions { "heat" } else { "regions" }),
        ("e", "next event"),
    ];
    let mut line = Line::default();
    for (key, job) in keys.into_iter().chain(app.tick.sink.as_ref().map(|_| ("r", "routes"))) {
        if line.width() + key.len() + job.len() + 2 <= usize::from(area.width) {
            line.extend([format!(" {key}").fg(colours::ACCENT).bold(), format!(" {job} ").into()]);
        }
    }
    line.bg(colours::PANEL).render(area, buffer);
}
