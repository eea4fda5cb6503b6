//! Keeps a stream to one quantity, and names flags of quality that vary.

use super::cells::CellReader;
use super::reading::Rejection;
use super::resumption::JournalEntry;
use crate::notes::excerpt;
use crate::table::qualifiers::{Qualifier, plain};
use crate::table::{filter, kind::Kind};
use bettinet_topology::SensorId;

impl CellReader {
    /// Refuses to average, say, ozone with smoke. `text` stands in a reading of `sensor`, under `title`.
    pub fn check_qualifier(
        &mut self,
        qualifier: Qualifier,
        title: &str,
        text: &str,
        sensor: Option<SensorId>,
    ) -> Result<(), Rejection> {
        let is_measured = Kind::of(text) == Kind::Number && !title.to_lowercase().contains("code");
        let column = match (qualifier, sensor) {
            (Qualifier::Doubt, _) => title.to_lowercase(),
            _ if text.is_empty() => return Ok(()),
            (Qualifier::SensorsQuantity, _) if is_measured => return Ok(()),
            (Qualifier::SensorsQuantity, Some(sensor)) => format!("{} of {sensor}", title.to_lowercase()),
            _ => title.to_lowercase(),
        };
        let first = self.first_texts.entry(column).or_insert_with_key(|column| {
            self.unsaved.push(JournalEntry::FirstText { column: column.clone(), text: excerpt(text) });
            excerpt(text)
        });
        if first == text || filter::is_same(first, text) || plain(first) == plain(&excerpt(text)) {
            return Ok(());
        }
        if qualifier == Qualifier::Doubt {
            self.remark(format!(
                "`{title}` varies, and all readings are used; to keep some, add `--only '{title}=TEXT'`"
            ));
            return Ok(());
        }
        Err(Rejection::malformed(format!(
            "`{title}` is `{}`, and was `{first}` before; pick one quantity with `--only '{title}=TEXT'`",
            excerpt(text)
        )))
    }

    /// What a key of a JSON object says of its value. Most objects have the keys of the one before.
    pub fn qualifier_of(&mut self, key: &str, value_path: &str) -> Option<Qualifier> {
        const MOST_KEYS: usize = 256;
        const LONGEST_KEY: usize = 100;
        match self.json_keys.get(key) {
            Some(&known) => known,
            None if self.json_keys.len() >= MOST_KEYS || key.len() > LONGEST_KEY => None,
            None => *self.json_keys.entry(key.into()).or_insert(Qualifier::of_title(key, value_path)),
        }
    }
}
