//! A campaign's summary for people.

use super::report::{Report, SavedFailure, Status};
use crate::cli::print::{BAD, BOLD, DIM, DOUBTFUL, GOOD, LINE_WIDTH, counted, grouped, printable, wrapped};
use bettinet_emulator::settings::{Engine, Order, SensorRef, Settings};
use bettinet_stress::{Case, Counterexample, Coverage, Recurrence, Search, Symptom, picture};
use bettinet_topology::EventType;
use serde_json::json;
use std::{
    collections::BTreeMap,
    io::{self, Write},
};

const MOST_SENSORS_DRAWN: usize = 150;

impl Report<'_> {
    pub(super) fn print(&self, out: &mut impl Write) -> io::Result<()> {
        if let (Some(seen), Some(saved)) = (&self.result.counterexample, &self.failure) {
            return print_failure(out, seen, saved);
        }
        for (name, coverage, never_reached) in self.protocols() {
            print_coverage(out, name, &coverage, &never_reached)?;
        }
        let campaign = self.campaign;
        let result = &self.result;
        let done = format!("{} and {}", counted(result.cases, "case"), counted(self.ticks(), "tick"));
        let meshes = |meshes: &[_]| meshes.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
        let mut scope = match &campaign.plan.search {
            Search::Random => format!("seed {}", campaign.plan.seed),
            Search::Pairs(shapes) => format!("pairs of readings on {}", meshes(shapes)),
            Search::Orders(shapes, _) => format!("delivery orders on {}", meshes(shapes)),
        };
        if campaign.shard.count > 1 && self.case_replay.is_none() {
            scope += &format!(", shard {}/{}", campaign.shard.index, campaign.shard.count);
        }
        let (style, word) = match self.status {
            Status::Passed => (GOOD, "passed"),
            Status::Interrupted => (DOUBTFUL, "interrupted"),
            _ => (DOUBTFUL, "incomplete"),
        };
        writeln!(out, "{style}{word}{style:#}: no wrong answer in {done} ({scope}; {:.1} s)", self.seconds)?;
        for own in campaign.plan.candidates.iter().filter(|candidate| candidate.built_in.is_none()) {
            let mut fixed = Settings::default();
            (campaign.plan.overrides)(&mut fixed);
            writeln!(out, "Checked, by its claims: {}", own.firmware.describe_checks(&fixed))?;
        }
        if result.unfinished > 0 {
            let cases = counted(result.unfinished, "case");
            writeln!(out, "{cases} had too many states to finish; raise `--states`, or take a smaller mesh")?;
        } else if self.status == Status::Incomplete {
            writeln!(out, "`--cases` or `--seconds` ended the search before its last case")?;
        }
        if let Some(replay) = &self.case_replay {
            writeln!(out, "Run this case with: {replay}")?;
        }
        Ok(())
    }
}

fn print_coverage(
    out: &mut impl Write,
    name: &str,
    coverage: &Coverage,
    missing: &[String],
) -> io::Result<()> {
    let work = if coverage.states > 0 {
        counted(coverage.states, "state")
    } else {
        counted(coverage.messages, "message")
    };
    let cases = counted(coverage.cases, "case");
    let ticks = counted(coverage.ticks, "tick");
    writeln!(out, "{BOLD}{name}{BOLD:#}: {cases}, {ticks}, {work}")?;
    if coverage.cases == 0 {
        return writeln!(out);
    }
    let listed = |counts: &BTreeMap<String, u64>| -> Vec<String> {
        counts.iter().map(|(name, &count)| format!("{name} ({})", grouped(count))).collect()
    };
    if coverage.variants.keys().any(|variant| variant != name) {
        print_list(out, "cases", &listed(&coverage.variants))?;
    }
    print_list(out, "drawn", &listed(&coverage.features))?;
    print_list(out, "extremes", &listed(&coverage.extremes))?;
    print_list(out, "verdicts", &listed(&coverage.verdicts))?;
    print_list(out, "faults", &listed(&coverage.faults))?;
    writeln!(out, "{DIM}{:35}times in one region in one round with type{DIM:#}", "")?;
    let numbers: String = EventType::ALL.iter().map(|kind| format!("{:>7}", kind.number())).collect();
    writeln!(out, "{DIM}  {:<22}{:>7}{numbers}{DIM:#}", "event", "in all")?;
    for a in EventType::ALL {
        let cell = |b| format!("{:>7}", coverage.pair(a, b).map_or("-".into(), rounded));
        let cells: String = EventType::ALL.into_iter().filter(|&b| b <= a).map(cell).collect();
        writeln!(out, "  {} {:<20}{:>7}{cells}", a.number(), a.name(), rounded(coverage.events(a)))?;
    }
    if !missing.is_empty() {
        write!(out, "{DOUBTFUL}")?;
        print_list(out, "never reached", missing)?;
        write!(out, "{DOUBTFUL:#}")?;
    }
    writeln!(out)
}

