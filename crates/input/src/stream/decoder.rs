//! Turns lines and payloads into readings, whichever form they have.

use super::cells::CellReader;
use super::columns::Columns;
use super::json::{self, Delivery};
use super::reading::{Reading, Rejection};
use super::rows::Layout;
use super::topics::{Binding, Topics};
use crate::error::{Error, Result};
use crate::notes::{excerpt, note_items};
use crate::options::DecimalMark;
use crate::table::{kind::Kind, number};
use crate::text;
use bettinet_topology::SensorId;
use std::time::SystemTime;

pub(super) const STANDARD_INPUT: &str = "standard input";
/// If this many lines show no table, there is none.
const MOST_HEAD_LINES: usize = 200;
/// After this many, the user hears what is wrong so far.
const HEAD_LINES_UNREMARKED: usize = 5;

/// A reading, `None` for one that `--only` leaves out, or why there is none.
pub(super) type Decoded = Result<Option<Reading>, Rejection>;

enum Form {
    /// The lines so far, with their numbers.
    Unknown(Vec<(u64, String)>),
    Json,
    Table(Layout),
}

pub(super) struct Decoder {
    pub cells: CellReader,
    pub topics: Topics,
    pub columns: Columns,
    /// Some of the sensors' names, for errors.
    known: String,
    form: Form,
}

fn is_object(text: &str) -> bool {
    text.trim_start().starts_with('{')
}

fn begins_array_of_objects(text: &str) -> bool {
    text.trim().strip_prefix('[').is_some_and(|rest| rest.is_empty() || is_object(rest))
}

impl Decoder {
    pub fn new(cells: CellReader, columns: Columns, known: String) -> Self {
        Self { cells, topics: Topics::default(), columns, known, form: Form::Unknown(Vec::new()) }
    }

    /// A JSON object, or a bare value of the sensor that the topic names. Also gives the binding that holds
    /// from now on, if the reading is used.
    pub fn payload(
        &mut self,
        topic: &str,
        payload: Vec<u8>,
        arrival: SystemTime,
    ) -> (Decoded, Option<Binding>) {
        let text = text::decode(payload);
        // Firmware often sends a C string with its NUL.
        let text = text.trim_matches(|letter: char| letter.is_whitespace() || letter == '\0');
        let of_topic = self.topics.sensor(topic, &self.cells.names);
        let named = of_topic.as_ref().ok().copied();
        let decoded = if is_object(text) {
            json::read(text, Delivery { arrival, of_topic: Some(of_topic) }, &self.columns, &mut self.cells)
        } else {
            self.bare_value(text, of_topic, arrival)
        };
        let sensor = match &decoded {
            Ok(Some(reading)) if named == Some(reading.sensor) => reading.sensor,
            _ => return (decoded, None),
        };
        let has_named_path = is_object(text) && self.columns.value.is_some();
        let binding = Binding { sensor, topic: topic.into(), has_named_path };
        match self.topics.check(&binding) {
            Ok(is_new) => (decoded, is_new.then_some(binding)),
            Err(rejection) => (Err(rejection), None),
        }
    }

    fn bare_value(
        &mut self,
        text: &str,
        sensor: Result<SensorId, Rejection>,
        arrival: SystemTime,
    ) -> Decoded {
        let cell = text.trim_matches('"');
        let is_value = Kind::of(cell) == Kind::Number
            || number::of_switch_word(cell).is_some()
            || self.cells.missing.has_text(cell)
            || (number::is_missing(cell) && !cell.is_empty());
        if !is_value {
            return Err(Rejection::malformed(format!("`{}` is no JSON object and no number", excerpt(text))));
        }
        self.cells.reading(sensor?, self.cells.arrival(arrival), cell, Some(DecimalMark::Point)).map(Some)
    }

