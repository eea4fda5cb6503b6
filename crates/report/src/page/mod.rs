//! The report: one HTML file that holds its script, its style and the run.
//!
//! The run is stored as compressed blocks, one for the overview and one for each tick, so that the
//! browser unpacks only what it shows.

mod air;
mod changes;
mod flow;
mod folders;
mod frame;
mod heat;
mod html;
mod lifetimes;
mod messages;
mod network;
mod overlay;
mod routes;
mod sampler;
mod series;
mod tiles;
mod trace;

pub use html::{has_title, is_report};
pub use tiles::Tiles;

use crate::{Excerpt, Written, plane::Plane, replay};
use bettinet_input::{Shapes, median_period_s};
use bettinet_record::{
    AtomicFile, ChangeFinder, RadioSummary, RecordError, Recording, Tally,
    text::{TERMS, duration},
};
use bettinet_topology::EventType;
use changes::ChangeList;
use folders::without_folders;
use heat::HeatMap;
use html::Block;
use lifetimes::Lifetimes;
use overlay::Overlay;
use routes::RouteChanges;
use sampler::TickSampler;
use serde_json::json;
use series::Series;
use std::path::Path;
use trace::CutIn;

pub const REPORT_FILE: &str = "report.html";

/// What the map shows beside the run.
pub struct Backdrop {
    /// Each with the name of its file.
    pub overlays: Vec<(String, Shapes)>,
    pub tiles: Tiles,
}

/// Writes the report on an excerpt of a run.
pub fn report(excerpt: &Excerpt, backdrop: &Backdrop, path: &Path) -> Result<Written, RecordError> {
    let Excerpt { recording, ticks, .. } = excerpt;
    let network = &recording.network;
    let run = &recording.run;
    let mut output = AtomicFile::create(path)?;
    let mut heat = HeatMap::open(recording);
    // From the ticks, because a run that was killed has no summary, and the report may cover only a part.
    let Tally { left_out, sessions_lost, .. } = run.summary.tally();
    let mut tally = Tally { left_out, sessions_lost, ..Tally::default() };
    let mut series = Series::default();
    let mut routes = RouteChanges::default();
    let mut lifetimes = Lifetimes::default();
    let mut sampler = TickSampler::default();
    let mut change_list = ChangeList::default();
    let mut changes = ChangeFinder::of_record(recording, excerpt.filter);
    // The map must end where the charts do.
    let last = excerpt.last_tick()?;
    let mut notes = replay::play(excerpt, &mut changes, |tick, replay| {
        change_list.add(tick);
        tally.add(tick);
        series.add(tick, replay);
        routes.add(tick, replay);
        lifetimes.add(tick, &replay.lineage);
        sampler.offer(tick, tick.tick == last, || frame::pack(tick, replay, heat.at(tick.tick)));
        Ok(())
    })?;

    let reaches_end = last < *ticks.end();
    tally.stopped_early = reaches_end && (run.summary.stopped.is_some() || last < run.summary.ticks);
    let plane = Plane::of(network);
    let mut overlay = Overlay::new(&plane);
    for (file, shapes) in &backdrop.overlays {
        if !overlay.add(shapes, &plane) {
            let units =
                if plane.projection.is_some() { "longitude, then latitude" } else { "the sensors' x and y" };
            notes.push(format!("Nothing of {file} lies near the sensors. Its positions must be {units}."));
        }
    }
    let tiles = plane.projection.map(|_| &backdrop.tiles);
    let change_rows = change_list.into_rows(&mut notes);
    let events = sampler.events(&mut notes);
    let lineage = lifetimes.largest(&mut notes);
    let trace = trace::pack(recording, &sampler.ticks(), &mut notes);
    let loads = recording.loads().ok().flatten();
    if loads.is_none() {
        notes.push("The record has no readable radio load; a run writes that when it ends.".into());
    }
    let radio_loads = recording.radio_loads().ok().flatten();
    if recording.has_shared_radio() && radio_loads.is_none() {
        notes.push(
            "The record has no readable duty cycles or battery lives; a run writes them when it ends.".into(),
        );
    }
    let radio = run.summary.radio.as_ref();
    notes.extend(heat.notes.iter().cloned());
    let about = without_folders(json!({ "summary": run.summary, "scenario": run.scenario }));
    let overview = json!({
        "title": title(recording),
        "version": env!("CARGO_PKG_VERSION"),
        "status": tally.status(),
        "result": tally.headline(),
        "settling": run.summary.settling(),
        "terms": TERMS,
        "summary": about["summary"],
        "scenario": about["scenario"],
        "names": network::names(network),
        "labels": excerpt.labels,
        "centre": plane.projection.map(|projection| projection.to_degrees([0.0; 2])),
        "metresPerUnit": run.summary.metres_per_unit,
        "tiles": tiles,
        "tickLength": tick_length(&run.scenario, &series),
        "changes": change_rows,
        "changesNote": changes.note(),
        "isOnEarth": !network.coordinates.is_empty(),
        "hasLoads": loads.is_some(),
        "hasSharedRadio": recording.has_shared_radio(),
        "radioSetup": radio.map(RadioSummary::setup),
        "overPeriod": radio.and_then(RadioSummary::over_period),
        "hasTrace": trace.is_some(),
        "traceCutIn": trace.as_ref().map_or(&CutIn::default(), |trace| &trace.cut_in),
        "field": heat.scale(),
        "eventNames": EventType::ALL.map(EventType::name),
        "frames": sampler.ticks(),
        "series": series,
        "events": events,
        "lineage": lineage,
        "routes": routes,
        "hasTrueRegions": recording.lacks_regions(),
        "notes": notes,
    });
    let mut blocks = vec![
        ("overview".to_owned(), Block::of(overview.to_string().as_bytes())),
        ("network".to_owned(), network::pack(network, &plane, &loads.unwrap_or_default())),
        ("overlay".to_owned(), Block::of(json!(overlay).to_string().as_bytes())),
    ];
    blocks.extend(sampler.into_blocks().map(|(tick, block)| (format!("frame-{tick}"), block)));
    blocks.extend(trace.into_iter().flat_map(|trace| trace.blocks));
    blocks.extend(radio_loads.map(|loads| ("radio-loads".to_owned(), air::pack_loads(&loads))));
    output.append(|out| html::write(out, &blocks, tiles))?;
    let megabytes = blocks.iter().map(|(_, block)| block.len()).sum::<usize>() as f64 / 1e6;
    let contents = format!("{:.1} MB; open it in a browser", megabytes + 0.1);
    Ok(Written { files: vec![(output.finish()?, contents)], notes })
}

/// How much of the data's time a tick covers, if its time is the start of that and not an instant.
fn tick_length(scenario: &serde_json::Value, series: &Series) -> Option<String> {
    let field = &scenario["field"];
    let is_given = |key: &str| !field[key].is_null() && field[key] != json!([]);
    match &field["step"] {
        _ if is_given("arrival") => None,
        serde_json::Value::String(step) => Some(step.clone()),
        serde_json::Value::Number(step) => step.as_f64().map(|step| step.to_string()),
        _ if is_given("firms") => {
            median_period_s(series.time.iter().flatten().map(String::as_str)).map(duration)
        }
        _ => None,
    }
}

fn title(recording: &Recording) -> String {
    let folder = std::path::absolute(&recording.folder).unwrap_or_default();
    let name = || folder.file_name().unwrap_or("A run".as_ref()).to_string_lossy().into_owned();
    recording.run.scenario["description"].as_str().map_or_else(name, Into::into)
}