/// At most six characters.
fn rounded(count: u64) -> String {
    match count {
        0..100_000 => grouped(count),
        100_000..10_000_000 => format!("{}k", count / 1000),
        _ => format!("{}M", count / 1_000_000),
    }
}

/// Breaks lines between items only.
fn print_list(out: &mut impl Write, title: &str, items: &[String]) -> io::Result<()> {
    const INDENT: &str = "    ";
    if items.is_empty() {
        return Ok(());
    }
    let text = format!("{title}: {}", items.join(", "));
    let lines = wrapped(text.split_inclusive(", "), LINE_WIDTH - INDENT.len());
    writeln!(out, "  {}", lines.join(&format!("\n{INDENT}")))
}

fn size(case: &Case) -> String {
    let engine = if case.settings.engine.kind == Engine::Sim { "the simulator" } else { "actors" };
    format!("{} and {} on {engine}", counted(case.sensors(), "sensor"), counted(case.readings.len(), "tick"))
}

/// The delivery order, faults and clocks that are not the default, as the scenario spells them.
fn conditions(settings: &Settings) -> Vec<String> {
    let keys = |settings: &Settings| [json!(settings.faults), json!(settings.clocks), json!(settings.radio)];
    let set = keys(settings);
    let plain = keys(&Settings::default());
    let order = settings.engine.order;
    let mut conditions = Vec::new();
    if order != Order::InOrder {
        conditions.push(format!("order = {}", json!(order)));
    }
    for (set, plain) in set.iter().zip(&plain) {
        let changed = set.as_object().into_iter().flatten().filter(|&(key, value)| *value != plain[key]);
        conditions.extend(changed.map(|(key, value)| format!("{key} = {value}")));
    }
    conditions
        .iter()
        .map(|condition| condition.replace('"', "").replace(',', ", ").replace(':', " = "))
        .collect()
}

fn print_failure(out: &mut impl Write, seen: &Counterexample, saved: &SavedFailure) -> io::Result<()> {
    let Counterexample { number, candidate, case, violation, deliveries } = &saved.shrunk.counterexample;
    let protocol = candidate.firmware.name();
    writeln!(out, "{BAD}failed{BAD:#}: {protocol} in case {number}, with {}", size(&seen.case))?;
    match (saved.shrunk.recurs, saved.shrunk.is_minimal) {
        (true, true) => writeln!(out, "Shrunk to {}.", size(case))?,
        (true, false) => writeln!(out, "Shrunk to {}, when the shrinking was stopped.", size(case))?,
        _ if violation.symptom == Symptom::Stuck => writeln!(out, "Not shrunk, since it might never end.")?,
        _ => writeln!(out, "It did not fail again, so it is kept as it was seen.")?,
    }
    let Recurrence { failures, replays } = saved.shrunk.recurrence;
    if replays > 0 {
        writeln!(out, "The saved case fails in {failures} of {}.", counted(replays, "replay"))?;
    }
    if case.sensors() <= MOST_SENSORS_DRAWN {
        writeln!(out, "\n{}\n\n{DIM}# is on, . is off, x is dead{DIM:#}", picture(case, violation.tick))?;
        let links: Vec<_> = case.network.mesh.links().map(|[a, b]| format!("{a}-{b}")).collect();
        print_list(out, "links", &links)?;
    }
    if let Some(SensorRef::Id(sensor)) = case.settings.sink {
        writeln!(out, "  the base station is sensor {sensor}")?;
    }
    print_list(out, "with", &conditions(&case.settings))?;
    writeln!(out)?;
    for delivery in deliveries {
        writeln!(out, "  {delivery}")?;
    }
    for problem in &violation.problems {
        writeln!(out, "{BAD}tick {}:{BAD:#} {}", violation.tick, printable(problem))?;
    }
    if violation.symptom == Symptom::Overrun {
        writeln!(out, "`run` shows this tick as an overrun, which it does not count as a mismatch.")?;
    }
    writeln!(out, "\nSaved as {}, and as first seen as {}.", saved.file.display(), saved.original.display())?;
    writeln!(out, "Replay it with: {BOLD}{}{BOLD:#}", saved.replay)
}
