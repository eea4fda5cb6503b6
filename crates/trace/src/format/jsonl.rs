use super::writer::EntryWriter;
use crate::Trace;
use bettinet_record::{Verdict, text::json_line, trace::Entry};
use serde::Serialize;
use std::io::{self, Write};

/// Entries as stored, with the sensor's name and the tick's verdict.
pub struct Lines<'a>(pub &'a Trace);

#[derive(Serialize)]
struct Line<'a> {
    #[serde(flatten)]
    entry: &'a Entry,
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    verdict: Option<Verdict>,
}

impl EntryWriter for Lines<'_> {
    fn write(&mut self, entry: &Entry, out: &mut dyn Write) -> io::Result<()> {
        let verdict = self.0.tick_summaries.get(&entry.tick).map(|summary| summary.verdict);
        let line = Line { entry, name: &self.0.network().name(entry.sensor), verdict };
        writeln!(out, "{}", json_line(&line)?)
    }
}
