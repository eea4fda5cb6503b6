//! The summary of a run, in the order of the user's questions: right, how late, at what cost?

use super::{
    layout::{LINE_WIDTH, wrapped},
    radio,
    style::{BOLD, DIM, style_of},
};
use bettinet_protocol::paper::MISSED_SELF_SPLITS;
use bettinet_record::{
    ChangeKind, RadioSummary, SinkSummary, Status, StreamSummary, Summary, Tally,
    text::{TERMS, counted, duration, grouped, printable},
};
use bettinet_topology::EventType;
use std::{
    collections::BTreeMap,
    io::{self, Write},
    path::Path,
};

const LABEL_WIDTH: usize = 10;

pub fn summary(out: &mut impl Write, summary: &Summary, folder: Option<&Path>) -> io::Result<()> {
    let tally = summary.tally();
    let style = style_of(tally.status());
    let verdict = tally.headline();
    writeln!(out, "{BOLD}{:<LABEL_WIDTH$}{BOLD:#}{style}{verdict}{style:#}", "Result")?;
    let rows = [
        ("Why", explanation(&tally, summary.deployed)),
        ("First", summary.first_mismatch.clone()),
        ("Stream", summary.stream.as_ref().map(StreamSummary::describe)),
        ("Checked", Some(summary.checked.clone())),
        ("Changes", Some(changes(summary))),
        ("Events", events(summary)),
        ("Lateness", Some(lateness(summary))),
        ("Too slow", summary.radio.as_ref().and_then(RadioSummary::over_period)),
        ("Band", summary.radio.as_ref().and_then(RadioSummary::over_band_limit)),
        ("Sink", summary.sink.as_ref().map(sink)),
        ("Reach", summary.sink.as_ref().and_then(|sink| reach(sink, summary.sensors))),
        ("Messages", Some(messages(summary))),
        ("Radio", summary.radio.as_ref().map(RadioSummary::setup)),
        ("Clocks", summary.realism()),
        ("On air", Some(radio::on_air(summary))),
        ("Init", radio::init(summary)),
        ("By kind", listed(&summary.by_kind)),
        ("Faults", listed(&summary.faults)),
        (
            "Busiest",
            summary
                .busiest
                .as_ref()
                .map(|it| format!("sensor {} sent {}", it.name, counted(it.messages, "message"))),
        ),
        ("Energy", radio::energy(summary)),
        ("Counters", counters(summary)),
        ("Trace", trace(summary)),
        (
            "Run",
            Some(format!(
                "{} on {} and {}, in {:.2} s",
                summary.protocol,
                counted(summary.sensors, "sensor"),
                counted(summary.links, "link"),
                summary.seconds
            )),
        ),
        ("Record", folder.map(|folder| format!("see it with `bettinet report {}`", folder.display()))),
    ];
    for (label, text) in rows.into_iter().filter_map(|(label, text)| Some((label, text?))) {
        let text = printable(&text);
        // Lines break only between the items of a list. The commas of a problem are not those of a list.
        let items = text.split_inclusive("; ").flat_map(|clause| clause.split_inclusive(", "));
        let width = if label == "First" { usize::MAX } else { LINE_WIDTH - LABEL_WIDTH };
        let lines = wrapped(items, width).join(&format!("\n{:LABEL_WIDTH$}", ""));
        writeln!(out, "{BOLD}{label:<LABEL_WIDTH$}{BOLD:#}{lines}")?;
    }
    for (index, (term, meaning)) in TERMS.into_iter().enumerate() {
        let label = if index == 0 { "Terms" } else { "" };
        writeln!(out, "{DIM}{label:<LABEL_WIDTH$}{term}: {meaning}{DIM:#}")?;
    }
    Ok(())
}

/// What the excuses in a result mean, and what to do about them.
fn explanation(tally: &Tally, is_deployed: bool) -> Option<String> {
    let mut clauses = Vec::new();
    if tally.overruns > 0 && is_deployed {
        clauses.push(
            "in an overrun, messages outlasted their slot or the period: raise `--period`, or lower the loss",
        );
    } else if tally.overruns > 0 {
        clauses.push("an overrun is a tick whose interval was too short: raise `--interval-ms`");
    }
    if tally.recovering > 0 {
        clauses
            .push("a tick may be wrong just after a death, reboot or outage, and is then called recovering");
    }
    if tally.partial > 0 {
        clauses.push(
            "in a partial tick the base station is dead, or right only about the sensors that it can reach",
        );
    }
    if tally.unchecked > 0 {
        clauses.push("a tick is unchecked if the protocol claims nothing, or every sensor is dead");
    }
    if tally.behind > 0 {
        clauses.push("sensors put flips off, and were checked only on the readings that they had adopted");
    }
    if tally.status() == Status::Degraded && tally.fails(true) {
        clauses.push("none is a mismatch, so only `--strict` fails this run");
    }
    (!clauses.is_empty()).then(|| clauses.join("; "))
}

