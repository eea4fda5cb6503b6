//! A comparison's answer in plain sentences.

use crate::{
    measure::Measure,
    ranking::{Comparison, Lead, Standing},
};
use bettinet_record::text::{counted, duration, grouped};

/// `a`, `a and b`, `a, b and c`.
fn listed(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, earlier)) if !earlier.is_empty() => format!("{} and {last}", earlier.join(", ")),
        _ => items.concat(),
    }
}

/// What the contenders were asked to do.
pub fn job(comparison: &Comparison) -> String {
    let sensors = counted(comparison.sensors(), "sensor");
    let links = comparison.radio().map(|radio| {
        let deployed = if comparison.standings[0].row.deployed { "deployed " } else { "" };
        format!(
            ", {deployed}on {} with {} and a tick every {}",
            radio.chip,
            radio.mac,
            duration(radio.period_s)
        )
    });
    let links = links.unwrap_or_default();
    match comparison.base_station() {
        Some(name) => format!("{sensors}{links}, with a base station at sensor {name} for every contender"),
        None => format!("{sensors}{links}, with no base station (`--sink` adds one)"),
    }
}

/// What a reader must know before the answer: who is not ranked, and who is too slow.
pub fn caveats(comparison: &Comparison) -> Vec<String> {
    let mut excluded: Vec<(&str, Vec<&str>)> = Vec::new();
    for standing in &comparison.standings {
        let Some(reason) = standing.exclusion() else { continue };
        match excluded.iter_mut().find(|(other, _)| *other == reason) {
            Some((_, names)) => names.push(standing.name()),
            None => excluded.push((reason, vec![standing.name()])),
        }
    }
    let mut caveats = Vec::new();
    for (reason, names) in excluded {
        let verb = if names.len() == 1 { "is not ranked: it" } else { "are not ranked: each" };
        caveats.push(format!("{} {verb} {reason}.", listed(&names)));
    }
    let entrants = || comparison.ranked().map(|standing| standing.entrant);
    let without_betti = entrants().filter(|entrant| !entrant.has_betti_at_base_station);
    let without_betti: Vec<&str> = without_betti.map(|entrant| entrant.name.as_str()).collect();
    if !without_betti.is_empty() && entrants().any(|entrant| entrant.has_betti_at_base_station) {
        caveats.push(format!(
            "Under {} the base station gets the events, but no Betti numbers.",
            listed(&without_betti)
        ));
    }
    if comparison.radio().is_some() && !comparison.standings[0].row.deployed {
        caveats.push("These runs are idealised; add `--deployed` for a network that can be built.".into());
    }
    if !comparison.has_failures() && comparison.standings.iter().any(|standing| standing.row.partial > 0) {
        caveats.push(
            "To compare without a base station, give `--protocol census,paper` and no `--sink`.".into(),
        );
    }
    for standing in &comparison.standings {
        let name = standing.name();
        let row = &standing.row;
        if let Some(radio) = comparison.radio().filter(|_| row.ticks_over_period > 0) {
            caveats.push(format!(
                "{name} cannot keep up with the period of {}: {} of {} took longer, up to {}.",
                duration(radio.period_s),
                grouped(row.ticks_over_period),
                counted(row.ticks, "tick"),
                duration(row.longest_tick_ms as f64 / 1000.0)
            ));
        }
    }
    caveats
}

pub fn answer(comparison: &Comparison) -> String {
    let ranked: Vec<&Standing> = comparison.ranked().collect();
    match ranked[..] {
        _ if !comparison.is_finished => {
            "The comparison did not finish, so it names no cheapest design.".into()
        }
        [] => "No design did the whole job correctly on this data, so none is named cheapest.".into(),
        [only] => {
            format!("Only {} did the whole job correctly here, so there is nothing to rank.", named(only))
        }
        _ => cheapest(comparison),
    }
}

