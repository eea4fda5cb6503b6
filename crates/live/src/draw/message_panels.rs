//! What explains the messages on the map: the step, the legend of kinds, and the step's hops in words.

use super::{
    hops::{self, is_collision},
    text::{faint, fit, section, short, wrap},
};
use crate::{app::App, colours, message_steps::MessageSteps};
use bettinet_record::trace::Hop;
use ratatui::{
    buffer::Buffer,
    layout::Rect,
    style::Stylize,
    text::{Line, Span, Text},
    widgets::Widget,
};

/// Kinds past these have no digit to hide them with.
const NUMBERED_KINDS: usize = 9;
const COUNT_WIDTH: usize = 6;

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

/// Draws as much as fits, and returns the room below it.
pub fn legend(app: &App, messages: &MessageSteps, area: Rect, buffer: &mut Buffer) -> Rect {
    let area = section("Messages", area, buffer);
    let name_width = usize::from(area.width).saturating_sub(4 + 2 * COUNT_WIDTH).min(20);
    let count = |is_counted: &dyn Fn(&Hop) -> bool| {
        let in_step = messages.step(0).into_iter().flat_map(|step| messages.shown_hops(step));
        let in_tick = messages.flow.steps.iter().flat_map(|step| &step.hops);
        [in_step.filter(|hop| is_counted(hop)).count(), in_tick.filter(|hop| is_counted(hop)).count()]
    };
    let row = |key: String, mark: Span<'static>, name: &str, counts: [usize; 2]| {
        let [in_step, in_tick] = counts.map(|count| format!("{:>COUNT_WIDTH$}", short(count as u64)));
        let name = format!(" {:<name_width$}", fit(name.into(), name_width as u16).to_string());
        let in_step = if counts[0] == 0 { faint(in_step) } else { in_step.bold() };
        Line::from(vec![format!("{key:<2}").fg(colours::ACCENT), mark, name.into(), in_step, faint(in_tick)])
    };

    let mut lines = Vec::new();
    let warning = format!("Only the first {} are kept; the rest are left out", short(kept(messages)));
    if app.shown.link_events.is_cut {
        lines.extend(wrap(&warning, area.width, 2).into_iter().map(|line| line.fg(colours::DOUBTFUL)));
    }
    let heading = format!("{:name_width$}    {:>COUNT_WIDTH$}{:>COUNT_WIDTH$}", "", "step", "tick");
    lines.push(faint(heading).into());
    let mut losses = Vec::new();
    for (name, collided) in [("lost", false), ("collided", true)] {
        let counts = count(&|hop| hop.loss.is_some_and(|loss| is_collision(loss) == collided));
        if counts[1] > 0 {
            losses.push(row(String::new(), hops::loss_mark(collided), name, counts));
        }
    }
    let mut kinds = Vec::new();
    for (kind, name) in messages.flow.kinds.iter().enumerate() {
        let key = if kind < NUMBERED_KINDS { (kind + 1).to_string() } else { String::new() };
        // What arrived, as in the record; of the link layer only the losses are known.
        let arrived = count(&|hop| hop.kind == kind && hop.loss.is_none());
        let counts = if arrived[1] > 0 { arrived } else { count(&|hop| hop.kind == kind) };
        let line = match messages.is_shown[kind] {
            true => row(key, hops::kind_mark(messages, kind), name, counts),
            false => row(key, faint("-"), name, counts).fg(colours::FAINT).crossed_out(),
        };
        kinds.push((counts[0] > 0, line));
    }
    let room = usize::from(area.height).saturating_sub(lines.len() + losses.len());
    lines.extend(fit_kinds(kinds, room));
    lines.extend(losses);

    let height = (lines.len() as u16).min(area.height);
    Text::from(lines).render(Rect { height, ..area }, buffer);
    Rect { y: area.y + height, height: area.height - height, ..area }
}

fn kept(messages: &MessageSteps) -> u64 {
    messages.flow.steps.iter().map(|step| step.hops.len() as u64).sum()
}

/// Where not all rows fit, those of the kinds that are on the map stay.
fn fit_kinds(mut kinds: Vec<(bool, Line<'static>)>, room: usize) -> Vec<Line<'static>> {
    let total = kinds.len();
    if total > room {
        while kinds.len() > room.saturating_sub(1) {
            kinds.remove(kinds.iter().rposition(|(is_on_map, _)| !is_on_map).unwrap_or(kinds.len() - 1));
        }
        kinds.push((false, faint(format!("    and {} more", total - kinds.len())).into()));
    }
    kinds.into_iter().map(|(_, line)| line).collect()
}

/// The selected sensor's hops come first, and then the losses.
pub fn list(app: &App, messages: &MessageSteps, area: Rect, buffer: &mut Buffer) {
    let Some(step) = messages.step(0).filter(|_| area.height > 1) else { return };
    let mut listed: Vec<&Hop> = messages.shown_hops(step).collect();
    let mut title = Line::from("This step");
    if listed.iter().all(|hop| app.raster.cell_of(app.position(hop.to)).is_none()) {
        title.push_span(" is out of view: f".fg(colours::DOUBTFUL));
    }
    let area = section(title, area, buffer);
    listed.sort_by_key(|hop| (![Some(hop.from), Some(hop.to)].contains(&app.selected), hop.loss.is_none()));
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
