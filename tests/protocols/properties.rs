//! Seeded random cases. The collector checks every sensor and event of every tick.

use crate::support::{Case, ORDERS, irregular, simulated};
use bettinet::{
    EventType, Network,
    settings::{Engine, EventRegions, ProtocolName, Settings},
};
use std::collections::BTreeSet;

fn holds_on_random_cases(mut settings: Settings, cases: u64, side: u32) {
    let mut seen = BTreeSet::new();
    for seed in 0..cases {
        let network = if seed % 3 == 0 { Network::hex(side, side - 1) } else { irregular(side * side, seed) };
        let density = [0.3, 0.5, 0.6, 0.7, 0.9][seed as usize / 5 % 5];
        let churn = [0.1, 0.4, 1.0, 0.2][seed as usize % 4];
        settings.seed = seed;
        settings.engine.order = ORDERS[seed as usize % ORDERS.len()];
        if seed % 7 == 0 {
            settings.engine.order = Default::default();
        }
        settings.engine.kind = if seed % 7 == 0 { Engine::Actors } else { Engine::Sim };
        settings.engine.capacity = 1 + seed as usize % 3;
        let run = Case::noise(network, 10, density, churn, seed).run(&settings).verified(&settings);
        seen.extend(run.summary.events.into_keys());
    }
    assert_eq!(seen.len(), EventType::ALL.len(), "only {seen:?} were reached");
}

fn paper(event_regions: EventRegions, notify: bool, ring_only: bool) -> Settings {
    let mut settings = simulated(ProtocolName::Paper);
    let protocol = &mut settings.protocol;
    protocol.event_regions = event_regions;
    protocol.notify = notify;
    protocol.ring_only = ring_only;
    settings
}

#[test]
fn census_is_exact() {
    holds_on_random_cases(simulated(ProtocolName::Census), 200, 7);
    holds_on_random_cases(simulated(ProtocolName::Census), 25, 20);
}

#[test]
fn paper_is_exact_when_it_settles() {
    holds_on_random_cases(paper(EventRegions::Settle, false, false), 75, 6);
}

#[test]
fn paper_is_exact_on_what_it_has_adopted_when_it_defers() {
    holds_on_random_cases(paper(EventRegions::Defer, false, false), 75, 6);
}

#[test]
fn paper_is_exact_with_its_savings() {
    for (notify, ring_only) in [(true, false), (false, true), (true, true)] {
        holds_on_random_cases(paper(EventRegions::Settle, notify, ring_only), 40, 6);
        holds_on_random_cases(paper(EventRegions::Defer, notify, ring_only), 40, 6);
    }
}

#[test]
fn census_events_sum_to_each_ticks_change() {
    let run = Case::noise(irregular(200, 1), 30, 0.6, 0.5, 1).run(&simulated(ProtocolName::Census));
    let mut betti = [0, 0];
    for tick in run.ticks {
        for event in &tick.events {
            betti[0] += i64::from(event.d_betti[0]);
            betti[1] += i64::from(event.d_betti[1]);
        }
        assert_eq!(betti, tick.truth);
    }
}
