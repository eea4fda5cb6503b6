//! A campaign's summary for programs.

use super::report::{Report, SavedFailure};
use bettinet_stress::Coverage;
use bettinet_topology::EventType;
use serde_json::{Map, Value, json};

impl Report<'_> {
    pub(super) fn json(&self) -> Value {
        let protocols = self.protocols().into_iter();
        let protocols: Map<_, _> =
            protocols.map(|(name, covered, missing)| (name.into(), coverage(&covered, &missing))).collect();
        json!({
            "status": self.status,
            "seed": self.campaign.plan.seed,
            "shard": [self.campaign.shard.index, self.campaign.shard.count],
            "cases": self.result.cases,
            "unfinished": self.result.unfinished,
            "ticks": self.ticks(),
            "seconds": self.seconds,
            "digest": self.result.digest,
            "protocols": protocols,
            "failure": self.failure.as_ref().map(failure),
        })
    }
}

fn coverage(coverage: &Coverage, never_reached: &[String]) -> Value {
    let events = EventType::ALL.map(|kind| (kind.name().into(), coverage.events(kind).into()));
    let pairs = coverage.pairs().map(|(a, b, count)| json!({ "types": [a, b], "count": count }));
    json!({
        "cases": coverage.cases,
        "ticks": coverage.ticks,
        "messages": coverage.messages,
        "states": coverage.states,
        "variants": coverage.variants,
        "verdicts": coverage.verdicts,
        "ingredients": coverage.features,
        "faults": coverage.faults,
    "extremes": coverage.extremes,
        "events": Map::from_iter(events),
        "pairs": Vec::from_iter(pairs),
        "never_reached": never_reached,
    })
}

fn failure(SavedFailure { shrunk, file, original, replay }: &SavedFailure) -> Value {
    let counterexample = &shrunk.counterexample;
    json!({
        "case": counterexample.number,
        "protocol": counterexample.candidate.firmware.name(),
        "symptom": counterexample.violation.symptom,
        "tick": counterexample.violation.tick,
        "problems": counterexample.violation.problems,
        "deliveries": counterexample.deliveries,
        "sensors": counterexample.case.sensors(),
        "ticks": counterexample.case.readings.len(),
        "recurs": shrunk.recurs,
    "recurrence": { "failures": shrunk.recurrence.failures, "replays": shrunk.recurrence.replays },
        "minimal": shrunk.is_minimal,
        "file": file.to_string_lossy(),
        "original": original.to_string_lossy(),
        "replay": replay,
    })
}
