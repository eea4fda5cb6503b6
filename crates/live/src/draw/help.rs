//! The list of keys, marks and terms.

use super::text::wrap;
use crate::{
    app::App,
    colours,
    event_log::{Topic, mark_of_change, mark_of_event},
};
use bettinet_record::{ChangeKind, text::TERMS};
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
    ("e v", "next mark; changes, events"),
    ("z x, wheel", "zoom in, out"),
    ("h r", "heat alone; routes"),
];
const FIRE_KEYS: [(&str, &str); 2] =
    [("click, drag", "ignite or douse"), ("i d", "the same, at the selection")];
const OTHER_MARKS: [(char, &str); 6] = [
    ('B', "base station"),
    ('×', "dead"),
    ('↑', "rebooted"),
    ('!', "in an outage"),
    ('X', "a lost frame"),
    ('#', "a collision"),
];

pub fn draw(app: &App, area: Rect, buffer: &mut Buffer) {
    let mut keys = KEYS.iter().chain(FIRE_KEYS.iter().filter(|_| app.run_info.is_fire));
    let mut marks: Vec<(char, &str)> = match app.topic {
        Topic::Changes => ChangeKind::ALL.map(|kind| (mark_of_change(kind), kind.name())).into(),
        Topic::Events => EventType::ALL[..8].iter().map(|&kind| (mark_of_event(kind), kind.name())).collect(),
    };
    marks.extend(OTHER_MARKS);
    marks.resize(marks.len().max(KEYS.len() + FIRE_KEYS.len()), (' ', ""));
    let lines = marks.into_iter().map(|(mark, meaning)| {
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
