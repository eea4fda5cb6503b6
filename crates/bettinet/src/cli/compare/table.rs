//! Prints comparisons as text, CSV or JSON.

use super::{
    conclusion,
    measure::Measure,
    ranking::{Comparison, Standing},
    results::Results,
    row::Row,
};
use crate::cli::print::{self, BOLD, DIM, GOOD, grouped, printable, style_of};
use anstyle::Style;
use bettinet_record::text::{TERMS, json_line};
use serde_json::{Map, Value, json};
use std::io::{self, Write};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Text,
    Csv,
    Json,
}

type Cell = (String, Style);

const LINE_WIDTH: usize = 100;

const HEADINGS: [&str; 11] = [
    "protocol", "sensors", "correct", "lag", "rounds", "slots", "messages", "bytes", "busiest", "x floor",
    "result",
];

const LEGEND: &str = "\
correct: ticks with the sampled field's Betti numbers. lag: the most ticks that a sensor was behind.
rounds, slots: in an average tick. busiest: the most messages that one sensor sent in a run.";

pub fn print(
    out: &mut impl Write,
    results: &Results,
    comparisons: &[Comparison],
    format: Format,
) -> io::Result<()> {
    let rows: Vec<&Row> = comparisons.iter().flat_map(|it| &it.standings).map(|it| &it.row).collect();
    match format {
        Format::Json => {
            let conclusions: Vec<Value> = comparisons.iter().map(conclusion_json).collect();
            let json = json!({ "rows": rows, "runs": runs_json(results), "conclusions": conclusions });
            writeln!(out, "{}", json_line(&json)?)
        }
        Format::Csv => {
            let mut csv = csv::Writer::from_writer(Vec::new());
            for row in rows {
                csv.serialize(row)?;
            }
            out.write_all(&csv.into_inner().map_err(|error| error.into_error())?)?;
            for comparison in comparisons {
                for sentence in
                    conclusion::caveats(comparison).into_iter().chain([conclusion::answer(comparison)])
                {
                    print::note(&sentence);
                }
            }
            Ok(())
        }
        Format::Text => print_text(out, &rows, comparisons),
    }
}

fn conclusion_json(comparison: &Comparison) -> Value {
    let mut best = Map::new();
    for lead in comparison.leads() {
        best.insert(lead.measure.key().into(), json!(lead.names()));
    }
    json!({
        "sensors": comparison.sensors(),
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

fn plain(text: String) -> Cell {
    (text, Style::new())
}

fn cells(row: &Row) -> Vec<Cell> {
    let figures = [
        row.protocol.clone(),
        grouped(row.sensors),
        format!("{}/{}", row.ticks_correct, row.ticks),
        row.longest_lag.to_string(),
        format!("{:.1}", row.rounds_per_tick),
        format!("{:.1}", row.slots_per_tick),
        grouped(row.messages),
        grouped(row.bytes),
        grouped(row.busiest),
        row.ratio_to_floor.map_or("-".into(), |ratio| format!("{ratio:.1}")),
    ];
    figures.into_iter().map(plain).chain([(row.result.clone(), style_of(row.status))]).collect()
}

fn print_text(out: &mut impl Write, rows: &[&Row], comparisons: &[Comparison]) -> io::Result<()> {
    let lines: Vec<Vec<Cell>> = rows.iter().map(|row| cells(row)).collect();
    print_grid(out, &HEADINGS, &lines)?;
    writeln!(out, "\n{DIM}{LEGEND}{DIM:#}")?;
    let first = &comparisons[0];
    let measures = first.measures().into_iter();
    let measures =
        measures.map(|measure| (measure.heading(), measure.meaning(first.base_station().is_some())));
    for (term, meaning) in TERMS.into_iter().chain(measures) {
        writeln!(out, "{DIM}{term}: {meaning}.{DIM:#}")?;
    }
    for comparison in comparisons {
        print_costs(out, comparison)?;
    }
    Ok(())
}

fn print_costs(out: &mut impl Write, comparison: &Comparison) -> io::Result<()> {
    let spread = if comparison.seeds > 1 { ": the seeds' mean, with their range below" } else { "" };
    writeln!(out)?;
    print_wrapped(out, &format!("Cost of a run of {}{spread}.", conclusion::job(comparison)), Style::new())?;
    let measures = comparison.measures();
    let leads = comparison.leads();
    let mut lines = Vec::new();
    for standing in &comparison.standings {
        let mut means = vec![plain(standing.name().into())];
        let mut ranges = vec![plain(String::new())];
        for &measure in &measures {
            let spread = standing.spread(measure);
            let is_best = leads.iter().any(|lead| lead.measure == measure && lead.includes(standing));
            let style = if is_best { GOOD.bold() } else { Style::new() };
            means.push((spread.map_or("-".into(), |spread| measure.format(spread.mean)), style));
            ranges.push((spread.and_then(|spread| spread.range(measure)).unwrap_or_default(), DIM));
        }
        means.push((remark(standing).into(), DIM));
        lines.push(means);
        if ranges.iter().any(|(range, _)| !range.is_empty()) {
            lines.push(ranges);
        }
    }
    let headings = ["protocol"].into_iter().chain(measures.iter().map(|it| it.heading())).chain([""]);
    print_grid(out, &headings.collect::<Vec<_>>(), &lines)?;
    writeln!(out)?;
    for caveat in conclusion::caveats(comparison) {
        print_wrapped(out, &caveat, Style::new())?;
    }
    print_wrapped(out, &conclusion::answer(comparison), BOLD)
}

fn remark(standing: &Standing) -> &'static str {
    match standing.exclusion() {
        Some(_) => "not ranked",
        None if standing.row.ticks_over_period > 0 => "too slow",
        None => "",
    }
}

/// The first and last columns are text, and the others figures.
fn print_grid(out: &mut impl Write, headings: &[&str], lines: &[Vec<Cell>]) -> io::Result<()> {
    let head: Vec<Cell> = headings.iter().map(|&heading| (heading.into(), BOLD)).collect();
    let lines = || [&head].into_iter().chain(lines);
    let mut widths = vec![0; headings.len()];
    for line in lines() {
        for (width, (text, _)) in widths.iter_mut().zip(line) {
            *width = printable(text).chars().count().max(*width);
        }
    }
    for line in lines() {
        let filled = line.iter().rposition(|(text, _)| !text.is_empty()).map_or(0, |last| last + 1);
        for (column, (text, style)) in line[..filled].iter().enumerate() {
            let text = printable(text);
            let width = widths[column];
            match column {
                0 => write!(out, "{style}{text:<width$}{style:#}")?,
                _ if column + 1 == headings.len() => write!(out, "  {style}{text}{style:#}")?,
                _ => write!(out, "  {style}{text:>width$}{style:#}")?,
            }
        }
        writeln!(out)?;
    }
    Ok(())
}

fn print_wrapped(out: &mut impl Write, text: &str, style: Style) -> io::Result<()> {
    let mut line = String::new();
    for word in printable(text).split_inclusive(' ') {
        if !line.is_empty() && line.len() + word.len() > LINE_WIDTH {
            writeln!(out, "{style}{}{style:#}", std::mem::take(&mut line).trim_end())?;
        }
        line += word;
    }
    writeln!(out, "{style}{line}{style:#}")
}
