//! Reads scenario files, and points at what is wrong in them.

use crate::scenario::{FORMAT, Scenario};
use crate::spec::{FieldSpec, NetworkSpec};
use bettinet_input::{Error, Result, nearest, read_text, text};
use std::path::Path;
use toml::de::{DeTable, DeValue};

impl Scenario {
    /// Reads a scenario file. Relative paths in it are relative to the file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut scenario = Self::parse(&read_text(path)?, &path.display().to_string())?;
        scenario.anchor_paths(path.parent().unwrap_or(path));
        Ok(scenario)
    }

    /// Reads a scenario's text; `origin` names it in errors.
    pub fn parse(text: &str, origin: &str) -> Result<Self> {
        let text = text::with_plain_lines(text.into());
        let fault = |offset: Option<usize>, message: String| match offset.and_then(|at| text.get(..at)) {
            Some(before) => {
                let column = before.chars().rev().take_while(|&letter| letter != '\n').count() + 1;
                Error::at(format!("{origin}:{}:{column}", before.matches('\n').count() + 1), message)
            }
            None => Error::at(origin, message),
        };
        let toml_fault = |error: toml::de::Error| {
            let offset = error.span().map(|span| span.start);
            fault(offset, explain(error.message(), offset.map_or("", |at| line_at(&text, at))))
        };
        let keys = DeTable::parse(&text).map_err(toml_fault)?.into_inner();
        if keys.is_empty() {
            return Err(fault(
                None,
                "holds no setting; a scenario needs at least one, such as `seed = 1`".into(),
            ));
        }
        // Checked first, because a later format may have keys that this release does not know.
        if let Some(DeValue::Integer(format)) = keys.get("format").map(|value| value.get_ref())
            && format.as_str().parse() != Ok(FORMAT)
        {
            let advice = format!("this release reads format {FORMAT}, so upgrade bettinet");
            return Err(fault(find(&keys, "format"), format!("the scenario has format {format}; {advice}")));
        }
        let scenario: Self = toml::from_str(&text).map_err(|error| match faulty_key(&keys) {
            Some((offset, message)) => fault(Some(offset), explain(&message, line_at(&text, offset))),
            None => toml_fault(error),
        })?;
        // Flags may yet name a source for a file that names none.
        let fitting = scenario.field.named_source().map_or(Ok(()), |_| scenario.check_keys_apply());
        (fitting.and_then(|()| scenario.check_values()).and_then(|()| scenario.settings().validate()))
            .map_err(|bad| fault(find(&keys, bad.key), bad.to_string()))?;
        Ok(scenario)
    }
}

/// The place and the fault of a key of `[network]` or `[field]` that is unknown or has a wrong value.
fn faulty_key(file: &DeTable) -> Option<(usize, String)> {
    for (name, groups) in [("network", NetworkSpec::key_groups()), ("field", FieldSpec::key_groups())] {
        let Some(section) = file.get(name) else { continue };
        let known: Vec<_> = groups.iter().flat_map(|group| group.keys).copied().collect();
        for key in section.get_ref().as_table()?.keys() {
            if !known.contains(&key.get_ref().as_ref()) {
                let message = format!("unknown field `{key}`, expected one of `{}`", known.join("`, `"));
                return Some((key.span().start, message));
            }
        }
        for group in groups {
            if let Err(error) = (group.check)(section.clone().into()) {
                return Some((error.span()?.start, error.message().into()));
            }
        }
    }
    None
}

fn line_at(text: &str, offset: usize) -> &str {
    let start = text.get(..offset).and_then(|before| before.rfind('\n')).map_or(0, |end| end + 1);
    text[start..].lines().next().unwrap_or("")
}

/// Where a dotted key is written, or else its section.
fn find(table: &DeTable, path: &str) -> Option<usize> {
    let (first, rest) = path.split_once('.').unwrap_or((path, ""));
    let (key, value) = table.iter().find(|(key, _)| key.get_ref() == first)?;
    let inner = match value.get_ref() {
        DeValue::Table(section) => find(section, rest),
        // Of several entries, nothing tells which is at fault.
        DeValue::Array(entries) if entries.len() == 1 => {
            entries[0].get_ref().as_table().and_then(|entry| find(entry, rest))
        }
        _ => None,
    };
    inner.or(Some(key.span().start))
}

/// Puts a parser's message in a user's words, with the way out.
fn explain(message: &str, line: &str) -> String {
    for (opening, what) in [("unknown field", "key"), ("unknown variant", "value")] {
        if message.starts_with(opening) {
            let mut quoted = message.split('`').skip(1).step_by(2);
            let wrong = quoted.next().unwrap_or_default();
            let known: Vec<_> = quoted.collect();
            return match nearest(wrong, known.iter().copied()) {
                Some(near) => format!("unknown {what} `{wrong}`; did you mean `{near}`?"),
                None => format!("unknown {what} `{wrong}`; the {what}s here are {}", known.join(", ")),
            };
        }
    }
    let hint = if line.contains(['“', '”', '‘', '’']) {
        "; use straight quotes"
    } else if line.contains('\u{a0}') {
        "; replace the no-break space with a plain one"
    } else if line.contains('\\') {
        "; write paths with `/`, or in 'single quotes'"
    } else if line.as_bytes().windows(3).any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9'])) {
        "; write decimals with a point"
    } else {
        ""
    };
    let plain = [
        ("u32", "a whole number from 0"),
        ("u64", "a whole number from 0"),
        ("usize", "a whole number from 0"),
        ("f64", "a number"),
    ]
    .iter()
    .fold(message.to_string(), |text, (rust, words)| {
        text.replace(&format!("expected {rust}"), &format!("expected {words}"))
    });
    // A broker's URL may hold a password.
    if line.contains("://") || line.to_lowercase().contains("password") {
        return format!("{plain}{hint}");
    }
    format!("{plain}, in `{}`{hint}", line.trim().chars().take(60).collect::<String>())
}
