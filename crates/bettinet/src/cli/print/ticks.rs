use super::{BAD, BOLD, DIM, DOUBTFUL, GOOD, counted, grouped};
use bettinet_record::{TickRecord, Verdict};
use bettinet_topology::Network;
use std::{
    io::{self, Write},
    sync::Arc,
};

/// A line per tick, under a heading that the first tick shapes.
pub struct TickTable {
    title: Option<String>,
    network: Arc<Network>,
    time_width: usize,
    on: usize,
}

impl TickTable {
    pub fn new(protocol: &str, network: Arc<Network>, ticks: Option<u32>) -> Self {
        let length = ticks.map_or(String::new(), |ticks| format!(", {}", counted(ticks, "tick")));
        let title = format!("{protocol} on {}{length}", counted(network.mesh.len(), "sensor"));
        Self { title: Some(title), network, time_width: 0, on: 0 }
    }

    pub fn print(&mut self, out: &mut impl Write, tick: &TickRecord) -> io::Result<()> {
        let settle =
            |text: &str| if tick.settle_ms.is_some() { format!("{text:>10}") } else { String::new() };
        if let Some(title) = self.title.take() {
            self.time_width = tick.time.as_ref().map_or(0, |time| time.chars().count().max(4) + 2);
            let (time, width, settle) =
                (if tick.time.is_some() { "time" } else { "" }, self.time_width, settle("settle ms"));
            writeln!(out, "{BOLD}{title}{BOLD:#}")?;
            writeln!(
                out,
                "{DIM}tick{time:>width$}      on  regions  holes    messages{settle}  verdict     notable events{DIM:#}"
            )?;
        }
        self.on = self.on + tick.turned_on.len() - tick.turned_off.len();
        let style = match tick.verdict {
            Verdict::Ok => GOOD,
            Verdict::Mismatch => BAD,
            _ => DOUBTFUL,
        };
        let (time, width, remarks) =
            (tick.time.as_deref().unwrap_or_default(), self.time_width, self.remarks(tick));
        let gap = if remarks.is_empty() { 0 } else { 12 };
        writeln!(
            out,
            "{:>4}{time:>width$}{:>8}{:>9}{:>7}{:>12}{}  {style}{:<gap$}{style:#}{remarks}",
            tick.tick,
            grouped(self.on),
            tick.betti.0,
            tick.betti.1.map_or("-".into(), |holes| holes.to_string()),
            grouped(tick.messages.total),
            settle(&grouped(tick.settle_ms.unwrap_or(0))),
            tick.verdict.name(),
        )?;
        for problem in tick.problems.iter().filter(|_| tick.verdict == Verdict::Mismatch).take(3) {
            writeln!(out, "      {BAD}tick {}:{BAD:#} {problem}", tick.tick)?;
        }
        Ok(())
    }

    fn remarks(&self, tick: &TickRecord) -> String {
        let events = bettinet_live::NOTABLE.into_iter().filter_map(|kind| {
            let mut sensors = tick.events.iter().filter(|event| event.kind == kind).map(|event| event.sensor);
            let (first, more) = (sensors.next()?, sensors.count());
            Some(if more == 0 {
                format!("{} at {}", kind.name(), self.network.name(first))
            } else {
                counted(more + 1, kind.name())
            })
        });
        let states =
            [(tick.died.len(), "died"), (tick.rebooted.len(), "rebooted"), (tick.pending.len(), "pending")];
        let states =
            states.into_iter().filter(|&(count, _)| count > 0).map(|(count, what)| format!("{count} {what}"));
        let behind =
            !tick.pending.is_empty() && tick.betti != (tick.truth[0], tick.betti.1.and(Some(tick.truth[1])));
        let mut remarks: Vec<String> = states.chain(tick.outage.then(|| "outage".into())).collect();
        remarks.extend(behind.then(|| format!("the field has {:?}", tick.truth)));
        let events: Vec<String> = events.collect();
        const SHOWN: usize = 3;
        remarks
            .extend(events.iter().take(SHOWN).cloned().chain((events.len() > SHOWN).then(|| "...".into())));
        remarks.join(", ")
    }
}
