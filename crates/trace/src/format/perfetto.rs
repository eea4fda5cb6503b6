//! The Trace Event Format, in JSON: a slice per entry, and a flow from each send to each of its receives.
//!
//! Sensors take no time, so the slices' times are made: each starts after the sensor's last and after its
//! message was sent, and no sooner than its virtual time or, on perfect links, its slot.

use super::{words, writer::EntryWriter};
use crate::Trace;
use bettinet_record::trace::{Action, Entry, MessageId};
use bettinet_topology::SensorId;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use std::{
    collections::BTreeMap,
    io::{self, Write},
};

/// In microseconds, from one slice's start to the next one's, and of a slice itself.
const STRIDE: u64 = 10;
const LENGTH: u64 = 8;

const COLLECTOR: u32 = 1;
const SENSORS: u32 = 2;

pub struct Tracks<'a> {
    trace: &'a Trace,
    has_begun: bool,
    /// When each sensor's next slice may start.
    free_at: FxHashMap<SensorId, u64>,
    /// When messages were sent, in this tick and in the one before.
    sent: [FxHashMap<MessageId, u64>; 2],
    /// The latest tick and slot, and when that slot began.
    slot: ((u32, u32), u64),
    end: u64,
    tick_starts: BTreeMap<u32, u64>,
    flows: u64,
}

/// Ids that no process has, since Perfetto gives those threads a meaning of their own.
fn thread(sensor: SensorId) -> u64 {
    u64::from(sensor) + 10
}

impl<'a> Tracks<'a> {
    pub fn new(trace: &'a Trace) -> Self {
        Self {
            trace,
            has_begun: false,
            free_at: FxHashMap::default(),
            sent: Default::default(),
            slot: ((0, 0), 0),
            end: 0,
            tick_starts: BTreeMap::new(),
            flows: 0,
        }
    }

    fn emit(&mut self, event: &Value, out: &mut dyn Write) -> io::Result<()> {
        let before = if std::mem::replace(&mut self.has_begun, true) { "," } else { r#"{"traceEvents":["# };
        writeln!(out, "{before}")?;
        write!(out, "{}", bettinet_record::text::json_line(event)?)
    }

    fn label(&mut self, what: &str, pid: u32, tid: u64, name: &str, out: &mut dyn Write) -> io::Result<()> {
        self.emit(&json!({"ph": "M", "name": what, "pid": pid, "tid": tid, "args": {"name": name}}), out)
    }

    /// Gives the entry its time.
    fn assign_time(&mut self, entry: &Entry, sent_at: Option<u64>) -> u64 {
        if (entry.tick, entry.slot) > self.slot.0 {
            if entry.tick > self.slot.0.0 {
                self.sent = [FxHashMap::default(), std::mem::take(&mut self.sent[0])];
            }
            self.slot = ((entry.tick, entry.slot), self.end);
        }
        let earliest = entry.ms.map_or(self.slot.1, |ms| ms.saturating_mul(1000).min(1 << 52));
        let free_at = self.free_at.entry(entry.sensor).or_default();
        let start = earliest.max(*free_at).max(sent_at.map_or(0, |sent| sent + STRIDE));
        *free_at = start + STRIDE;
        self.end = self.end.max(*free_at);
        self.tick_starts.entry(entry.tick).and_modify(|first| *first = start.min(*first)).or_insert(start);
        start
    }

    /// A slice per tick with its verdict, and counters.
    fn collector(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let starts = Vec::from_iter(std::mem::take(&mut self.tick_starts));
        let ends = starts.iter().skip(1).map(|&(_, start)| start).chain([self.end]);
        for (&(tick, ts), end) in starts.iter().zip(ends) {
            let name = words::tick_heading(self.trace, tick);
            let dur = end.saturating_sub(ts);
            let summary = self.trace.tick_summaries.get(&tick);
            let args = summary.map_or(
                json!({}),
                |summary| json!({"verdict": summary.verdict, "truth": summary.truth, "problem": summary.problem}),
            );
            let slice = json!({
                "ph": "X", "cat": "tick", "name": name, "ts": ts, "dur": dur,
                "pid": COLLECTOR, "tid": COLLECTOR, "args": args,
            });
            self.emit(&slice, out)?;
            let Some(summary) = summary else { continue };
            let counters = [("regions", summary.betti[0]), ("holes", summary.betti[1])];
            for (name, count) in counters.into_iter().filter_map(|(name, count)| Some((name, count?))) {
                self.emit(
                    &json!({"ph": "C", "name": name, "ts": ts, "pid": COLLECTOR, "args": {"held": count}}),
                    out,
                )?;
            }
        }
        Ok(())
    }
}

impl EntryWriter for Tracks<'_> {
    fn write(&mut self, entry: &Entry, out: &mut dyn Write) -> io::Result<()> {
        let tid = thread(entry.sensor);
        let kind = &entry.kind;
        if !self.free_at.contains_key(&entry.sensor) {
            let name = format!("sensor {}", self.trace.name(entry.sensor));
            self.label("thread_name", SENSORS, tid, &name, out)?;
        }
        let received = entry.message.filter(|_| entry.action == Action::Receive);
        let source =
            received.and_then(|id| Some((id.sender, *self.sent.iter().find_map(|sent| sent.get(&id))?)));
        let ts = self.assign_time(entry, source.map(|(_, sent_at)| sent_at));
        if let (Action::Send, Some(id)) = (entry.action, entry.message) {
            self.sent[0].insert(id, ts);
        }
        let category = entry.action.name();
        let slice = json!({
            "ph": "X", "cat": category, "name": format!("{category} {kind}"), "ts": ts, "dur": LENGTH,
            "pid": SENSORS, "tid": tid, "args": entry,
        });
        self.emit(&slice, out)?;
        // A flow has one end, so a broadcast is a flow for each recipient.
        let Some((sender, sent_at)) = source else { return Ok(()) };
        self.flows += 1;
        for (phase, tid, ts) in [("s", thread(sender), sent_at), ("f", tid, ts)] {
            let end = json!({
                "ph": phase, "bp": "e", "id": self.flows, "cat": "message", "name": kind,
                "ts": ts + 1, "pid": SENSORS, "tid": tid,
            });
            self.emit(&end, out)?;
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.label("process_name", COLLECTOR, COLLECTOR.into(), "collector", out)?;
        self.label("thread_name", COLLECTOR, COLLECTOR.into(), "ticks", out)?;
        self.label("process_name", SENSORS, SENSORS.into(), "sensors", out)?;
        self.collector(out)?;
        writeln!(out, "\n]}}")
    }
}
