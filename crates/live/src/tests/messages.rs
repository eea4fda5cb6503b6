use super::{Harness, NINE_EVENTS};
use crate::{MOST_LINK_EVENTS, colours};
use bettinet_emulator::settings::Engine;
use bettinet_topology::SensorId;
use std::collections::BTreeMap;

const BLOBS: &str = "[network]\nhex = '7x7'\n[field]\nkind = 'blobs'\n";

/// The letters and the marks of loss on the map, each with the sensor that is nearest to it.
fn marks(harness: &Harness) -> String {
    let mut marks = Vec::new();
    for position in harness.app.raster.area.positions() {
        let symbol = harness.buffer[position].symbol();
        if symbol.chars().all(|it| it.is_ascii_lowercase() || "X#".contains(it)) {
            let sensor: SensorId = harness.app.raster.sensor_at(position).unwrap();
            marks.push((sensor, symbol));
        }
    }
    marks.sort_unstable();
    Vec::from_iter(marks.iter().map(|(sensor, symbol)| format!("{symbol}{sensor}"))).join(" ")
}

/// The marks of each step, from the current one on.
fn film(harness: &mut Harness) -> Vec<String> {
    let mut steps = vec![marks(harness)];
    while harness.app.messages.as_ref().unwrap().has_next() {
        harness.type_in(".");
        steps.push(marks(harness));
    }
    steps
}

#[test]
fn a_wave_spreads_and_echoes_alike_on_both_engines() {
    for engine in [Engine::Sim, Engine::Actors] {
        let mut harness = Harness::with(NINE_EVENTS, engine, MOST_LINK_EVENTS);
        harness.type_in("ssm");
        harness.expect(&[
            "step 1 of 7",
            "slot 0, hop 1",
            "1 a announce",
            "2 e explore",
            "3 c echo",
            "a 5 → 11",
        ]);
        let expected = ["a0 a1 a6 a10 a11", "e1 e11", "e2 e12", "c1 c11", "c5 c5", "o1 o11", "o2 o12"];
        assert_eq!(film(&mut harness), expected);
        harness.expect(&["step 7 of 7", "slot 9, hop 6"]);
        harness.type_in(",,");
        assert_eq!(marks(&harness), "c5 c5");
        harness.type_in("m");
        assert_eq!(marks(&harness), "");
    }
}

#[test]
fn kinds_can_be_hidden_and_their_steps_are_then_left_out() {
    let mut harness = Harness::new(NINE_EVENTS);
    harness.type_in("ssm14");
    harness.expect(&["step 1 of 4", "1 - announce", "4 - outcome"]);
    assert_eq!(film(&mut harness), ["e1 e11", "e2 e12", "c1 c11", "c5 c5"]);
    harness.type_in("23");
    harness.expect(&["every kind is hidden"]);
    harness.type_in("0kkks");
    harness.expect(&["tick 3", "2 - explore", "3 c echo"]);
    assert!(film(&mut harness).iter().all(|marks| marks.starts_with('c')));
}

#[test]
fn tokens_walk_the_contour_and_a_report_goes_to_the_base_station() {
    let mut harness = Harness::new(&format!("sink = 14\n{NINE_EVENTS}\n[protocol]\nname = 'contour'"));
    harness.type_in("ssmkk");
    assert_eq!(film(&mut harness), ["w1 w11", "w2 w12", "w1 w11", "w5 w5"]);
    while !harness.text().contains("r sink-report") {
        harness.type_in("k");
    }
    assert_eq!(film(&mut harness), ["r11", "r12", "r13", "r14"]);
}

#[test]
fn letters_travel_along_their_links_while_it_runs_and_then_the_next_tick_follows() {
    let mut harness = Harness::new(NINE_EVENTS);
    harness.type_in("ssm ");
    harness.wait(200);
    harness.wait(40);
    harness.expect(&["step 2 of 7", "running  5 steps/s"]);
    assert_eq!(marks(&harness), "e5 e5");
    harness.wait(120);
    assert_eq!(marks(&harness), "e1 e11");
    for _ in 3..=8 {
        harness.wait(200);
    }
    harness.expect(&["tick 3 of 8", "step 1 of"]);
}

