//! The base station: its routes on the map, and what it knows.

use super::{
    lines::LinkLine,
    text::{faint, fit, section},
};
use crate::{app::App, colours};
use bettinet_record::{Routes, SinkRecord, text::counted};
use bettinet_topology::SensorId;
use ratatui::{
    buffer::Buffer,
    layout::Rect,
    style::{Color, Stylize},
    text::{Line, Span, Text},
    widgets::Widget,
};
use rustc_hash::FxHashSet;

pub const MARK: char = 'B';
pub const PANEL_HEIGHT: u16 = 3;

/// With fewer pixels for each sensor, the whole tree would cover the map.
const ROOM_FOR_TREE: f32 = 28.0;

/// The routes of the events that it has just heard of and of the selected sensor, and where there is room all.
pub fn route_lines(app: &App, sink: &SinkRecord, routes: &Routes) -> Vec<LinkLine> {
    let mut hops: Vec<(SensorId, Color)> = Vec::new();
    if app.raster.pixels_per_sensor >= ROOM_FOR_TREE {
        hops.extend(app.raster.visible.iter().map(|&(sensor, _)| (sensor, colours::RULE)));
    }
    let mut in_use = FxHashSet::default();
    for event in &sink.events {
        let new_part = routes.path(event.sensor).take_while(|&sensor| in_use.insert(sensor));
        hops.extend(new_part.map(|sensor| (sensor, colours::TEXT)));
    }
    if let Some(selected) = app.selected {
        hops.extend(routes.path(selected).map(|sensor| (sensor, colours::ACCENT)));
    }
    hops.into_iter().filter_map(|(sensor, colour)| Some((sensor, routes.next_hop(sensor)?, colour))).collect()
}

pub fn panel(app: &App, sink: &SinkRecord, area: Rect, buffer: &mut Buffer) {
    let area = section(format!("Base station {}", app.run_info.network.name(sink.sensor)), area, buffer);
    let lines = if sink.dead {
        vec![Line::from("dead, so it knows nothing".fg(colours::BAD))]
    } else {
        vec![knowledge(sink), reach(sink).into()]
    };
    Text::from_iter(lines.into_iter().map(|line| fit(line, area.width))).render(area, buffer);
}

fn knowledge(sink: &SinkRecord) -> Line<'static> {
    let mut line = Line::from(counted(sink.events.len(), "event"));
    if sink.hops > 0 {
        line.push_span(faint(format!(", {}", counted(sink.hops, "hop"))));
    }
    if let Some(ms) = sink.latency_ms {
        line.push_span(faint(format!(", {ms} ms")));
    }
    line
}

fn reach(sink: &SinkRecord) -> Span<'static> {
    match sink.unreachable {
        Some(0) => faint("reaches every sensor"),
        Some(count) => format!("{} out of reach", counted(count, "sensor")).fg(colours::DOUBTFUL),
        None => "still building its routes".fg(colours::DOUBTFUL),
    }
}

/// Where the selected sensor's reports go.
pub fn route_of(app: &App, sink: &SinkRecord, sensor: SensorId) -> String {
    let path: Vec<SensorId> = app.shown.routes.iter().flat_map(|routes| routes.path(sensor)).collect();
    match path[..] {
        _ if sensor == sink.sensor => "it is the base station".into(),
        [_, next_hop, ..] if path.last() == Some(&sink.sensor) => {
            format!("{}, by {}", counted(path.len() - 1, "hop"), app.run_info.network.name(next_hop))
        }
        _ => "none".into(),
    }
}