fn cheapest(comparison: &Comparison) -> String {
    let leads = comparison.leads();
    let mut clauses = Vec::new();
    for alike in leads.chunk_by(|a, b| a.leaders.len() == 1 && a.names() == b.names()) {
        let lead = &alike[0];
        let leaders: Vec<String> = lead.leaders.iter().map(|leader| named(leader)).collect();
        let is_everyone = leaders.len() > 2 && leaders.len() == comparison.ranked().count();
        let leaders = if is_everyone { "all".into() } else { listed(&leaders) };
        let measures = listed(&alike.iter().map(figures).collect::<Vec<_>>());
        clauses.push(match lead.leaders.len() {
            1 if alike.iter().any(|lead| lead.measure.needs_radio()) => {
                format!("{leaders} is best in {measures}")
            }
            1 => format!("{leaders} is cheapest in {measures}"),
            _ if lead.is_within_spread => format!("{leaders} are within the seeds' spread in {measures}"),
            _ => format!("{leaders} tie in {measures}"),
        });
    }
    let seeds =
        if comparison.seeds > 1 { format!(" over {} seeds", comparison.seeds) } else { String::new() };
    let designs = if comparison.has_failures() { "designs with no mismatch" } else { "correct designs" };
    let mut answer = format!("Of the {designs} on this data{seeds}, {}.", clauses.join("; "));

    let has_rival = comparison.ranked().any(|standing| !standing.entrant.is_baseline);
    let won = leads.iter().filter(|lead| has_rival && lead.leaders.iter().all(|it| it.entrant.is_baseline));
    let won: Vec<&str> = won.map(|lead| lead.measure.name()).collect();
    if !won.is_empty() {
        let measures =
            if won.len() == leads.len() { "by every measure".into() } else { format!("in {}", listed(&won)) };
        answer += &format!(" So the baseline, which just sends the readings, wins {measures}.");
    }
    answer
}

/// Where the base station has stood in several places: for each size, the leads that hold in all of them.
pub fn in_every_place(comparisons: &[Comparison]) -> Vec<String> {
    let sizes =
        comparisons.chunk_by(|a, b| a.sensors() == b.sensors() && a.base_station() != b.base_station());
    sizes.filter(|places| places.len() > 1).map(lasting_leads).collect()
}

/// The one design that leads by this measure in every place, with every seed.
fn lasting_leader<'a>(places: &'a [Comparison], measure: Measure) -> Option<&'a str> {
    let mut leaders = places.iter().map(|place| match place.lead(measure)? {
        Lead { leaders, runner_up: Some(_), .. } if leaders.len() == 1 => Some(leaders[0].name()),
        _ => None,
    });
    let first = leaders.next()??;
    leaders.all(|leader| leader == Some(first)).then_some(first)
}

fn lasting_leads(places: &[Comparison]) -> String {
    let mut leads: Vec<(Option<&str>, Vec<&str>)> = Vec::new();
    for measure in places[0].measures() {
        let leader = lasting_leader(places, measure);
        match leads.iter_mut().find(|(other, _)| *other == leader) {
            Some((_, measures)) => measures.push(measure.name()),
            None => leads.push((leader, vec![measure.name()])),
        }
    }
    leads.sort_by_key(|(leader, _)| leader.is_none());
    let clause = |(leader, measures): &(Option<&str>, Vec<&str>)| {
        format!("{} is best in {}", leader.unwrap_or("no one design"), listed(measures))
    };
    let clauses: Vec<String> = leads.iter().map(clause).collect();
    let sensors = counted(places[0].sensors(), "sensor");
    format!("With {sensors}, in all {} places of the base station, {}.", places.len(), clauses.join("; "))
}

fn named(standing: &Standing) -> String {
    let is_slow = standing.row.ticks_over_period > 0;
    format!("{}{}", standing.name(), if is_slow { " (too slow for the period)" } else { "" })
}

/// `transmissions (1,200, against 3,400 for census)`.
fn figures(lead: &Lead) -> String {
    let measure: Measure = lead.measure;
    let mean = |standing: &Standing| standing.spread(measure).map(|spread| measure.format(spread.mean));
    let mut best: Vec<String> = lead.leaders.iter().filter_map(|leader| mean(leader)).collect();
    best.dedup();
    if !lead.is_within_spread {
        best.truncate(1);
    }
    let against =
        lead.runner_up.and_then(|next| Some(format!(", against {} for {}", mean(next)?, next.name())));
    format!("{} ({}{})", measure.name(), listed(&best), against.unwrap_or_default())
}
