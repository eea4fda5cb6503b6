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
    JsonLines,
}

/// Runs the session to its end, printing each tick if asked to.
pub fn follow(session: &mut Session, format: Option<TickFormat>) -> Result<(), Failure> {
    let prints_ticks = format.is_some();
    let is_json = format == Some(TickFormat::JsonLines);
    let is_stream = session.scenario.field.is_stream();
    let mut out = prints_ticks.then(|| anstream::stdout().lock());
    let ticks = session.field.ticks_hint();
    // Where ticks scroll by on a terminal they are progress enough, and a stream sets its own pace.
    let mut progress = Progress::new(!is_stream && (!prints_ticks || !std::io::stdout().is_terminal()));
    let mut table = TickTable::new(&session.protocol, session.network.clone(), ticks);
    while let Some(tick) = session.step()? {
        if let Some(ticks) = ticks {
            progress.show(tick.tick.into(), ticks.into(), "ticks");
        }
        let printed = match &mut out {
            Some(out) if is_json => {
                json_line(&tick).map_err(Into::into).and_then(|json| writeln!(out, "{json}"))
            }
            Some(out) => table.print(out, &tick),
            None => Ok(()),
        };
        match printed.map_err(Failure::from) {
            // The record is still wanted. A stream would go on for ever, with nobody to hear its alerts.
            Err(Failure::ClosedPipe) if session.is_recorded() && !is_stream => out = None,
            printed => printed?,
        }
    }
    if let Some(out) = out.as_mut().filter(|_| !is_json) {
        _ = writeln!(out);
    }
    Ok(())
}
