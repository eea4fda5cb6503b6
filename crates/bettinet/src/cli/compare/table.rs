use super::row::Row;
use crate::cli::print::{BOLD, DIM, grouped, style_of};
use bettinet_record::text::TERMS;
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

pub fn print(out: &mut impl Write, rows: &[Row], format: Format) -> io::Result<()> {
    match format {
        Format::Json => writeln!(out, "{}", serde_json::json!({ "rows": rows })),
        Format::Csv => {
            let mut csv = csv::Writer::from_writer(Vec::new());
            for row in rows {
                csv.serialize(row)?;
            }
            out.write_all(&csv.into_inner().map_err(|error| error.into_error())?)
        }
        Format::Text => print_text(out, rows),
    }
}

fn cells(row: &Row) -> [String; 11] {
    [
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
        row.result.clone(),
    ]
}

fn print_text(out: &mut impl Write, rows: &[Row]) -> io::Result<()> {
    let lines: Vec<[String; 11]> =
        [HEADINGS.map(String::from)].into_iter().chain(rows.iter().map(cells)).collect();
    let width = |column: usize| lines.iter().map(|line| line[column].len()).max().unwrap_or(0);
    for (index, line) in lines.iter().enumerate() {
        let [name, numbers @ .., result] = line;
        let numbers = (1..).zip(numbers).map(|(column, cell)| format!("  {cell:>0$}", width(column)));
        let style = if index == 0 { BOLD } else { anstyle::Style::new() };
        let colour = if index == 0 { BOLD } else { style_of(rows[index - 1].status) };
        writeln!(
            out,
            "{style}{name:<0$}{1}{style:#}  {colour}{result}{colour:#}",
            width(0),
            numbers.collect::<String>()
        )?;
    }
    writeln!(out, "\n{DIM}{LEGEND}{DIM:#}")?;
    for (term, meaning) in TERMS {
        writeln!(out, "{DIM}{term}: {meaning}.{DIM:#}")?;
    }
    Ok(())
}
