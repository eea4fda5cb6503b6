//! Wording that notes and errors share.

use std::fmt::Display;

/// The first few items and how many more there are; `None` if there is no item.
pub fn some_of(items: impl IntoIterator<Item = impl Display>) -> Option<String> {
    list(items, 5)
}

pub fn list(items: impl IntoIterator<Item = impl Display>, most: usize) -> Option<String> {
    let mut items = items.into_iter();
    let shown: Vec<_> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    (!shown.is_empty()).then(|| match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    })
}

/// Notes `what`, with some of the items, unless there are none.
pub fn note_items(
    notes: &mut Vec<String>,
    what: impl Display,
    items: impl IntoIterator<Item = impl Display>,
) {
    notes.extend(some_of(items).map(|items| format!("{what}: {items}")));
}

/// Notes how many of `what` there are, unless there are none.
pub fn note_count(notes: &mut Vec<String>, what: impl Display, count: usize) {
    note_items(notes, what, (count > 0).then_some(count));
}

/// The start of a user's text, on one line.
pub(crate) fn excerpt(text: &str) -> String {
    text.chars().take(60).collect::<String>().replace(char::is_control, " ")
}

/// `1234567` as `1,234,567`.
pub(crate) fn grouped(count: u64) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}
