//! A campaign's summary for programs.

use super::{Report, Saved};
use bettinet_stress::Coverage;
use bettinet_topology::EventType;
use serde_json::{Map, Value, json};

impl Report<'_> {
    /// Each protocol's coverage, with what it never reached.
    pub(super) fn protocols(&self) -> Vec<(&str, Coverage, Vec<String>)> {
        let plan = &self.campaign.plan;
        let families = plan.contenders.chunk_by(|a, b| a.family() == b.family()).map(|same| &same[0]);
        let covered = families.map(|contender| {
            let coverage = self.findings.coverage.get(contender.family()).cloned().unwrap_or_default();
            let missing = coverage.never_reached(plan, contender);
            (contender.family(), coverage, missing)
        });
        covered.collect()
    }

    pub(super) fn ticks(&self) -> u64 {
        self.findings.coverage.values().map(|coverage| coverage.ticks).sum()
    }

    pub(super) fn json(&self) -> Value {
        let protocols = self.protocols().into_iter();
        let protocols: Map<_, _> =
            protocols.map(|(name, covered, missing)| (name.into(), coverage(&covered, &missing))).collect();
        json!({
            "status": self.status,
            "seed": self.campaign.plan.seed,
            "shard": [self.campaign.shard.index, self.campaign.shard.count],
            "cases": self.findings.cases,
            "unfinished": self.findings.unfinished,
            "ticks": self.ticks(),
            "seconds": self.seconds,
            "digest": self.findings.digest,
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
        "ingredients": coverage.ingredients,
        "faults": coverage.faults,
        "events": Map::from_iter(events),
        "pairs": Vec::from_iter(pairs),
        "never_reached": never_reached,
    })
}

fn failure(Saved { shrunk, file, original, replay }: &Saved) -> Value {
    let failed = &shrunk.failed;
    json!({
        "case": failed.number,
        "protocol": failed.contender.firmware.name(),
        "symptom": failed.wrong.symptom,
        "tick": failed.wrong.tick,
        "problems": failed.wrong.problems,
        "deliveries": failed.deliveries,
        "sensors": failed.case.sensors(),
        "ticks": failed.case.frames.len(),
        "recurs": shrunk.recurs,
        "minimal": shrunk.is_minimal,
        "file": file.to_string_lossy(),
        "original": original.to_string_lossy(),
        "replay": replay,
    })
}
