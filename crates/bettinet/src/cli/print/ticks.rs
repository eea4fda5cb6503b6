use super::{
    layout::wrapped,
    style::{BAD, BOLD, DIM, DOUBTFUL, GOOD},
};
use bettinet_record::{
    TickRecord, Verdict,
    text::{counted, grouped, printable},
};
use bettinet_topology::Network;
use std::{
    io::{self, Write},
    sync::Arc,
};

const EVENT_TYPES_SHOWN: usize = 3;
/// Of the columns that every table has, up to the last.
const FIXED_WIDTH: usize = 54;
const SETTLE_WIDTH: usize = 10;
/// With less room than this, the last column goes under its row.
const NARROWEST_COLUMN: usize = 40;
const INDENT: usize = 6;

/// A line per tick, under a heading that the first tick shapes.
pub struct TickTable {
    title: Option<String>,
    network: Arc<Network>,
    /// Over the last column.
    heading: String,
    lists_events: bool,
    time_width: usize,
    /// How many sensors are on.
    pub on: usize,
}

impl TickTable {
    /// `changes_note` is that of the run's summary.
    pub fn new(
        protocol: &str,
        network: Arc<Network>,
        ticks: Option<u32>,
        changes_note: Option<&str>,
    ) -> Self {
        let length = ticks.map_or(String::new(), |ticks| format!(", {}", counted(ticks, "tick")));
        let title = format!("{protocol} on {}{length}", counted(network.mesh.len(), "sensor"));
        let heading = changes_note.map_or("changes".into(), |note| format!("changes {note}"));
        Self { title: Some(title), network, heading, lists_events: false, time_width: 0, on: 0 }
    }

    /// Puts the flips' events in place of the changes.
    pub fn list_events(&mut self) {
        self.heading = "notable events".into();
        self.lists_events = true;
    }

    pub fn print(&mut self, out: &mut impl Write, tick: &TickRecord) -> io::Result<()> {
        let settle = |text: &str| {
            if tick.settle_ms.is_some() { format!("{text:>SETTLE_WIDTH$}") } else { String::new() }
        };
        if let Some(title) = self.title.take() {
            self.time_width = tick.time.as_ref().map_or(0, |time| printable(time).chars().count().max(4) + 2);
            let time = if tick.time.is_some() { "time" } else { "" };
            let width = self.time_width;
            let settle = settle("settle ms");
            writeln!(out, "{BOLD}{title}{BOLD:#}")?;
            writeln!(
                out,
                "{DIM}tick{time:>width$}      on  regions  holes    messages{settle}  verdict     {}{DIM:#}",
                self.last_column(&self.heading, tick)
            )?;
        }
        self.on = self.on + tick.turned_on.len() - tick.turned_off.len();
        let style = match tick.verdict {
            Verdict::Ok => GOOD,
            Verdict::Mismatch => BAD,
            _ => DOUBTFUL,
        };
        let time = printable(tick.time.as_deref().unwrap_or_default());
        // A tick that overran was still at work when it was checked.
        let at_least = if tick.verdict == Verdict::Overrun { ">" } else { "" };
        let width = self.time_width;
        let [regions, holes] = tick.known_betti().map(|count| count.map_or("-".into(), |it| it.to_string()));
        let remarks = self.last_column(&self.remarks(tick), tick);
        let gap = if remarks.is_empty() { 0 } else { 12 };
        writeln!(
            out,
            "{:>4}{time:>width$}{:>8}{regions:>9}{holes:>7}{:>12}{}  {style}{:<gap$}{style:#}{remarks}",
            tick.tick,
            grouped(self.on),
            grouped(tick.messages.total),
            settle(&format!("{at_least}{}", grouped(tick.settle_ms.unwrap_or(0)))),
            tick.verdict.name(),
        )?;
        for problem in tick.problems.iter().filter(|_| tick.verdict == Verdict::Mismatch).take(3) {
            writeln!(out, "      {BAD}tick {}:{BAD:#} {}", tick.tick, printable(problem))?;
        }
        Ok(())
    }

    /// On a terminal, which would break it within words and numbers, it is broken between them.
    fn last_column(&self, text: &str, tick: &TickRecord) -> String {
        let start = FIXED_WIDTH + self.time_width + tick.settle_ms.map_or(0, |_| SETTLE_WIDTH);
        let width = terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| usize::from(width.0));
        let Some(width) = width.filter(|&width| !text.is_empty() && start + text.chars().count() > width)
        else {
            return text.into();
        };
        let is_beside = width >= start + NARROWEST_COLUMN;
        let indent = if is_beside { start } else { INDENT };
        let new_line = format!("\n{:indent$}", "");
        let lines = wrapped(text.split_inclusive(' '), width.saturating_sub(indent)).join(&new_line);
        if is_beside { lines } else { new_line + &lines }
    }

    fn remarks(&self, tick: &TickRecord) -> String {
        let mut remarks = Vec::new();
        for (sensors, state) in
            [(&tick.died, "died"), (&tick.rebooted, "rebooted"), (&tick.pending, "pending")]
        {
            if !sensors.is_empty() {
                remarks.push(format!("{} {state}", sensors.len()));
            }
        }
        match &tick.sink {
            Some(sink) if sink.dead => remarks.push("base station dead".into()),
            Some(sink) if sink.cut_off > 0 => remarks.push(format!("{} cut off", grouped(sink.cut_off))),
            _ => {}
        }
        if tick.outage {
            remarks.push("outage".into());
        }
        if !tick.pending.is_empty() && tick.betti != (tick.truth[0], tick.betti.1.and(Some(tick.truth[1]))) {
            remarks.push(format!("the field has {:?}", tick.truth));
        }
        if self.lists_events {
            remarks.extend(self.events(tick));
        } else if let Some((first, others)) = tick.changes.split_first() {
            remarks.push(first.describe(tick.tick));
            remarks.extend((!others.is_empty()).then(|| format!("and {} more", grouped(others.len()))));
        }
        printable(&remarks.join(", ")).into()
    }

    fn events(&self, tick: &TickRecord) -> Vec<String> {
        let mut events = Vec::new();
        for kind in bettinet_live::NOTABLE {
            let of_kind: Vec<_> = tick.events.iter().filter(|event| event.kind == kind).collect();
            match of_kind[..] {
                [] => {}
                [event] => events.push(format!("{} at {}", kind.name(), self.network.name(event.sensor))),
                _ => events.push(counted(of_kind.len(), kind.name())),
            }
        }
        if events.len() > EVENT_TYPES_SHOWN {
            events.truncate(EVENT_TYPES_SHOWN);
            events.push("...".into());
        }
        events
    }
}
