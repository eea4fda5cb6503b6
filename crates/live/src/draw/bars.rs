//! The lines above and below the map.

use super::{
    map::shade,
    text::{faint, fit, rounded, short},
};
use crate::{app::App, colours, event_log::Topic, pace::Unit};
use ratatui::{buffer::Buffer, layout::Rect, style::Stylize, text::Line, widgets::Widget};
use std::time::Instant;

pub fn status(app: &App, now: Instant, area: Rect, buffer: &mut Buffer) {
    let tick = &app.shown.record;
    let run_info = &app.run_info;
    let total = run_info.ticks.map_or(String::new(), |ticks| format!(" of {ticks}"));
    let mut left = Line::from(format!(" tick {}{total}", tick.tick).bold());
    let latest = app.history.latest().tick();
    if !app.shows_latest() {
        let is_oldest = tick.tick > 0 && tick.tick <= app.history.oldest().tick();
        let place = if is_oldest { "  oldest kept," } else { " " };
        left.push_span(format!("{place} latest {latest}").fg(colours::DOUBTFUL));
    }
    left.extend(tick.time.iter().map(|time| format!("  {time}").into()));
    left.push_span(faint(format!(
        "  {} on {} sensors",
        run_info.protocol,
        short(run_info.network.mesh.len() as u64)
    )));

    let speed = match (app.pace.per_second(app.unit()), app.unit()) {
        (f64::INFINITY, _) => "full speed".into(),
        (speed, Unit::Tick) => format!("{speed} ticks/s"),
        (speed, Unit::Step) => format!("{speed} steps/s"),
    };
    let is_still = app.until_next_move(now).is_none();
    let state = match app.slow_tick(now) {
        _ if app.has_finished() && app.shows_latest() && is_still => "finished".fg(colours::ACCENT),
        Some(taken) if !run_info.is_stream => {
            format!("working on tick {} for {} s", latest + 1, taken.as_secs()).fg(colours::DOUBTFUL)
        }
        _ if app.pace.is_paused && app.holds_up_stream() => "paused; the input waits".fg(colours::DOUBTFUL),
        _ if app.pace.is_paused => "paused".fg(colours::DOUBTFUL),
        Some(taken) if is_still => format!("waiting {} s for readings", taken.as_secs()).fg(colours::GOOD),
        _ => "running".fg(colours::GOOD),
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
    if !app.run_info.holds_regions && app.shows_regions {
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
    let play = ("space", if app.pace.is_paused { "run" } else { "pause" });
    let mut keys = vec![("q", "quit"), ("?", "help"), play];
    if !app.shows_latest() {
        keys.push(("l", "latest"));
    }
    if app.messages.is_some() {
        keys.extend([(",/.", "step"), ("m", "close"), ("1-9", "hide"), ("k", "one kind"), ("b/s", "tick")]);
    } else {
        keys.extend([("b/s", "back/step"), ("m", "messages")]);
        keys.push(("v", if app.topic == Topic::Changes { "events" } else { "changes" }));
    }
    let click = if app.takes_clicks() { "ignite/douse" } else { "select" };
    keys.extend([
        ("+/-", "speed"),
        ("z/x", "zoom"),
        ("click", click),
        ("e", "next mark"),
        ("arrows", "select"),
    ]);
    if app.messages.is_none() {
        keys.push(("h", if app.shows_regions { "heat" } else { "regions" }));
        keys.extend(app.shown.routes.as_ref().map(|_| ("r", "routes")));
    }
    let mut line = Line::default();
    for (key, job) in keys {
        if line.width() + key.len() + job.len() + 2 <= usize::from(area.width) {
            line.extend([format!(" {key}").fg(colours::ACCENT).bold(), format!(" {job} ").into()]);
        }
    }
    line.bg(colours::PANEL).render(area, buffer);
}
