//! Numbers, names and terms as people read them, the same in every command.

use std::borrow::Cow;

/// The terms that results cannot be read without, each with its meaning.
pub const TERMS: [(&str, &str); 4] = [
    ("floor", "the fewest messages that could tell every sensor its region's numbers"),
    ("slot", "one phase of a tick, in which sensors send messages and answer them"),
    ("round", "one pass over a tick's flips; a tick without flips has none"),
    ("events", "each protocol takes simultaneous flips in its own order, so their counts differ"),
];

/// `1234567` as `1,234,567`.
pub fn grouped(number: impl TryInto<i128>) -> String {
    let number = number.try_into().unwrap_or(i128::MAX);
    let digits = number.unsigned_abs().to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    // A protocol that has gone wrong can count fewer holes than none.
    let sign = if number < 0 { "-" } else { "" };
    format!("{sign}{}", groups.join(","))
}

/// `1 tick`, `2 ticks`.
pub fn counted(number: impl TryInto<i128>, noun: &str) -> String {
    match grouped(number).as_str() {
        "1" => format!("1 {noun}"),
        many if noun.ends_with("ch") => format!("{many} {noun}es"),
        many => format!("{many} {noun}s"),
    }
}

/// Whether a character would break a line, steer a terminal or reverse the text round it.
fn is_unprintable(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn escaped(text: &str, escape: impl Fn(char) -> String) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    text.chars().map(|letter| if is_unprintable(letter) { escape(letter) } else { letter.into() }).collect()
}

/// Text that may come from a user's file, safe for a terminal: a line break becomes `\n`, and so on.
pub fn printable(text: &str) -> Cow<'_, str> {
    escaped(text, |letter| letter.escape_default().collect())
}

/// One line of JSON, safe for a terminal. JSON itself escapes only the first 32 control characters.
pub fn json_line(value: &impl serde::Serialize) -> serde_json::Result<String> {
    let json = serde_json::to_string(value)?;
    Ok(escaped(&json, |letter| format!("\\u{:04x}", u32::from(letter))).into_owned())
}

/// The longest start of `text` that has at most `chars` characters and does not end inside a word, a number
/// or an id. Half of a number would read as another number.
pub fn whole_words(text: &str, chars: usize) -> &str {
    let Some((end, next)) = text.char_indices().nth(chars) else { return text };
    let is_in_word = |letter: char| letter.is_alphanumeric() || ".,:@/-_".contains(letter);
    if is_in_word(next) { text[..end].trim_end_matches(is_in_word) } else { &text[..end] }
}

/// At most `chars` characters, with an ellipsis in place of the words that do not fit.
pub fn shortened(text: &str, chars: usize) -> Cow<'_, str> {
    if text.chars().count() <= chars {
        return text.into();
    }
    format!("{}…", whole_words(text, chars.saturating_sub(1))).into()
}

/// `250 ms`, `4.2 s`, `5 min`, `12 h`.
pub fn duration(seconds: f64) -> String {
    let units = [(86_400.0, "d"), (3600.0, "h"), (60.0, "min"), (1.0, "s")];
    let (length, unit) = units.into_iter().find(|&(length, _)| seconds >= length).unwrap_or((0.001, "ms"));
    format!("{} {unit}", (seconds / length * 10.0).round() / 10.0)
}

/// `5.5 days`, `1,204 days`.
pub fn days(days: f64) -> String {
    if days < 100.0 { format!("{days:.1} days") } else { counted(days as u64, "day") }
}

/// A share from 0 to 1 as `0.52%`, `12.5%` or `100%`.
pub fn percent(share: f64) -> String {
    let decimals = if share < 0.1 { 2 } else { usize::from(share < 1.0) };
    format!("{:.decimals$}%", share * 100.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_shown_whole_or_not_at_all() {
        assert_eq!(shortened("merge at 1101", 13), "merge at 1101");
        assert_eq!(shortened("merge at 1101", 12), "merge at …");
        assert_eq!(shortened("id=12@345 n=1,000", 8), "id=…");
        assert_eq!(shortened("id=12@345 n=1,000", 16), "id=12@345 n=…");
    }

    #[test]
    fn control_characters_become_visible_and_json_keeps_its_value() {
        let name = "Köln\n\u{1b}[2J\u{9b}\u{202e}";
        assert_eq!(printable(name), r"Köln\n\u{1b}[2J\u{9b}\u{202e}");
        let json = json_line(&name).unwrap();
        assert!(!json.contains(is_unprintable));
        assert_eq!(serde_json::from_str::<String>(&json).unwrap(), name);
    }
}
