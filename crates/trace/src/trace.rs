use crate::Error;
use bettinet_record::{
    RecordError, Recording, TickRecord, Verdict,
    trace::{Entries, Entry, TraceScope},
};
use bettinet_topology::{Network, SensorId};
use std::{borrow::Cow, cell::Cell, collections::BTreeMap, path::Path};

/// What the collector found in a tick.
pub(crate) struct TickSummary {
    pub time: Option<String>,
    pub betti: (i64, Option<i64>),
    pub truth: [i64; 2],
    pub messages: u64,
    pub verdict: Verdict,
    pub outage: bool,
    pub problem: Option<String>,
}

/// A recorded run that has a trace.
pub struct Trace {
    recording: Recording,
    /// What the run was told to trace.
    pub(crate) scope: TraceScope,
    pub(crate) tick_summaries: BTreeMap<u32, TickSummary>,
    /// The tick in which the file ended in mid-stream, once a reader has come to that.
    pub(crate) broken_in: Cell<Option<u32>>,
}

impl Trace {
    pub fn open(folder: &Path) -> Result<Self, Error> {
        let recording = Recording::open(folder)?;
        Entries::open(folder, 0)?;
        let scope = TraceScope::of_scenario(&recording.run.scenario, &recording.network);
        let tick_summaries = recording.ticks()?.map(|tick| {
            let TickRecord { tick, time, betti, truth, verdict, outage, messages, problems, .. } = tick?;
            let messages = messages.total;
            let problem = problems.into_iter().next();
            Ok((tick, TickSummary { time, betti, truth, messages, verdict, outage, problem }))
        });
        Ok(Self {
            tick_summaries: tick_summaries.collect::<Result<_, RecordError>>()?,
            scope,
            recording,
            broken_in: Cell::new(None),
        })
    }

    pub(crate) fn network(&self) -> &Network {
        &self.recording.network
    }

    pub(crate) fn ticks(&self) -> Result<impl Iterator<Item = Result<TickRecord, RecordError>>, Error> {
        Ok(self.recording.ticks()?)
    }

    pub(crate) fn last_tick(&self) -> u32 {
        self.tick_summaries.keys().next_back().copied().unwrap_or(0)
    }

    pub(crate) fn cut_at_tick(&self) -> Option<u32> {
        self.recording.run.summary.trace?.cut_at_tick
    }

    pub(crate) fn covers(&self, sensor: SensorId) -> bool {
        self.scope.sensors.is_empty() || self.scope.sensors.contains(&sensor)
    }

    pub(crate) fn name(&self, sensor: SensorId) -> Cow<'_, str> {
        printable(self.network().name(sensor))
    }

    pub fn find(&self, name: &str) -> Result<SensorId, Error> {
        self.network().find(name).or_else(|| self.network().find(name.trim())).ok_or_else(|| {
            let first = self.name(0);
            let last = self.name(self.network().mesh.len().saturating_sub(1) as SensorId);
            Error::Query(format!(
                "the run has no sensor `{name}`; its names, from `{first}` to `{last}`, are in network.json"
            ))
        })
    }

    /// Refuses a tick that the run never began.
    pub(crate) fn require_tick(&self, tick: u32) -> Result<(), Error> {
        let last = self.last_tick() + u32::from(self.recording.run.summary.stopped.is_some());
        let problem = || format!("the run has no tick {tick}; give one from 0 (Init) to {last}");
        if tick <= last { Ok(()) } else { Err(Error::Query(problem())) }
    }

    /// The entries up to and including a tick, in the order written.
    pub(crate) fn entries(&self, last: u32) -> Result<impl Iterator<Item = Result<Entry, Error>>, Error> {
        let mut entries = Entries::open(&self.recording.folder, self.network().mesh.len())?;
        // Where sensors keep their own time, one may lag any number of ticks behind the others.
        let is_timed = !self.recording.run.scenario["clocks"]["interval_ms"].is_null();
        let mut latest = 0;
        Ok(std::iter::from_fn(move || {
            loop {
                let next = entries.next();
                latest = next.iter().flatten().fold(latest, |latest, entry| entry.tick.max(latest));
                match next {
                    Some(Ok(entry)) if entry.tick > last && (is_timed || entry.tick == last + 1) => {}
                    Some(Ok(entry)) if entry.tick > last => return None,
                    Some(entry) => return Some(entry.map_err(Error::from)),
                    None => {
                        self.broken_in.set(entries.was_cut_off().then_some(latest));
                        return None;
                    }
                }
            }
        }))
    }

    /// Why entries may be missing from what has been read.
    pub fn gaps(&self) -> Vec<String> {
        let sensors: Vec<_> = self.scope.sensors.iter().map(|&sensor| self.name(sensor)).collect();
        let kinds = &self.scope.kinds;
        let gaps = [
            (!sensors.is_empty()).then(|| format!("only these sensors were traced: {}", sensors.join(", "))),
            self.scope.ticks.map(|[first, last]| format!("only ticks {first} to {last} were traced")),
            (!kinds.is_empty())
                .then(|| format!("only these kinds of message were traced: {}", kinds.join(", "))),
            self.cut_at_tick().map(|tick| format!("the size cap cut the trace off in tick {tick}")),
            self.broken_in.get().map(|tick| format!("the trace file breaks off in tick {tick}")),
        ];
        gaps.into_iter().flatten().collect()
    }
}

/// Text from users' files, without what would break a line or steer a terminal.
pub(crate) fn printable(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.contains(char::is_control) { text.replace(char::is_control, " ").into() } else { text }
}
