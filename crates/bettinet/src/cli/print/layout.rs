//! Columns and line breaks.

use super::style::BOLD;
use anstyle::Style;
use bettinet_record::text::printable;
use std::io::{self, Write};

pub const LINE_WIDTH: usize = 100;

pub type Cell = (String, Style);

/// Fills lines with the pieces, none of which is cut. Each piece ends with its own separator.
pub fn wrapped(pieces: impl IntoIterator<Item = impl AsRef<str>>, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    for piece in pieces {
        let piece = piece.as_ref();
        if !line.is_empty() && line.chars().count() + piece.chars().count() > width {
            lines.push(line.trim_end().into());
            line.clear();
        }
        line += piece;
    }
    lines.push(line);
    lines
}

/// The first and last columns are text, and the others figures.
pub fn grid(out: &mut impl Write, headings: &[&str], lines: &[Vec<Cell>]) -> io::Result<()> {
    let head: Vec<Cell> = headings.iter().map(|&heading| (heading.into(), BOLD)).collect();
    let lines = || [&head].into_iter().chain(lines);
    let mut widths = vec![0; headings.len()];
    for line in lines() {
        for (width, (text, _)) in widths.iter_mut().zip(line) {
            *width = printable(text).chars().count().max(*width);
        }
    }
    for line in lines() {
        let filled = line.iter().rposition(|(text, _)| !text.is_empty()).map_or(0, |last| last + 1);
        for (column, (text, style)) in line[..filled].iter().enumerate() {
            let text = printable(text);
            let width = widths[column];
            match column {
                0 => write!(out, "{style}{text:<width$}{style:#}")?,
                _ if column + 1 == headings.len() => write!(out, "  {style}{text}{style:#}")?,
                _ => write!(out, "  {style}{text:>width$}{style:#}")?,
            }
        }
        writeln!(out)?;
    }
    Ok(())
}
