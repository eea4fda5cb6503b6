//! Follows a run as lines of text.

use super::session::Session;
use crate::cli::{
    Failure,
    print::{Progress, TickTable},
};
use bettinet_record::text::json_line;
use std::io::{IsTerminal, Write};

#[derive(Clone, Copy, PartialEq)]
pub enum TickFormat {
    Table,
    TableOfEvents,
    JsonLines,
}

/// Runs the session to its end, printing each tick if asked to.
pub fn follow(session: &mut Session, mut format: Option<TickFormat>) -> Result<(), Failure> {
    let is_stream = session.scenario.field.is_stream();
    let ticks = session.field.ticks_hint();
    // Where ticks scroll by on a terminal they are progress enough, and a stream sets its own pace.
    let mut progress = Progress::new(!is_stream && (format.is_none() || !std::io::stdout().is_terminal()));
    let note = session.emulation.changes_note();
    let mut table = TickTable::new(&session.protocol, session.network.clone(), ticks, note);
    if format == Some(TickFormat::TableOfEvents) {
        table.list_events();
    }
    table.on = session.resumed.on;
    while let Some(tick) = session.step()? {
        if let Some(ticks) = ticks {
            progress.show(tick.tick.into(), ticks.into(), "ticks");
        }
        let printed = match format {
            Some(TickFormat::JsonLines) => {
                session.printer.print(|out| writeln!(out, "{}", json_line(&tick)?))
            }
            Some(TickFormat::Table | TickFormat::TableOfEvents) => {
                session.printer.print(|out| table.print(out, &tick))
            }
            None => Ok(()),
        };
        match printed {
            // The record is still wanted. A stream would go on for ever, with nobody to hear its alerts.
            Err(Failure::ClosedPipe) if session.is_recorded() && !is_stream => format = None,
            printed => printed?,
        }
    }
    if format == Some(TickFormat::Table) {
        _ = session.printer.print(|out| writeln!(out));
    }
    Ok(())
}