#[test]
fn every_message_and_every_loss_of_the_record_is_in_a_step() {
    let media = [
        "",
        "[faults]\nloss = 0.2\nduplicate = 0.1",
        "[clocks]\ninterval_ms = 5000",
        "[radio]\nchip = 'cc2420'",
        "[radio]\nchip = 'cc2420'\nmac = 'lpl'",
    ];
    for protocol in ["census", "paper", "contour", "central"] {
        for (medium, engine) in media.into_iter().flat_map(|it| [(it, Engine::Sim), (it, Engine::Actors)]) {
            let scenario = format!("{BLOBS}[protocol]\nname = '{protocol}'\n{medium}");
            let mut harness = Harness::with(&scenario, engine, MOST_LINK_EVENTS);
            harness.type_in("sm");
            let flow = &harness.app.messages.as_ref().unwrap().flow;
            let mut counts: BTreeMap<&str, u64> = BTreeMap::new();
            for hop in flow.steps.iter().flat_map(|step| &step.hops) {
                *counts.entry(hop.loss.map_or(&*flow.kinds[hop.kind], |loss| loss.cause())).or_default() += 1;
            }
            let record = &harness.app.shown.record;
            let messages = record.messages.by_kind.iter().filter(|(kind, _)| !kind.starts_with("link-"));
            let is_loss =
                |kind: &str| ["loss", "collision", "half-duplex", "weak-signal", "asleep"].contains(&kind);
            let losses = record.faults.iter().filter(|(kind, _)| is_loss(kind));
            let expected = messages.chain(losses).map(|(kind, &count)| (kind.as_str(), count));
            assert!(!counts.is_empty());
            assert_eq!(counts, expected.collect(), "{scenario}");
        }
    }
}

#[test]
fn the_key_counts_what_arrived_and_what_was_lost_and_so_adds_up_to_the_record() {
    let mut harness = Harness::new(&format!("{BLOBS}[faults]\nloss = 0.2\nretry = false"));
    harness.type_in("sm");
    let record = &harness.app.shown.record;
    let text = harness.text();
    let in_tick = |name: &str| -> u64 {
        let row = text.lines().find(|line| line.contains(&format!(" {name}   ")));
        row.map_or(0, |row| row.split_whitespace().last().unwrap().parse().unwrap())
    };
    let arrived: u64 = record.messages.by_kind.keys().map(|kind| in_tick(kind)).sum();
    assert!(arrived > 0 && record.faults["loss"] > 0, "{text}");
    assert_eq!(in_tick("lost   "), record.faults["loss"], "{text}");
    assert_eq!(arrived + record.faults["loss"], record.messages.total, "{text}");

    let mut harness = Harness::new(&format!("{BLOBS}[faults]\nloss = 0.2"));
    harness.type_in("sm");
    harness.expect(&["link-layer       losses only"]);
}

#[test]
fn losses_and_collisions_have_marks_of_their_own_and_real_times() {
    for (medium, mark, legend, words) in [
        ("[faults]\nloss = 0.3", 'X', "X lost", " loss: "),
        ("[radio]\nchip = 'cc2420'", '#', "# collided", " hit by "),
    ] {
        let mut harness = Harness::new(&format!("{BLOBS}{medium}"));
        harness.resize(120, 40);
        harness.type_in("sm");
        while !marks(&harness).contains(mark) {
            assert!(harness.app.messages.as_ref().unwrap().has_next(), "no {mark} under {medium}");
            harness.type_in(".");
        }
        harness.expect(&[legend, words, " ms "]);
    }
}

#[test]
fn a_message_to_a_dead_sensor_is_marked_as_undelivered() {
    let mut harness =
        Harness::new(&format!("{NINE_EVENTS}\n[faults]\ndeaths = [{{ sensor = 6, tick = 2 }}]"));
    harness.resize(120, 40);
    harness.type_in("ssm");
    harness.expect(&["X 5 → 6 undelivered"]);
}

#[test]
fn a_tick_with_too_many_messages_says_what_is_kept() {
    let mut harness = Harness::with(NINE_EVENTS, Engine::Sim, 14);
    harness.resize(120, 40);
    harness.type_in("ssm");
    harness.expect(&["Only the first 8 are kept", "left out", "step 1 of 3"]);
    assert_eq!(harness.app.shown.link_events.events.len(), 14);
}

#[test]
fn without_room_for_lines_the_letter_is_on_the_recipient_and_the_trail_tints_the_map() {
    let mut harness =
        Harness::new("[network]\nhex = '40x40'\n[field]\non = [[820, 821, 822, 823, 824, 825]]");
    harness.type_in("smkkk>>>>>");
    let messages = harness.app.messages.as_ref().unwrap();
    let last = messages.step(0).unwrap().hops[0];
    assert_eq!(harness.cell(last.to).symbol(), "c");
    let greys = [colours::LIT, colours::UNLIT];
    let tinted = (820..=825).filter(|&it| {
        !greys.contains(&harness.cell(it).bg)
            || harness.cell(it).symbol() == "▀" && !greys.contains(&harness.cell(it).fg)
    });
    assert!(tinted.count() >= 5);
}

#[test]
fn a_step_that_is_out_of_view_says_so_and_can_be_found() {
    let mut harness = Harness::new("[network]\nhex = '40x40'\n[field]\non = [[82]]");
    harness.type_in("smzzz");
    harness.expect(&["Out of view; f finds it"]);
    assert_eq!(marks(&harness), "");
    harness.type_in("f");
    assert_eq!(marks(&harness), "a41 a42 a81 a83 a121 a122");
}
