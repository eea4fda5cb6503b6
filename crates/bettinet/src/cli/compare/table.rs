//! Prints comparisons as text, CSV or JSON.

use crate::cli::print::{self, BOLD, Cell, DIM, GOOD, LINE_WIDTH, grouped, printable, style_of};
use anstyle::Style;
use bettinet_compare::{Comparison, Results, Row, Standing, conclusion, json};
use bettinet_record::text::{TERMS, json_line, percent};
use std::io::{self, Write};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Text,
    Csv,
    Json,
}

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
        Format::Json => writeln!(out, "{}", json_line(&json::of(results, &rows, comparisons))?),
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
            for sentence in conclusion::in_every_place(comparisons) {
                print::note(&sentence);
            }
            Ok(())
        }
        Format::Text => print_text(out, &rows, comparisons),
    }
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
    print::grid(out, &HEADINGS, &lines)?;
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
    for sentence in conclusion::in_every_place(comparisons) {
        writeln!(out)?;
        print_wrapped(out, &sentence, BOLD)?;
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
        if comparison.has_failures() {
            means.push(plain(percent(standing.row.exact_share)));
        }
        means.push((remark(standing).into(), DIM));
        lines.push(means);
        if ranges.iter().any(|(range, _)| !range.is_empty()) {
            lines.push(ranges);
        }
    }
    let headings = ["protocol"].into_iter().chain(measures.iter().map(|it| it.heading()));
    let headings = headings.chain(comparison.has_failures().then_some("exact ticks")).chain([""]);
    print::grid(out, &headings.collect::<Vec<_>>(), &lines)?;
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

fn print_wrapped(out: &mut impl Write, text: &str, style: Style) -> io::Result<()> {
    for line in print::wrapped(printable(text).split_inclusive(' '), LINE_WIDTH) {
        writeln!(out, "{style}{line}{style:#}")?;
    }
    Ok(())
}
