use crate::Error;
use bettinet_record::{
    RecordError, Recording, TickRecord, Verdict,
    text::printable,
    trace::{Entries, Entry, TraceScope},
};
use bettinet_topology::{Network, SensorId};
use std::{cell::Cell, collections::BTreeMap, path::Path};

/// What the collector found in a tick.
pub(crate) struct TickSummary {
    pub time: Option<String>,
    pub betti: [Option<i64>; 2],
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
    /// The first tick that the file does not have whole, once a reader has come to that.
    pub(crate) broken_in: Cell<Option<u32>>,
}

impl Trace {
    pub fn open(folder: &Path) -> Result<Self, Error> {
        let recording = Recording::open(folder)?;
        Entries::open(folder, 0)?;
        let scope = TraceScope::of_scenario(&recording.run.scenario, &recording.network);
        let lacks_regions = recording.lacks_regions();
        let tick_summaries = recording.ticks()?.map(|tick| {
            let mut tick = tick?;
            if lacks_regions {
                // Earlier releases stored no regions for none known.
                tick.take_betti_from_base_station();
            }
            let betti = tick.known_betti();
            let TickRecord { tick, time, truth, verdict, outage, messages, problems, .. } = tick;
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

    /// Whether the run has a base station, and sensors that hold no regions.
    pub(crate) fn has_only_base_station(&self) -> bool {
        let sinks = || self.ticks().into_iter().flatten().map_while(|tick| tick.ok()?.sink);
        let counts_regions = sinks().any(|sink| sink.betti.is_some());
        counts_regions || (sinks().next().is_some() && self.recording.lacks_regions())
    }

    pub(crate) fn covers(&self, sensor: SensorId) -> bool {
        self.scope.sensors.is_empty() || self.scope.sensors.contains(&sensor)
    }

    /// Messages and region ids hold sensors' ids, so a name is shown with its id, as `Paradise#12`.
    pub(crate) fn name(&self, sensor: SensorId) -> String {
        let name = self.network().name(sensor);
        if name == sensor.to_string() { name.into() } else { format!("{}#{sensor}", printable(&name)) }
    }

    /// Takes a name, an id after `#`, or a bare id that is no sensor's name.
    pub fn find(&self, text: &str) -> Result<SensorId, Error> {
        let network = self.network();
        let id = text.rsplit_once('#').map_or(text, |(_, id)| id).trim().parse().ok();
        let id = id.filter(|id| network.mesh.sensors().contains(id));
        // A name before the `#` must be that of the id.
        let id = id.filter(|&id| text.rfind('#').is_none_or(|at| at == 0) || self.name(id) == text);
        let found = network.find(text).or_else(|| network.find(text.trim())).or(id);
        found.ok_or_else(|| self.no_such_sensor(text))
    }

    fn no_such_sensor(&self, text: &str) -> Error {
        let first = self.name(0);
        let last = self.name(self.network().mesh.len().saturating_sub(1) as SensorId);
        let remedy = format!("give a name or an id from network.json, from `{first}` to `{last}`");
        Error::Query(format!("the run has no sensor `{text}`; {remedy}"))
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
        let clocks = &self.recording.run.scenario["clocks"];
        let is_timed = !clocks["interval_ms"].is_null() || clocks["deployed"] == true;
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
                        self.broken_in.set(self.first_missing_tick(&entries, latest));
                        return None;
                    }
                }
            }
        }))
    }

    /// `entries` has been read to its end, and `latest` was the latest tick in it.
    fn first_missing_tick(&self, entries: &Entries, latest: u32) -> Option<u32> {
        if !entries.was_cut_off() {
            return None;
        }
        if !entries.ends_between_ticks() {
            return Some(latest);
        }
        let mut later = self.tick_summaries.range(latest + 1..);
        later.find(|(_, summary)| summary.messages > 0).map(|(&tick, _)| tick)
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
