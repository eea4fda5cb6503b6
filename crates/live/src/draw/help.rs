//! The list of keys, marks and terms.

use super::text::wrap;
use crate::{app::App, colours};
use bettinet_record::text::TERMS;
use bettinet_topology::EventType;
use ratatui::{
    buffer::Buffer,
    layout::{Constraint::Length, Rect},
    style::Stylize,
    text::Line,
    widgets::{Block, Clear, Padding, Paragraph, Widget},
};

const KEYS: [(&str, &str); 12] = [
    ("space", "pause or run"),
    ("s b l", "next, earlier, latest tick"),
    ("+ -", "faster, slower"),
    ("m", "the tick's messages"),
    (". , > <", "step on, back; in leaps"),
    ("1-9 k 0", "hide a kind; just one; all"),
    ("f", "find the step's messages"),
    ("arrows", "select; leap with shift"),
    ("right click", "select; Esc lets go"),
    ("e", "select the next event"),
    ("z x, wheel", "zoom in, out"),
    ("h r", "heat alone; routes"),
];
const FIRE_KEYS: [(&str, &str); 2] =
    [("click, drag", "ignite or douse"), ("i d", "the same, at the selection")];
const OTHER_MARKS: [(&str, &str); 6] = [
    ("B", "base station"),
    ("×", "dead"),
    ("↑", "rebooted"),
    ("!", "in an outage"),
    ("X", "a lost frame"),
    ("#", "a collision"),
];

pub fn draw(app: &App, area: Rect, buffer: &mut Buffer) {
    let mut keys = KEYS.iter().chain(FIRE_KEYS.iter().filter(|_| app.run_info.is_fire));
    let events = EventType::ALL[..8].iter().map(|kind| (kind.number().to_string(), kind.name()));
    let marks = events.chain(OTHER_MARKS.map(|(mark, meaning)| (mark.into(), meaning)));
    let lines = marks.map(|(mark, meaning)| {
        let (key, job) = keys.next().copied().unwrap_or_default();
        let [key, mark] = [format!("{key:<12}"), format!("{mark} ")].map(|it| it.fg(colours::ACCENT).bold());
        Line::from(vec![key, format!("{job:<28}").into(), mark, meaning.into()])
    });
    let mut lines: Vec<_> = lines.collect();
    let terms = TERMS.map(|(term, meaning)| format!("{term}: {meaning}"));
    lines.push(Line::default());
    // Each is shown whole or not at all.
    for term in terms.iter().map(|term| wrap(term, 62, 2)) {
        if lines.len() + term.len() + 2 <= area.height.into() {
            lines.extend(term);
        }
    }
    let area = area.centered(Length(66), Length(lines.len() as u16 + 2));
    let block = Block::bordered().title(" Keys, marks and terms ").padding(Padding::horizontal(1));
    Clear.render(area, buffer);
    Paragraph::new(lines).block(block).fg(colours::TEXT).bg(colours::PANEL).render(area, buffer);
}
