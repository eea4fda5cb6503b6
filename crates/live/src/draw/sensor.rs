//! The selected sensor, from the inside.

use super::{
    base_station,
    text::{faint, fit, rounded, section},
};
use crate::{app::App, colours};
use bettinet_emulator::{Inspection, RecentMessage};
use bettinet_record::{SensorRow, trace::brief};
use bettinet_topology::{Counts, SensorId};
use ratatui::{
    buffer::Buffer,
    layout::Rect,
    style::Stylize,
    text::{Line, Span, Text},
    widgets::Widget,
};

pub fn draw(app: &App, sensor: SensorId, area: Rect, buffer: &mut Buffer) {
    let area = section(format!("Sensor {}", app.run_info.network.name(sensor)), area, buffer);
    let lines = lines(app, sensor, area.width.into());
    Text::from_iter(lines.into_iter().map(|line| fit(line, area.width))).render(area, buffer);
}

fn labelled<'a>(label: &str, spans: impl IntoIterator<Item = Span<'a>>) -> Line<'a> {
    [faint(format!("{label:<7}"))].into_iter().chain(spans).collect()
}

fn lines<'a>(app: &App, sensor: SensorId, width: usize) -> Vec<Line<'a>> {
    let shown = &app.shown;
    let inside = app.inside_of(sensor);
    let colour = shown.colours[sensor as usize];
    let state = match inside {
        Some(inside) => inside.state,
        None if shown.dead.contains(&sensor) => "dead",
        None if colour.is_some() => "on",
        None => "off",
    };
    let value = shown.values[sensor as usize].map_or("none".into(), rounded);
    let mut lines = vec![labelled("state", [state.bold(), faint("  value "), value.into()])];
    if let Some(SensorRow(_, id, n, m, f)) = shown.held_by(sensor) {
        let counts = n.zip(m).zip(f).map(|((n, m), f)| Counts::new(n, m, f));
        let mut region = labelled("region", [id.to_string().fg(colour.unwrap_or(colours::TEXT)).bold()]);
        region
            .extend(counts.iter().flat_map(|counts| [faint("  holes "), counts.holes().to_string().into()]));
        lines.push(region);
        lines.extend(counts.map(|counts| labelled("n,m,f", [counts.to_string().into()])));
    }
    if let Some(sink) = &shown.record.sink {
        lines.push(labelled("route", [base_station::route_of(app, sink, sensor).into()]));
    }
    match inside {
        Some(inside) => lines.extend(ring_and_messages(app, inside, width)),
        // Only the running sensor knows the rest, and it can be asked only between two ticks.
        None if app.shows_latest() => lines.push(faint("more after the next tick").into()),
        None => lines.push(faint("more in the latest tick").into()),
    }
    lines
}

fn ring_and_messages<'a>(app: &App, inside: &Inspection, width: usize) -> Vec<Line<'a>> {
    let mut lines = Vec::new();
    let mut ring = labelled("ring", []);
    for &(neighbour, is_on) in &inside.ring {
        let name = app.run_info.network.name(neighbour);
        let label = if is_on { format!("●{name} ").into() } else { faint(format!("○{name} ")) };
        if ring.spans.len() > 1 && ring.width() + label.width() > width + 1 {
            lines.push(std::mem::replace(&mut ring, labelled("", [])));
        }
        ring.push_span(label);
    }
    lines.push(ring);
    lines.push(
        faint(if inside.recent.is_empty() { "no message yet" } else { "last messages, newest first" }).into(),
    );
    lines.extend(inside.recent.iter().rev().map(|message| describe(app, message)));
    lines
}

fn describe<'a>(app: &App, message: &RecentMessage) -> Line<'a> {
    let peer = message.peer.map_or("many".into(), |peer| app.run_info.network.name(peer));
    let (arrow, colour) = if message.was_sent { ('→', colours::ACCENT) } else { ('←', colours::GOOD) };
    Line::from(vec![
        faint(format!("{} ", message.at.tick)),
        format!("{arrow} {peer} ").fg(colour),
        message.kind.into(),
        faint(format!(" {}", brief(&message.content))),
    ])
}
