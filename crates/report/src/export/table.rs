//! A CSV file whose text cannot become a formula.

use bettinet_record::{AtomicFile, RecordError, text::counted};
use serde_json::Value;
use std::path::{Path, PathBuf};

pub struct Table {
    output: AtomicFile,
    rows: usize,
}

impl Table {
    pub fn create(path: &Path, columns: impl IntoIterator<Item: Into<Value>>) -> Result<Self, RecordError> {
        let mut table = Self { output: AtomicFile::create(path)?, rows: 0 };
        table.add([columns.into_iter().collect()])?;
        table.rows = 0;
        Ok(table)
    }

    /// Each row is an array of cells.
    pub fn add(&mut self, rows: impl IntoIterator<Item = Value>) -> Result<(), RecordError> {
        self.output.append(|file| {
            let mut out = csv::Writer::from_writer(file);
            for row in rows {
                out.write_record(row.as_array().into_iter().flatten().map(cell))?;
                self.rows += 1;
            }
            out.flush()
        })
    }

    pub fn finish(self) -> Result<(PathBuf, String), RecordError> {
        Ok((self.output.finish()?, counted(self.rows, "row")))
    }
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => without_formula(text),
        Value::Array(items) => items.iter().map(cell).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}

/// Puts an apostrophe before what a spreadsheet would compute, also where one that is set to another
/// separator would start a cell.
fn without_formula(text: &str) -> String {
    if text.parse::<f64>().is_ok_and(f64::is_finite) {
        return text.into();
    }
    let pieces = text.split_inclusive([';', '\t', '\r', '\n']).flat_map(|piece| {
        let start = piece.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '"');
        [if start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) { "'" } else { "" }, piece]
    });
    pieces.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_get_an_apostrophe_and_other_text_stays() {
        for (text, safe) in
            [("=1+1", "'=1+1"), (" @x", "' @x"), ("-A1", "'-A1"), ("a;=B2", "a;'=B2"), ("\t+x", "\t'+x")]
        {
            assert_eq!(without_formula(text), safe);
        }
        for text in ["-5", "007", "Köln-Bonn", "12@3", "2018-11-08T08:00:00Z", ""] {
            assert_eq!(without_formula(text), text);
        }
    }
}
