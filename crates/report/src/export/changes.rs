//! A change as the columns of a table, or the properties of a point.

use bettinet_record::{Change, RegionSize, TickRecord};
use serde_json::{Value, json};

pub const COLUMNS: [&str; 18] = [
    "tick",
    "time",
    "verdict",
    "since",
    "kind",
    "text",
    "place",
    "n",
    "area_m2",
    "before",
    "before_n",
    "before_area_m2",
    "after",
    "after_n",
    "after_area_m2",
    "holes_before",
    "holes_after",
    "source",
];

pub fn cells(tick: &TickRecord, change: &Change) -> [Value; COLUMNS.len()] {
    let ids = |regions: &[RegionSize]| regions.iter().map(|region| json!(region.id)).collect();
    let sizes = |regions: &[RegionSize]| regions.iter().map(|region| region.n).collect();
    let areas =
        |regions: &[RegionSize]| json!(regions.iter().map(|it| it.area_m2).collect::<Option<Vec<_>>>());
    [
        json!(tick.tick),
        json!(tick.time),
        json!(tick.verdict),
        json!(change.since),
        json!(change.kind),
        json!(change.text),
        json!(change.place.as_ref().map(|place| &place.name)),
        json!(change.whole().map(|region| region.n)),
        json!(change.whole().and_then(|region| region.area_m2)),
        ids(&change.before),
        sizes(&change.before),
        areas(&change.before),
        ids(&change.after),
        sizes(&change.after),
        areas(&change.after),
        json!(change.holes.map(|holes| holes[0])),
        json!(change.holes.map(|holes| holes[1])),
        json!(change.source),
    ]
}
