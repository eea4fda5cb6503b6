//! Follows a run as lines of text.

use super::session::Session;
use crate::cli::{
    Failure,
    print::{Progress, TickTable},
};
use std::io::{IsTerminal, Write};

/// Runs the session to its end, printing each tick if asked to.
pub fn follow(session: &mut Session, prints_ticks: bool) -> Result<(), Failure> {
    let mut out = prints_ticks.then(|| anstream::stdout().lock());
    let ticks = session.field.ticks_hint();
    // Where ticks scroll by on a terminal they are progress enough.
    let mut progress = Progress::new(!prints_ticks || !std::io::stdout().is_terminal());
    let mut table = TickTable::new(&session.protocol, session.network.clone(), ticks);
    while let Some(tick) = session.step()? {
        if let Some(ticks) = ticks {
            progress.show(tick.tick.into(), ticks.into(), "ticks");
        }
        match out.as_mut().map_or(Ok(()), |out| table.print(out, &tick)).map_err(Failure::from) {
            // The record is still wanted.
            Err(Failure::ClosedPipe) if session.is_recorded() => out = None,
            printed => printed?,
        }
    }
    if let Some(out) = &mut out {
        _ = writeln!(out);
    }
    Ok(())
}
