//! The report: one HTML file that holds its script, its style and the run.
//!
//! The run is stored as compressed blocks, one for the overview and one for each tick, so that the
//! browser unpacks only what it shows.

mod air;
mod flow;
mod folders;
mod frame;
mod heat;
mod html;
mod lifetimes;
mod messages;
mod network;
mod routes;
mod sampler;
mod series;
mod trace;

pub use html::{has_title, is_report};

use crate::{Written, replay};
use bettinet_record::{AtomicFile, RadioSummary, RecordError, Recording, Tally, text::TERMS};
use bettinet_topology::EventType;
use folders::without_folders;
use heat::HeatMap;
use html::Block;
use lifetimes::Lifetimes;
use routes::RouteChanges;
use sampler::TickSampler;
use serde_json::json;
use series::Series;
use std::{ops::RangeInclusive, path::Path};
use trace::CutIn;

pub const REPORT_FILE: &str = "report.html";

/// Writes the report on these ticks of a run.
pub fn report(
    recording: &Recording,
    ticks: &RangeInclusive<u32>,
    path: &Path,
) -> Result<Written, RecordError> {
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
    // The map must end where the charts do, and only the end of the file shows where that is.
    let last = recording.ticks()?.take(*ticks.end() as usize).take_while(Result::is_ok).count() as u32;
    let mut notes = replay::play(recording, ticks, |tick, replay| {
        tally.add(tick);
        series.add(tick, replay);
        routes.add(tick, replay);
        lifetimes.add(tick, &replay.lineage);
        sampler.offer(tick, tick.tick == last, || frame::pack(tick, replay, heat.at(tick.tick).as_deref()));
        Ok(())
    })?;

    let reaches_end = last < *ticks.end();
    tally.stopped_early = reaches_end && (run.summary.stopped.is_some() || last < run.summary.ticks);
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
        ("network".to_owned(), network::pack(network, &loads.unwrap_or_default())),
    ];
    blocks.extend(sampler.into_blocks().map(|(tick, block)| (format!("frame-{tick}"), block)));
    blocks.extend(trace.into_iter().flat_map(|trace| trace.blocks));
    blocks.extend(radio_loads.map(|loads| ("radio-loads".to_owned(), air::pack_loads(&loads))));
    output.append(|out| html::write(out, &blocks))?;
    let megabytes = blocks.iter().map(|(_, block)| block.len()).sum::<usize>() as f64 / 1e6;
    let contents = format!("{:.1} MB; open it in a browser", megabytes + 0.1);
    Ok(Written { files: vec![(output.finish()?, contents)], notes })
}

fn title(recording: &Recording) -> String {
    let folder = std::path::absolute(&recording.folder).unwrap_or_default();
    let name = || folder.file_name().unwrap_or("A run".as_ref()).to_string_lossy().into_owned();
    recording.run.scenario["description"].as_str().map_or_else(name, Into::into)
}
