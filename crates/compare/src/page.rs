//! Comparisons as one HTML page of bar charts, with no script and nothing to fetch.

use crate::{
    conclusion,
    measure::Measure,
    ranking::{Comparison, Standing},
    results::Plan,
};
use bettinet_record::text::{counted, printable};
use std::{
    io::{self, Write},
    path::Path,
};

const TITLE: &str = "<title>bettinet comparison</title>";
const STYLE: &str = include_str!("page.css");

/// Bars beyond this many times the shortest run off the chart, or the close contenders would be specks.
const WIDEST_RATIO: f64 = 15.0;

pub fn is_comparison(path: &Path) -> bool {
    bettinet_report::has_title(path, TITLE)
}

/// For text between tags; no user's text goes into an attribute.
fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub fn write(out: &mut impl Write, plan: &Plan, comparisons: &[Comparison]) -> io::Result<()> {
    writeln!(out, "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n{TITLE}")?;
    writeln!(out, r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#)?;
    writeln!(out, "<style>\n{STYLE}</style>\n<h1>Which design is cheapest?</h1>")?;
    if let Some(description) = plan.scenarios[0]["description"].as_str() {
        writeln!(out, r#"<p class="about">{}</p>"#, escaped(description))?;
    }
    for sentence in conclusion::in_every_place(comparisons) {
        writeln!(out, r#"<p class="answer card">{}</p>"#, escaped(&sentence))?;
    }
    for comparison in comparisons {
        write_section(out, comparison)?;
    }
    let scenarios = format!("{:#}", serde_json::json!(plan.scenarios));
    let scenarios: Vec<String> = scenarios.lines().map(escaped).collect();
    writeln!(out, "<details><summary>What bettinet {} ran</summary>", escaped(&plan.version))?;
    writeln!(out, "<pre>{}</pre></details>\n</html>", scenarios.join("\n"))
}

fn write_section(out: &mut impl Write, comparison: &Comparison) -> io::Result<()> {
    writeln!(out, "<section>\n<h2>{}</h2>", escaped(&conclusion::job(comparison)))?;
    writeln!(out, r#"<p class="answer card">{}</p>"#, escaped(&conclusion::answer(comparison)))?;
    write!(
        out,
        r#"<p class="about">Green: the best. Grey: not ranked. A bar that fades runs off the chart."#
    )?;
    if comparison.seeds > 1 {
        write!(out, " Bars are the mean of {}, and lines their range.", counted(comparison.seeds, "seed"))?;
    }
    writeln!(out, "</p>\n<div class=\"charts\">")?;
    for measure in comparison.measures() {
        write_chart(out, comparison, measure)?;
    }
    writeln!(out, "</div>\n<div class=\"card\"><h3>Was it right?</h3>\n<table>")?;
    for standing in &comparison.standings {
        let name = escaped(standing.name());
        writeln!(out, "<tr><th>{name}</th><td>{}</td></tr>", escaped(&standing.row.result))?;
    }
    writeln!(out, "</table>")?;
    for caveat in conclusion::caveats(comparison) {
        writeln!(out, r#"<p class="caveat">{}</p>"#, escaped(&caveat))?;
    }
    writeln!(out, "</div>\n</section>")
}

/// The value at the right edge of a chart.
fn axis_end(comparison: &Comparison, measure: Measure) -> f64 {
    let spreads = || comparison.standings.iter().filter_map(|standing| standing.spread(measure));
    let shortest =
        spreads().map(|spread| spread.mean).filter(|&mean| mean > 0.0).fold(f64::INFINITY, f64::min);
    // Where more is better, the longest bar is the one that matters.
    let shown = spreads().filter(|it| measure == Measure::Lifetime || it.mean <= shortest * WIDEST_RATIO);
    let end = shown.map(|spread| spread.max).fold(f64::MIN_POSITIVE, f64::max);
    // A bar that runs off must be longer than any that does not.
    if spreads().any(|spread| spread.mean > end) { end * 1.2 } else { end }
}

fn write_chart(out: &mut impl Write, comparison: &Comparison, measure: Measure) -> io::Result<()> {
    let better = if measure == Measure::Lifetime { "more" } else { "less" };
    writeln!(out, r#"<figure class="card"><h3>{} <small>{better} is better</small></h3>"#, measure.name())?;
    writeln!(out, r#"<p class="about">{}</p>"#, measure.meaning(comparison.base_station().is_some()))?;
    let lead = comparison.lead(measure);
    let end = axis_end(comparison, measure);
    let cost = |it: &Standing| it.spread(measure).map_or(f64::INFINITY, |spread| measure.cost(spread.mean));
    let mut standings: Vec<&Standing> = comparison.standings.iter().collect();
    standings.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
    for standing in standings {
        let class = match standing.exclusion() {
            Some(_) => "unranked",
            None if lead.as_ref().is_some_and(|lead| lead.includes(standing)) => "best",
            None => "ranked",
        };
        write!(out, r#"<div class="entry {class}"><span>{}</span>"#, escaped(standing.name()))?;
        write_bar(out, standing, measure, end)?;
        writeln!(out, "</div>")?;
    }
    writeln!(out, "</figure>")
}

fn write_bar(out: &mut impl Write, standing: &Standing, measure: Measure, end: f64) -> io::Result<()> {
    let Some(spread) = standing.spread(measure) else {
        let why = if standing.row.over_budget > 0 { "over budget" } else { "none" };
        return write!(out, "<small>{why}</small>");
    };
    let percent = |value: f64| (value / end * 100.0).min(100.0);
    let range = spread.range(measure);
    let beside = range.as_ref().map(|range| format!("<small>{range}</small> ")).unwrap_or_default();
    write!(out, r#"<span class="value">{beside}<b>{}</b></span>"#, measure.format(spread.mean))?;
    let class = if spread.mean > end { "bar cut" } else { "bar" };
    write!(out, r#"<div class="track"><i class="{class}" style="width:{:.1}%"></i>"#, percent(spread.mean))?;
    if range.is_some() && spread.mean <= end {
        let left = percent(spread.min);
        let width = percent(spread.max) - left;
        write!(out, r#"<i class="range" style="left:{left:.1}%;width:{width:.1}%"></i>"#)?;
    }
    write!(out, "</div>")
}
