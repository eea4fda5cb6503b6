//! The key to the messages on the map: each kind's mark, and its counts in the step and in the tick.

use super::{
    hops::{self, is_collision},
    text::{faint, fit, section, short, wrap},
};
use crate::{app::App, colours, message_steps::MessageSteps};
use bettinet_record::trace::{Flow, Hop};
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
/// Of the digit and the mark, with their spaces.
const LEAD_WIDTH: usize = 4;

/// Draws as much as fits, and returns the room below it.
pub fn draw(app: &App, messages: &MessageSteps, area: Rect, buffer: &mut Buffer) -> Rect {
    let area = section("Messages", area, buffer);
    let name_width = usize::from(area.width).saturating_sub(LEAD_WIDTH + 2 * COUNT_WIDTH).min(20);
    let mut lines = Vec::new();
    let [_, kept] = count(messages, |_| true);
    let warning = format!("Only the first {} are kept; the rest are left out", short(kept));
    if app.shown.link_events.is_cut {
        lines.extend(wrap(&warning, area.width, 2).into_iter().map(|line| line.fg(colours::DOUBTFUL)));
    }
    let columns = format!("{:>COUNT_WIDTH$}{:>COUNT_WIDTH$}", "step", "tick");
    lines.push(faint(format!("{:1$}{columns}", "arrived or lost in", LEAD_WIDTH + name_width)).into());

    let losses = loss_rows(messages, name_width);
    let kinds = (0..messages.flow.kinds.len()).map(|kind| kind_row(messages, kind, name_width));
    let room = usize::from(area.height).saturating_sub(lines.len() + losses.len());
    lines.extend(fit_kinds(kinds.collect(), room));
    lines.extend(losses);

    let height = (lines.len() as u16).min(area.height);
    Text::from(lines).render(Rect { height, ..area }, buffer);
    Rect { y: area.y + height, height: area.height - height, ..area }
}

/// Among the hops on the map, and among all of the tick.
fn count(messages: &MessageSteps, is_counted: impl Fn(&Hop) -> bool) -> [u64; 2] {
    let on_map = messages.hops_on_map().filter(|hop| is_counted(hop));
    let in_tick = messages.flow.steps.iter().flat_map(|step| &step.hops).filter(|hop| is_counted(hop));
    [on_map.count() as u64, in_tick.count() as u64]
}

/// `counts` is `None` for a kind whose arrivals are not known.
fn row(
    digit: &str,
    mark: Span<'static>,
    name: &str,
    counts: Option<[u64; 2]>,
    width: usize,
) -> Line<'static> {
    let name = format!(" {:<width$}", fit(name.into(), width as u16).to_string());
    let mut line = Line::from(vec![format!("{digit:<2}").fg(colours::ACCENT), mark, name.into()]);
    let Some(counts) = counts else {
        line.push_span(faint(format!("{:>1$}", "losses only", 2 * COUNT_WIDTH)));
        return line;
    };
    let [in_step, in_tick] = counts.map(|count| format!("{:>COUNT_WIDTH$}", short(count)));
    line.extend([if counts[0] == 0 { faint(in_step) } else { in_step.bold() }, faint(in_tick)]);
    line
}

/// And whether the kind is on the map.
fn kind_row(messages: &MessageSteps, kind: usize, name_width: usize) -> (bool, Line<'static>) {
    let name = &messages.flow.kinds[kind];
    let digit = if kind < NUMBERED_KINDS { (kind + 1).to_string() } else { String::new() };
    let arrived = count(messages, |hop| hop.kind == kind && hop.loss.is_none());
    let counts = Some(arrived).filter(|_| !Flow::has_only_losses(name));
    let line = match messages.is_shown[kind] {
        true => row(&digit, hops::kind_mark(messages, kind), name, counts, name_width),
        false => row(&digit, faint("-"), name, counts, name_width).fg(colours::FAINT).crossed_out(),
    };
    (messages.hops_on_map().any(|hop| hop.kind == kind), line)
}

fn loss_rows(messages: &MessageSteps, name_width: usize) -> Vec<Line<'static>> {
    let mut rows = Vec::new();
    for (name, collided) in [("lost", false), ("collided", true)] {
        let counts = count(messages, |hop| hop.loss.is_some_and(|loss| is_collision(loss) == collided));
        if counts[1] > 0 {
            rows.push(row("", hops::loss_mark(collided), name, Some(counts), name_width));
        }
    }
    rows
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
