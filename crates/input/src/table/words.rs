//! A table of words alone. With no numbers to tell data by, its first full row is the header.

use super::Table;
use super::rows::{Origin, Rows, Sheet};
use crate::error::Result;
use crate::file::read_text;
use std::path::Path;

impl Table {
    /// `None` unless a row follows the header.
    pub fn read_words(path: &Path) -> Result<Option<Self>> {
        let name = path.display().to_string();
        let mut rows = Rows::split(&read_text(path)?, &name)?;
        let is_full = |&row: &usize| rows.cells(row).filter(|cell| !cell.is_empty()).count() > 1;
        let Some(first) = (0..rows.len().saturating_sub(1)).find(is_full) else { return Ok(None) };
        let header = Vec::from_iter(rows.cells(first).map(String::from));
        rows.retain((0..rows.len()).map(|row| row > first).collect());
        let sheet = Sheet { width: header.len(), header, rows, origins: vec![Origin::lines(&name)] };
        Ok(Some(Self::new(name, sheet, None)))
    }
}
