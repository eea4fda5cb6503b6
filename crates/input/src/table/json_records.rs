//! JSON objects, one to a line or in an array, as a table with a column for each path.

use super::geojson::text_of;
use super::rows::{Origin, Rows, Sheet};
use crate::error::{Error, Result};
use crate::limits;
use crate::notes::excerpt;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value};

/// Enough for a position, and to show that an array holds several readings, so that none is picked in silence.
const ITEMS_OF_AN_ARRAY: usize = 3;

type Object = Map<String, Value>;

/// Whether a text starts with two lines that each look like an object, as no single document does.
pub(super) fn is_lines(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    lines.next().is_some_and(|first| first.ends_with('}'))
        && lines.next().is_some_and(|second| second.starts_with('{'))
}

pub(super) fn lines(text: &str, name: &str) -> Result<Sheet> {
    let mut table = Flattened::new(Origin::lines(name));
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        let at_line = |error| Error::at(format!("{name}:{number}"), error);
        limits::check(
            line.len() as f64,
            limits::LINE_BYTES,
            "bytes in a line",
            "give an object for each reading",
        )
        .map_err(at_line)?;
        let object = serde_json::from_str(line).map_err(|_| {
            at_line(Error::new(format!("`{}` is no whole JSON object; correct or remove it", excerpt(line))))
        })?;
        table.push(number, &object)?;
    }
    table.finish(name)
}

pub(super) fn array(text: &str, name: &str) -> Result<Sheet> {
    let advice = "give one object on each line, as `jq -c '.[]'` does";
    limits::check(text.len() as f64, limits::DOCUMENT_BYTES, "bytes of JSON", advice)
        .map_err(|error| Error::at(name, error))?;
    let objects: Vec<Object> = serde_json::from_str(text).map_err(|cause| {
        Error::at(name, format!("is no JSON array of objects: {cause}; correct it, or save it as CSV"))
    })?;
    let mut table = Flattened::new(Origin::numbered(name, "object"));
    for (number, object) in (1..).zip(&objects) {
        table.push(number, object)?;
    }
    table.finish(name)
}

struct Flattened {
    origin: Origin,
    columns: FxHashMap<String, usize>,
    rows: Rows,
    cells: Vec<String>,
}

impl Flattened {
    fn new(origin: Origin) -> Self {
        Self { origin, columns: FxHashMap::default(), rows: Rows::new(b','), cells: Vec::new() }
    }

    fn push(&mut self, number: u32, object: &Object) -> Result<()> {
        self.cells.clear();
        let advice = "keep fewer fields, as `jq -c '{time, sensor, value}'` does";
        self.add_fields("", object);
        self.rows.push(number, self.cells.iter().map(String::as_str));
        limits::check(self.columns.len() as f64, limits::JSON_PATHS, "paths or more", advice)
            .and_then(|()| {
                limits::check(self.rows.bytes() as f64, limits::FILE_BYTES, "bytes as a table", advice)
            })
            .map_err(|error| Error::at(self.origin.place(number), error))
    }

    fn add_fields(&mut self, prefix: &str, fields: &Object) {
        for (key, value) in fields {
            self.add(format!("{prefix}{}", excerpt(key)), value);
        }
    }

    fn add(&mut self, path: String, value: &Value) {
        match value {
            _ if self.columns.len() as u64 > limits::JSON_PATHS => {}
            Value::Object(fields) => self.add_fields(&format!("{path}."), fields),
            Value::Array(items) => {
                for (index, item) in items.iter().enumerate().take(ITEMS_OF_AN_ARRAY) {
                    self.add(format!("{path}[{index}]"), item);
                }
            }
            _ => {
                let next = self.columns.len();
                let column = *self.columns.entry(path).or_insert(next);
                self.cells.resize(self.cells.len().max(column + 1), String::new());
                self.cells[column] = text_of(value);
            }
        }
    }

    fn finish(self, name: &str) -> Result<Sheet> {
        if self.rows.len() == 0 {
            return Err(Error::at(
                name,
                "its JSON objects hold no values; give an object for each reading or sensor",
            ));
        }
        let mut header = vec![String::new(); self.columns.len()];
        for (path, column) in self.columns {
            header[column] = path;
        }
        Ok(Sheet { width: header.len(), header, rows: self.rows, origins: vec![self.origin] })
    }
}
