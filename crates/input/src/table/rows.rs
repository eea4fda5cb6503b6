//! Finds a table's separator and cuts it into cells.

use super::kind::{Kind, SAMPLE};
use super::titles::is_known_title;
use crate::error::{Error, Result};
use crate::limits;
use std::{borrow::Cow, ops::Range};

/// The file that rows come from.
pub(super) struct Origin {
    file: String,
    /// What a row's number counts, if not lines.
    noun: Option<&'static str>,
}

impl Origin {
    pub fn lines(file: &str) -> Self {
        Self { file: file.into(), noun: None }
    }

    pub fn numbered(file: &str, noun: &'static str) -> Self {
        Self { file: file.into(), noun: Some(noun) }
    }

    pub fn place(&self, number: u32) -> String {
        match self.noun {
            Some(noun) => format!("{}, {noun} {number}", self.file),
            None => format!("{}:{number}", self.file),
        }
    }
}

/// Rows of data, with their header if they have one.
pub(super) struct Sheet {
    pub header: Vec<String>,
    pub width: usize,
    pub rows: Rows,
    pub origins: Vec<Origin>,
}

struct Row {
    file: u32,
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
    pub fn new(separator: u8) -> Self {
        Self { separator, text: String::new(), bounds: vec![0], rows: Vec::new() }
    }

    pub fn split(text: &str, name: &str) -> Result<Self> {
        for (index, line) in text.lines().enumerate() {
            limits::check(line.len() as f64, limits::LINE_BYTES, "bytes in a line", "use a long table")
                .map_err(|error| Error::at(format!("{name}:{}", index + 1), error))?;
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
        let mut table = Self::new(separator);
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
            table.push(line, &record);
        }
        (table, open_quote)
    }

    pub fn push<'a>(&mut self, line: u32, cells: impl IntoIterator<Item = &'a str>) {
        self.push_from(0, line, cells);
    }

    /// A blank row is dropped.
    pub fn push_from<'a>(&mut self, file: usize, line: u32, cells: impl IntoIterator<Item = &'a str>) {
        let first = self.bounds.len() - 1;
        for cell in cells {
            self.text.push_str(unwrap_cell(cell));
            self.bounds.push(self.text.len() as u32);
        }
        if self.bounds[first] as usize == self.text.len() {
            return self.bounds.truncate(first + 1);
        }
        self.rows.push(Row { file: file as u32, line, cells: first as u32..self.bounds.len() as u32 - 1 });
    }

    pub fn part(&self, range: Range<usize>) -> Self {
        let mut part = Self::new(self.separator);
        for row in range {
            part.push(self.line(row), self.cells(row));
        }
        part
    }

    /// About what the rows would take as text.
    pub fn bytes(&self) -> usize {
        self.text.len() + self.bounds.len()
    }

    pub fn file(&self, row: usize) -> usize {
        self.rows[row].file as usize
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

/// The cells of one line; none if it is blank.
pub(crate) fn split_line(line: &str, separator: u8) -> Vec<String> {
    // Setting up a CSV reader takes far longer than a line does.
    if separator != b' ' && !line.contains('"') {
        let cells: Vec<String> = line.split(separator as char).map(|cell| unwrap_cell(cell).into()).collect();
        return if cells.iter().all(String::is_empty) { Vec::new() } else { cells };
    }
    let (rows, _) = Rows::split_at(line, separator);
    (0..rows.len()).flat_map(|row| rows.cells(row)).map(String::from).collect()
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
        // Times that cannot be read whole still hold values between their spaces.
        Some((_, separator)) if has_even_header(sample, separator) && !has_even_header(sample, b' ') => {
            separator
        }
        Some((marked, _)) if score(b' ') > marked => b' ',
        Some((1.., separator)) => separator,
        _ => b"\t;|".iter().copied().find(|separator| sample.as_bytes().contains(separator)).unwrap_or(b','),
    }
}

/// Whether a row of known titles has as many cells as most rows have.
fn has_even_header(sample: &str, separator: u8) -> bool {
    let (rows, _) = Rows::split_at(sample, separator);
    let width = |row: usize| rows.cells(row).len();
    let is_header = |&row: &usize| {
        width(row) > 1
            && rows.cells(row).all(|cell| !Kind::of(cell).is_value())
            && rows.cells(row).any(is_known_title)
    };
    let is_usual =
        |header: usize| 2 * (0..rows.len()).filter(|&row| width(row) == width(header)).count() > rows.len();
    (0..rows.len()).filter(is_header).any(is_usual)
}

/// Whether two tabs in a row hold an empty cell, as opposed to lining up columns.
fn has_even_tabs(sample: &str) -> bool {
    let rows = || sample.lines().filter(|line| line.trim().contains('\t'));
    let most = rows().map(|line| line.matches('\t').count()).max().unwrap_or(0);
    rows().any(|line| line.trim().split('\t').filter(|cell| !cell.is_empty()).count() >= most)
}
