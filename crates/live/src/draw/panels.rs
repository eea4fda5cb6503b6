//! The numbers, charts and log beside the map.

use super::text::{faint, section, short, wrap};
use crate::{app::App, colours, event_log::Topic, history::TickSummary};
use bettinet_record::Verdict;
use ratatui::{
    buffer::Buffer,
    layout::{
        Constraint::{Fill, Length},
        Layout, Rect,
    },
    style::{Style, Stylize},
    symbols::Marker,
    text::{Line, Text},
    widgets::{Axis, Chart, Dataset, GraphType, Sparkline, SparklineBar, Widget},
};

pub fn betti(app: &App, area: Rect, buffer: &mut Buffer) {
    let tick = &app.shown.record;
    let [regions, holes] = if tick.tick == 0 { [Some(0); 2] } else { tick.known_betti() };
    let number = |held: Option<i64>, truth: i64| match held {
        Some(held) if held == truth => format!("{held:>8}").bold(),
        Some(held) => format!("{held:>8}").bold().fg(colours::DOUBTFUL),
        None => faint(format!("{:>8}", "-")),
    };
    let mut title = Line::from("Betti numbers");
    if tick.tick > 0 {
        let verdict = format!(" {} ", tick.verdict.name());
        let behind = if tick.pending.is_empty() { "" } else { " but behind" };
        title.extend([" ".into(), verdict.fg(colours::BACKGROUND).bg(colours::verdict(tick.verdict))]);
        title.push_span(behind.fg(colours::DOUBTFUL));
    }
    let is_at_base_station = !app.run_info.holds_regions && tick.sink.is_some();
    let lines = vec![
        Line::from(faint(format!("{:>16}{:>8}", "regions", "holes"))),
        Line::from(vec![
            faint(if is_at_base_station { "base    " } else { "sensors " }),
            number(regions, tick.truth[0]),
            number(holes, tick.truth[1]),
        ]),
        Line::from(vec![faint("truth   "), format!("{:>8}{:>8}", tick.truth[0], tick.truth[1]).into()]),
    ];
    Text::from(lines).render(section(title, area, buffer), buffer);
}

pub fn faults(app: &App, area: Rect, buffer: &mut Buffer) {
    let tick = &app.shown.record;
    let mut counts: Vec<_> = tick.faults.iter().filter(|(kind, _)| *kind != "death").collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let dead = (!app.shown.dead.is_empty()).then(|| format!("{} dead", app.shown.dead.len()));
    let counts = counts.into_iter().map(|(kind, &count)| format!("{} {kind}", short(count)));
    let faults = dead.into_iter().chain(counts).collect::<Vec<_>>().join(", ");
    let faults = if faults.is_empty() { "none" } else { &faults };
    let settled = match tick.settle_ms {
        Some(ms) if tick.verdict == Verdict::Ok => format!(", settled in {ms} ms"),
        Some(ms) => format!(", wrong after {ms} ms"),
        None => String::new(),
    };
    let area = section(vec!["Faults".into(), faint(settled)], area, buffer);
    Text::from(wrap(faults, area.width, area.height)).render(area, buffer);
}

/// Draws a chart's title and scale. Returns its room, its ticks, one to a column, and the top of the scale.
fn frame<'a>(
    app: &'a App,
    title: Line,
    height: impl Fn(&TickSummary) -> u64,
    area: Rect,
    buffer: &mut Buffer,
) -> (Rect, Vec<&'a TickSummary>, u64) {
    let [scale, room] =
        Layout::horizontal([Length(5), Fill(1)]).spacing(1).areas(section(title, area, buffer));
    let mut points: Vec<_> = app.history.summaries_until(app.shown.tick()).take(room.width.into()).collect();
    points.reverse();
    let top = points.iter().map(|point| height(point)).max().unwrap_or(0).max(1);
    for (label, row) in [("0".into(), scale.rows().next_back()), (short(top), scale.rows().next())] {
        if let Some(row) = row {
            Line::from(faint(format!("{label:>5}"))).render(row, buffer);
        }
    }
    (room, points, top)
}