    /// Each result has its line's number, since a table's first lines are read only once its columns are known.
    pub fn line(&mut self, number: u64, text: String) -> Result<Vec<(u64, Decoded)>> {
        match &mut self.form {
            Form::Table(layout) => {
                let row = layout.read(&text, &self.columns, &mut self.cells);
                Ok(row.into_iter().map(|decoded| (number, decoded)).collect())
            }
            Form::Json => Ok(vec![(number, self.json_line(&text))]),
            Form::Unknown(head) if head.is_empty() && begins_array_of_objects(&text) => Err(Error::at(
                STANDARD_INPUT,
                "is a JSON array; give one object on each line, as `jq -c '.[]'` does",
            )),
            Form::Unknown(head) if !is_object(&text) => {
                head.push((number, text));
                self.read_head(false)
            }
            Form::Unknown(_) => {
                let decoded = self.json_line(&text);
                let mut results = if decoded.is_ok() { self.settle_on_json() } else { Vec::new() };
                results.push((number, decoded));
                Ok(results)
            }
        }
    }

    /// The lines that still wait for their columns.
    pub fn end(&mut self) -> Result<Vec<(u64, Decoded)>> {
        self.read_head(true)
    }

    fn json_line(&mut self, text: &str) -> Decoded {
        if !is_object(text) {
            return Err(Rejection::malformed(format!("`{}` is no JSON object on one line", excerpt(text))));
        }
        let delivery = Delivery { arrival: SystemTime::now(), of_topic: None };
        json::read(text, delivery, &self.columns, &mut self.cells)
    }

    fn settle_on_json(&mut self) -> Vec<(u64, Decoded)> {
        let Form::Unknown(head) = std::mem::replace(&mut self.form, Form::Json) else { return Vec::new() };
        head.into_iter().map(|(number, text)| (number, self.json_line(&text))).collect()
    }

    fn read_head(&mut self, is_last: bool) -> Result<Vec<(u64, Decoded)>> {
        let Form::Unknown(head) = &self.form else { return Ok(Vec::new()) };
        let lines: Vec<&str> = head.iter().map(|(_, text)| text.as_str()).collect();
        let is_full = lines.len() >= MOST_HEAD_LINES;
        let is_overdue = lines.len() == HEAD_LINES_UNREMARKED;
        let mut notes = Vec::new();
        // No tick ends before its second row, so waiting for that costs nothing.
        let layout = match self.infer(&lines, if is_last { 1 } else { 2 }, &mut notes) {
            Ok(Some(layout)) => layout,
            Ok(None) if is_full => {
                let problem = "holds no table and no JSON lines; give a row or an object for each reading";
                return Err(Error::at(STANDARD_INPUT, problem));
            }
            Ok(None) => return Ok(Vec::new()),
            Err(error) if is_full || is_last => return Err(error),
            Err(error) => {
                if is_overdue {
                    self.cells.remark(format!("the columns are not clear yet: {error}"));
                }
                return Ok(Vec::new());
            }
        };
        let titles = head.iter().take_while(|(_, text)| !layout.is_data(text, &self.cells.names)).count();
        let above_header = head.iter().take(titles).map(|(number, _)| number).filter(|_| titles > 1);
        note_items(&mut notes, format!("{STANDARD_INPUT}: lines read as titles or header"), above_header);
        let rows = head[titles..].to_vec();
        self.cells.remarks.extend(notes);
        self.form = Form::Table(layout);
        let mut results = Vec::new();
        for (number, text) in rows {
            results.extend(self.line(number, text)?);
        }
        Ok(results)
    }

    /// From all the lines, or else without the earlier rows of data, of which one may be broken.
    fn infer(&self, lines: &[&str], least_rows: usize, notes: &mut Vec<String>) -> Result<Option<Layout>> {
        let names = (&self.cells.names, self.known.as_str());
        let mut infer =
            |lines: &[&str]| Layout::infer(lines, least_rows, STANDARD_INPUT, &self.columns, names, notes);
        infer(lines).or_else(|error| {
            let (earlier, latest) = lines.split_at(lines.len().saturating_sub(least_rows));
            let has_value =
                |line: &str| line.split([',', ';', '\t', '|']).any(|cell| Kind::of(cell.trim()).is_value());
            let titles = earlier.iter().take_while(|line| !has_value(line));
            let sample: Vec<_> = titles.chain(latest).copied().collect();
            infer(&sample).ok().flatten().map(Some).ok_or(error)
        })
    }
}
