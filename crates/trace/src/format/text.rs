use super::{words, writer::EntryWriter};
use crate::Trace;
use bettinet_record::{
    text::{printable, shortened},
    trace::{Action, Entry, brief},
};
use std::io::{self, Write};

/// Longer contents are cut; JSON Lines has them whole.
const CONTENT_CHARS: usize = 72;

/// A line per entry, under a heading per tick.
pub struct Timeline<'a> {
    trace: &'a Trace,
    tick: Option<u32>,
    name_width: usize,
}

impl<'a> Timeline<'a> {
    pub fn new(trace: &'a Trace) -> Self {
        let widths = trace.network().mesh.sensors().map(|sensor| trace.name(sensor).chars().count());
        Self { trace, tick: None, name_width: widths.max().unwrap_or(0).clamp(6, 24) }
    }

    fn heading(&mut self, entry: &Entry, out: &mut dyn Write) -> io::Result<()> {
        let is_first = self.tick.replace(entry.tick).is_none();
        if is_first {
            let ms = if entry.ms.is_some() { "        ms" } else { "" };
            let width = self.name_width;
            writeln!(out, "  slot{ms}  {:<width$}  {:<10}  what", "sensor", "cause")?;
        }
        writeln!(out, "{}{}", if is_first { "" } else { "\n" }, words::tick_heading(self.trace, entry.tick))?;
        let problem =
            self.trace.tick_summaries.get(&entry.tick).and_then(|summary| summary.problem.as_deref());
        if let Some(problem) = problem {
            writeln!(out, "  ({})", printable(problem))?;
        }
        Ok(())
    }
}

impl EntryWriter for Timeline<'_> {
    fn write(&mut self, entry: &Entry, out: &mut dyn Write) -> io::Result<()> {
        if self.tick != Some(entry.tick) {
            self.heading(entry, out)?;
        }
        write!(out, "{:>6}", entry.slot)?;
        if let Some(ms) = entry.ms {
            write!(out, "{ms:>10}")?;
        }
        let cause = if entry.action == Action::Receive { String::new() } else { words::cause(entry.cause) };
        let name = self.trace.name(entry.sensor);
        let width = self.name_width;
        write!(out, "  {name:<width$}  {cause:<10}  {}", printable(&words::describe(self.trace, entry)))?;
        if let Some(bytes) = entry.bytes {
            write!(out, "  [{bytes} B]")?;
            let content = brief(&entry.content);
            if !content.is_empty() {
                write!(out, " {}", shortened(&printable(&content), CONTENT_CHARS))?;
            }
        }
        writeln!(out)
    }
}
