//! Finds a table's separator and cuts it into cells.

use super::kind::{Kind, SAMPLE};
use crate::error::{Error, Result};
use crate::limits;
use std::{borrow::Cow, ops::Range};

struct Row {
    line: u32,
    cells: Range<u32>,
}

/// The rows that are not blank. All cells share one string, so memory follows the file's size.
pub(super) struct Rows {
    pub separator: u8,
    text: String,
    bounds: Vec<u32>,
    rows: Vec<Row>,
}

impl Rows {
    pub fn split(text: &str, name: &str) -> Result<Self> {
        for (index, line) in text.lines().enumerate() {
            limits::check(line.len() as f64, limits::LINE_BYTES, "bytes in a line", "use a long table")
                .map_err(|error| Error::at(format!("{name}:{}", index + 1), error))?;
        }
        if text.trim_start().starts_with(['{', '<']) {
            return Err(Error::at(
                name,
                "looks like JSON, XML or a web page, not a table; save the data as CSV",
            ));
        }
        let (rows, open_quote) = Self::split_at(text, find_separator(text));
        match open_quote {
            Some(line) => {
                Err(Error::at(format!("{name}:{line}"), "a quote is never closed; close or remove it"))
            }
            None => Ok(rows),
        }
    }

    /// Also gives the line of a row whose quote runs to the end of the text.
    fn split_at(text: &str, separator: u8) -> (Self, Option<u32>) {
        let text = tidy(text, separator);
        let mut table = Self { separator, text: String::new(), bounds: vec![0], rows: Vec::new() };
        let mut builder = csv::ReaderBuilder::new();
        let mut reader =
            builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
        let mut record = csv::StringRecord::new();
        let mut open_quote = None;
        // Reading valid text from memory, with rows of any length, cannot fail.
        while reader.read_record(&mut record).unwrap_or(false) {
            let Some(position) = record.position() else { continue };
            let raw = &text[position.byte() as usize..reader.position().byte() as usize];
            let line = position.line() as u32 + (raw.len() - raw.trim_start_matches('\n').len()) as u32;
            if raw.trim().contains('\n') && raw.matches('"').count() % 2 == 1 {
                open_quote.get_or_insert(line);
            }
            if record.iter().any(|cell| !cell.trim().is_empty()) {
                table.push(line, &record);
            }
        }
        (table, open_quote)
    }

    fn push(&mut self, line: u32, record: &csv::StringRecord) {
        let first = self.bounds.len() as u32 - 1;
        for cell in record {
            self.text.push_str(unwrap_cell(cell));
            self.bounds.push(self.text.len() as u32);
        }
        self.rows.push(Row { line, cells: first..self.bounds.len() as u32 - 1 });
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn line(&self, row: usize) -> u32 {
        self.rows[row].line
    }

    pub fn cells(&self, row: usize) -> impl ExactSizeIterator<Item = &str> + DoubleEndedIterator {
        self.rows[row].cells.clone().map(|cell| self.stored(cell as usize))
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.rows[row].cells.clone().nth(column).map_or("", |cell| self.stored(cell as usize))
    }

    fn stored(&self, cell: usize) -> &str {
        &self.text[self.bounds[cell] as usize..self.bounds[cell + 1] as usize]
    }

    pub fn retain(&mut self, keep: Vec<bool>) {
        let mut keep = keep.into_iter();
        self.rows.retain(|_| keep.next() == Some(true));
    }
}

/// Trims a cell, and the marks with which spreadsheets keep leading zeros.
fn unwrap_cell(cell: &str) -> &str {
    let cell = cell.trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{200b}');
    let wrapped = [("=\"", '"'), ("\"", '"'), ("'", '\'')]
        .iter()
        .find_map(|&(open, close)| cell.strip_prefix(open)?.strip_suffix(close));
    let marked =
        cell.strip_prefix('\'').filter(|rest| rest.starts_with(|first: char| first.is_ascii_digit()));
    wrapped.or(marked).unwrap_or(cell)
}

/// Removes the padding that would hide a quote from the reader or, between spaces, make empty cells.
fn tidy(text: &str, separator: u8) -> Cow<'_, str> {
    if separator != b' ' {
        let padded = format!("{} \"", separator as char);
        return if text.contains(&padded) {
            text.replace(&padded, &padded.replace(' ', "")).into()
        } else {
            text.into()
        };
    }
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
}

/// The separator that leaves the most text in cells that are numbers or times.
fn find_separator(text: &str) -> u8 {
    let lines = text.split_inclusive('\n').scan(0, |end, line| {
        *end += line.len();
        Some(*end)
    });
    // Two long lines tell as much as many short ones.
    let end = lines.take(SAMPLE).enumerate().take_while(|&(index, end)| index < 3 || end < 1 << 18).last();
    let sample = &text[..end.map_or(0, |(_, end)| end)];
    let score = |separator: u8| -> usize {
        let (rows, _) = Rows::split_at(sample, separator);
        let cells = (0..rows.len()).filter(|&row| rows.cells(row).len() > 1).flat_map(|row| rows.cells(row));
        cells.filter(|cell| Kind::of(cell).is_value() && !cell.ends_with(',')).map(str::len).sum()
    };
    // A tie goes to the later one.
    let best =
        b",|;\t".iter().map(|&separator| (score(separator), separator)).max_by_key(|&(score, _)| score);
    match best {
        // Splitting at spaces splits at tabs too, so it would win by cutting up names.
        Some((1.., b'\t')) if !sample.contains("\t\t") || has_even_tabs(sample) => b'\t',
        Some((marked, _)) if score(b' ') > marked => b' ',
        Some((1.., separator)) => separator,
        _ => b"\t;|".iter().copied().find(|separator| sample.as_bytes().contains(separator)).unwrap_or(b','),
    }
}

/// Whether two tabs in a row hold an empty cell, as opposed to lining up columns.
fn has_even_tabs(sample: &str) -> bool {
    let rows = || sample.lines().filter(|line| line.trim().contains('\t'));
    let most = rows().map(|line| line.matches('\t').count()).max().unwrap_or(0);
    rows().any(|line| line.trim().split('\t').filter(|cell| !cell.is_empty()).count() >= most)
}