pub fn regions(app: &App, area: Rect, buffer: &mut Buffer) {
    const HOLES: ratatui::style::Color = ratatui::style::Color::from_u32(0xe69f00);
    let title = Line::from(vec!["Regions".fg(colours::ACCENT), faint(" and "), "holes".fg(HOLES)]);
    let height = |point: &TickSummary| point.betti.into_iter().flatten().fold(0, i64::max) as u64;
    let (room, points, top) = frame(app, title, height, area, buffer);
    // A line breaks where its number is unknown.
    let mut stretches = Vec::new();
    for (dimension, colour) in [(1, HOLES), (0, colours::ACCENT)] {
        let count =
            |(column, point): (u16, &&TickSummary)| Some((column.into(), point.betti[dimension]? as f64));
        let counts: Vec<Option<(f64, f64)>> = (0..).zip(&points).map(count).collect();
        for stretch in counts.split(Option::is_none) {
            stretches.push((Vec::from_iter(stretch.iter().flatten().copied()), colour));
        }
    }
    let lines = stretches.iter().map(|(points, colour)| {
        Dataset::default().data(points).marker(Marker::Braille).graph_type(GraphType::Line).fg(*colour)
    });
    Chart::new(lines.collect())
        .x_axis(Axis::default().bounds([0.0, f64::from(room.width) - 0.5]))
        .y_axis(Axis::default().bounds([0.0, top as f64]))
        .bg(colours::BACKGROUND)
        .render(room, buffer);
}

/// A tick that was not verified has its verdict's colour.
pub fn messages(app: &App, area: Rect, buffer: &mut Buffer) {
    let total = short(app.shown.record.messages.total);
    let floor = short(app.shown.record.floor);
    let mut title = Line::from(format!("Messages {total}"));
    // The floor is for telling every sensor its numbers.
    title.extend(app.run_info.holds_regions.then(|| faint(format!(", floor {floor}"))));
    let (room, points, top) = frame(app, title, |point| point.messages, area, buffer);
    let bars = points.iter().map(|point| {
        let colour =
            if point.verdict == Verdict::Ok { colours::FAINT } else { colours::verdict(point.verdict) };
        SparklineBar::from(point.messages).style(Style::new().fg(colour))
    });
    Sparkline::default().data(bars).max(top).render(room, buffer);
}

pub fn log(app: &App, area: Rect, buffer: &mut Buffer) {
    const ROWS_PER_NEW_ENTRY: u16 = 4;
    const ROWS_PER_OLD_ENTRY: u16 = 3;
    let mut title = Line::from(if app.topic == Topic::Changes { "Changes" } else { "Events" });
    let note = app.run_info.changes_note.as_ref().filter(|_| app.topic == Topic::Changes);
    title.extend(note.map(|note| faint(format!(" {note}"))));
    let mut area = section(title, area, buffer);
    let width = app.run_info.ticks.unwrap_or(app.shown.tick()).to_string().len();
    let entries = app.history.summaries_until(app.shown.tick()).flat_map(|summary| &summary.log);
    let entries = entries.filter(|entry| entry.topic.is_none_or(|topic| topic == app.topic));
    for entry in entries.take(area.height.into()) {
        let is_new = entry.tick == app.shown.tick();
        let colour = if !is_new && entry.colour == colours::TEXT { colours::FAINT } else { entry.colour };
        let mark = entry.mark.fg(colours::BACKGROUND).bg(colour).bold();
        let lead = vec![faint(format!("{:>width$} ", entry.tick)), mark];
        Line::from(lead).render(area, buffer);

        let indent = width as u16 + 3;
        let room = Rect { x: area.x + indent, width: area.width.saturating_sub(indent), ..area };
        let most_rows = if is_new { ROWS_PER_NEW_ENTRY } else { ROWS_PER_OLD_ENTRY };
        let lines = wrap(&entry.text, room.width, most_rows.min(area.height));
        let rows = lines.len() as u16;
        Text::from(lines).fg(colour).render(Rect { height: rows, ..room }, buffer);
        area.y += rows;
        area.height -= rows;
    }
}
