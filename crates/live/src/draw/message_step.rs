//! The step that the map shows, in words: its place in the tick, and its hops.

use super::{
    hops,
    text::{faint, fit, section, short},
};
use crate::{app::App, colours, message_steps::MessageSteps};
use bettinet_record::trace::{Flow, Hop};
use ratatui::{
    buffer::Buffer,
    layout::Rect,
    style::Stylize,
    text::{Line, Text},
    widgets::Widget,
};

/// The line under the map.
pub fn progress(app: &App, messages: &MessageSteps, area: Rect, buffer: &mut Buffer) {
    let Some(step) = messages.step(0) else {
        let why =
            if messages.flow.steps.is_empty() { "no message in this tick" } else { "every kind is hidden" };
        return fit(why.fg(colours::DOUBTFUL).into(), area.width).centered().render(area, buffer);
    };
    let done = messages.position() + 1;
    let count = messages.count();
    let place =
        if area.width < 36 { format!("{done}/{count} ") } else { format!("step {done} of {count}  ") };
    let mut line = Line::from(place.bold());
    let time = format!("{:<17}", step.time.to_string());
    let room = usize::from(area.width).saturating_sub(line.width() + time.len() + 1);
    let filled = (room * done).div_ceil(count);
    line.push_span(if room == 0 { time.trim_end().to_owned() } else { time + " " });
    let rest = if app.shown.link_events.is_cut { colours::DOUBTFUL } else { colours::RULE };
    line.extend(["━".repeat(filled).fg(colours::ACCENT), "─".repeat(room - filled).fg(rest)]);
    fit(line, area.width).render(area, buffer);
}

/// The selected sensor's hops come first, then the protocol's losses, and the link layer's last.
pub fn list(app: &App, messages: &MessageSteps, area: Rect, buffer: &mut Buffer) {
    let mut listed: Vec<&Hop> = messages.hops_on_map().collect();
    // The strobes of a train would fill the list.
    listed.dedup();
    if listed.is_empty() || usize::from(area.height) <= listed.len().min(2) {
        return;
    }
    let mut title = Line::from("This step");
    if listed.iter().all(|hop| app.raster.cell_of(app.position(hop.to)).is_none()) {
        title = "Out of view; f finds it".fg(colours::DOUBTFUL).into();
    }
    let area = section(title, area, buffer);
    listed.sort_by_key(|hop| {
        let is_of_selected = [Some(hop.from), Some(hop.to)].contains(&app.selected);
        (!is_of_selected, Flow::has_only_losses(&messages.flow.kinds[hop.kind]), hop.loss.is_none())
    });
    let total = listed.len();
    if total > area.height.into() {
        listed.truncate(usize::from(area.height) - 1);
    }
    let mut lines: Vec<Line> = listed.iter().map(|hop| describe(app, messages, hop)).collect();
    if lines.len() < total {
        lines.push(faint(format!("  and {} more", short((total - lines.len()) as u64))).into());
    }
    Text::from_iter(lines.into_iter().map(|line| fit(line, area.width))).render(area, buffer);
}

fn describe(app: &App, messages: &MessageSteps, hop: &Hop) -> Line<'static> {
    let name = |sensor| app.run_info.network.name(sensor);
    let ends = format!(" {} → {} ", name(hop.from), name(hop.to));
    let mut line = Line::from(vec![hops::mark(messages, hop), ends.into()]);
    if let Some(loss) = hop.loss {
        let text = match loss.collided_with {
            Some(other) => format!("hit by {}: ", name(other)),
            None => format!("{}: ", loss.cause()),
        };
        line.push_span(text.fg(colours::BAD));
    }
    line.push_span(faint(messages.flow.kinds[hop.kind].clone()));
    line
}