fn changes(summary: &Summary) -> String {
    let each = ChangeKind::ALL
        .map(ChangeKind::name)
        .into_iter()
        .filter_map(|kind| Some(format!("{} {kind}", grouped(*summary.changes.get(kind)?))));
    let list = each.reduce(|list, next| format!("{list}, {next}")).unwrap_or("none".into());
    summary.changes_note.iter().fold(list, |list, note| format!("{list}; {note}"))
}

fn events(summary: &Summary) -> Option<String> {
    let each = EventType::ALL
        .iter()
        .filter_map(|kind| Some(counted(*summary.events.get(kind.name())?, kind.name())));
    let none =
        || (summary.peak_on == 0).then(|| "none: no sensor was ever on; is the threshold right?".into());
    Some(each.collect::<Vec<_>>().join(", ")).filter(|list| !list.is_empty()).or_else(none)
}

fn lateness(summary: &Summary) -> String {
    let per_tick = |total: u64| total as f64 / f64::from(summary.ticks.max(1));
    let mut parts = vec![format!(
        "matched the field's Betti numbers on {} of {}",
        grouped(summary.ticks_correct),
        counted(summary.ticks, "tick")
    )];
    if summary.ticks_behind > 0 {
        let behind = counted(summary.ticks_behind, "tick");
        let lag = counted(summary.longest_lag, "tick");
        parts.push(format!("behind on {behind}, a sensor by up to {lag}"));
    }
    parts.push(format!(
        "{:.1} rounds and {:.1} slots in an average tick",
        per_tick(summary.rounds),
        per_tick(summary.slots)
    ));
    if summary.most_rounds > 1 {
        parts.push(format!("at most {} rounds", summary.most_rounds));
    }
    if let Some(settling) = summary.settling() {
        parts.push(settling);
    }
    if let Some(ms) = summary.worst_delay_ms {
        let delay = duration(ms as f64 / 1000.0);
        parts.push(format!("from a change in the field, with the wait for the next sample, up to {delay}"));
    }
    parts.join("; ")
}

fn sink(sink: &SinkSummary) -> String {
    let mut text = format!(
        "sensor {} knew of {} of types 1 to 8; reports took up to {}",
        sink.name,
        counted(sink.events, "event"),
        counted(sink.most_hops, "hop")
    );
    if let Some((mean, longest)) = sink.mean_latency_ms.zip(sink.longest_latency_ms) {
        let mean = grouped(mean.round() as u64);
        text += &format!(
            "; a tick's last report came after {mean} ms on average, {} ms at most",
            grouped(longest)
        );
    }
    text
}

fn reach(sink: &SinkSummary, sensors: usize) -> Option<String> {
    let mut parts = Vec::new();
    if sink.ticks_dead > 0 {
        parts.push(format!(
            "the base station was dead in {}, and then knew nothing",
            counted(sink.ticks_dead, "tick")
        ));
    }
    if let Some(unreachable) = sink.unreachable.filter(|&count| count > 0) {
        let sensors = counted(sensors, "sensor");
        parts.push(format!("at the end it counted {} of {sensors} out of reach", grouped(unreachable)));
    }
    if sink.most_cut_off > 0 {
        parts.push(format!(
            "the network was in several parts, with up to {} cut off from the base station; more links \
             or sensors would join them",
            counted(sink.most_cut_off, "living sensor")
        ));
    }
    (!parts.is_empty()).then(|| parts.join("; "))
}

fn messages(summary: &Summary) -> String {
    let sent = format!("{} in {}", grouped(summary.messages), counted(summary.bytes, "byte"));
    let init = format!("Init took {} more", grouped(summary.init.messages));
    if !summary.aims_at_floor() {
        return format!("{sent}; {init}");
    }
    let ratio =
        (summary.floor > 0).then(|| format!("{:.1} times ", summary.messages as f64 / summary.floor as f64));
    format!("{sent}, {}the floor of {}; {init}", ratio.unwrap_or("against ".into()), grouped(summary.floor))
}

fn listed(counts: &BTreeMap<String, u64>) -> Option<String> {
    let mut counts: Vec<_> = counts.iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let items: Vec<String> =
        counts.into_iter().map(|(name, &count)| format!("{} {name}", grouped(count))).collect();
    (!items.is_empty()).then(|| items.join(", "))
}

fn counters(summary: &Summary) -> Option<String> {
    let Some(&missed) = summary.counters.get(MISSED_SELF_SPLITS) else { return listed(&summary.counters) };
    let self_splits = summary.events.get(EventType::SelfSplit.name()).copied().unwrap_or(0);
    Some(format!("the notice alone missed {} of {}", grouped(missed), counted(self_splits, "self-split")))
}

fn trace(summary: &Summary) -> Option<String> {
    let trace = summary.trace?;
    let cut = trace.cut_at_tick.map(|tick| {
        format!("; the size cap cut it off in tick {tick}, so narrow it or raise `--trace-cap-mb`")
    });
    Some(format!("{} entries{}", grouped(trace.entries), cut.unwrap_or_default()))
}
