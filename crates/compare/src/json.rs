//! Comparisons for scripts.

use crate::{conclusion, measure::Measure, ranking::Comparison, results::Results, row::Row};
use serde_json::{Map, Value, json};

pub fn of(results: &Results, rows: &[&Row], comparisons: &[Comparison]) -> Value {
    let conclusions: Vec<Value> = comparisons.iter().map(conclusion_json).collect();
    let mut json = json!({ "rows": rows, "runs": runs_json(results), "conclusions": conclusions });
    let in_every_place = conclusion::in_every_place(comparisons);
    if !in_every_place.is_empty() {
        json["in_every_place"] = json!(in_every_place);
    }
    json
}

fn conclusion_json(comparison: &Comparison) -> Value {
    let mut best = Map::new();
    for lead in comparison.leads() {
        best.insert(lead.measure.key().into(), json!(lead.names()));
    }
    json!({
        "sensors": comparison.sensors(),
        "sink": comparison.base_station(),
        "best": best,
        "caveats": conclusion::caveats(comparison),
        "answer": conclusion::answer(comparison),
    })
}

fn runs_json(results: &Results) -> Vec<Value> {
    let mut runs = Vec::new();
    for run in &results.runs {
        let mut json = json!({
            "protocol": run.summary.protocol,
            "sensors": run.summary.sensors,
            "sink": run.summary.sink.as_ref().map(|sink| &sink.name),
            "seed": run.seed,
            "status": run.tally().status(),
        });
        for measure in Measure::ALL {
            json[measure.key()] = json!(measure.of(run));
        }
        runs.push(json);
    }
    runs
}
