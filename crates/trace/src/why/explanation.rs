use super::{history::CausalHistory, region, search};
use crate::{Error, Trace};
use bettinet_record::{
    EventRecord,
    trace::{Action, Entry},
};
use bettinet_topology::SensorId;

pub struct Explanation {
    pub(super) sensor: SensorId,
    /// The tick that was asked about.
    pub(super) tick: u32,
    /// From the origin to the entry that gave the sensor its value. Empty if it never held one.
    pub chain: Vec<Entry>,
    /// The events that changed the sensor's region in that entry's tick, the most notable first.
    pub(super) events: Vec<EventRecord>,
}

impl Explanation {
    /// Explains what the sensor holds at the end of a tick, by default the last one that was traced whole.
    pub fn find(trace: &Trace, sensor: SensorId, tick: Option<u32>) -> Result<Self, Error> {
        let [first, last] = trace.scope.ticks.unwrap_or([0, u32::MAX]);
        let last = last.min(trace.cut_at_tick().map_or(u32::MAX, |cut| cut.saturating_sub(1)));
        let tick = tick.unwrap_or(last.min(trace.last_tick()));
        trace.require_tick(tick)?;
        let unanswerable = |what: String| {
            let gaps = trace.gaps().join("; ");
            Err(Error::Query(format!("{what} ({gaps}); record the run again with a plain `--trace`")))
        };
        if !trace.covers(sensor) || !(first..=last).contains(&tick) {
            return unanswerable(format!("sensor {} in tick {tick} is not in the trace", trace.name(sensor)));
        }
        let change = last_change(trace, sensor, tick)?;
        if trace.broken_in.get().is_some_and(|broken| broken <= tick) {
            return unanswerable(format!(
                "tick {tick} is not whole in the trace, though an earlier `--tick` may be"
            ));
        }
        let changed_in = change.as_ref().map_or(tick, |(_, entry)| entry.tick);
        let region = region::Region::of(trace, sensor, changed_in)?;
        // A trace that begins late shows the value that the sensor had, but not how it came to it.
        let was_on_before = first > 1 && region::Region::of(trace, sensor, first - 1)?.is_on;
        let is_first_sight = change.as_ref().is_none_or(|(is_first, _)| *is_first);
        if was_on_before && is_first_sight && (change.is_none() || region.events.is_empty()) {
            return unanswerable(format!(
                "sensor {} got its value before the trace begins",
                trace.name(sensor)
            ));
        }
        let Some((_, change)) = change else {
            return Ok(Self { sensor, tick, chain: vec![], events: vec![] });
        };
        let chain = search::chain(&CausalHistory::before(trace, &change)?, &region.events);
        Ok(Self { sensor, tick, chain, events: region.events })
    }
}

/// The entry that last changed what the sensor holds, and whether the trace has no such change before it.
fn last_change(trace: &Trace, sensor: SensorId, tick: u32) -> Result<Option<(bool, Entry)>, Error> {
    let mut last: Option<(bool, Entry)> = None;
    for entry in trace.entries(tick)? {
        let entry = entry?;
        let is_death = entry.action == Action::Fault && entry.kind == "death";
        let is_change =
            entry.action == Action::State && entry.held != last.as_ref().and_then(|(_, it)| it.held);
        // In a trace that begins late, losing a value is the first that shows of having had one.
        let is_first_loss = last.is_none() && entry.action == Action::Sample && entry.kind == "off";
        if entry.sensor == sensor && (is_death || is_change || is_first_loss) {
            last = Some((last.is_none(), entry));
        }
    }
    Ok(last)
}
