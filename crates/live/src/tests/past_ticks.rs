use super::{BARE_GROUND, Harness, NINE_EVENTS};
use crate::history::HISTORY_LENGTH;
use ratatui::crossterm::event::{MouseButton, MouseEventKind};

const NOISE: &str = "ticks = 999\n[network]\nhex = '4x4'\n[field]\nkind = 'noise'\nflip = 0.3";

/// Without the lines of status and keys.
fn body(harness: &Harness) -> Vec<ratatui::buffer::Cell> {
    let width = usize::from(harness.buffer.area.width);
    harness.buffer.content[width..harness.buffer.content.len() - width].to_vec()
}

#[test]
fn a_past_tick_is_drawn_as_it_was() {
    let faults = "[faults]\ndeaths = [{ sensor = 11, tick = 3, reboot = 5 }]";
    let mut harness = Harness::new(&format!("sink = 14\n{NINE_EVENTS}\n{faults}"));
    harness.resize(120, 40);
    let mut screens = Vec::new();
    for _ in 1..=6 {
        harness.type_in("s");
        // The line that counts wrong ticks is about the whole run, and moves the rest down.
        screens.push((harness.app.history.tally.shortfall(), harness.cell(11).clone(), body(&harness)));
    }
    let (last_shortfall, ..) = screens.pop().unwrap();
    for (shortfall, cell, screen) in screens.into_iter().rev() {
        harness.type_in("b");
        harness.expect(&["latest 6"]);
        assert_eq!(harness.cell(11).symbol(), cell.symbol());
        assert!(shortfall != last_shortfall || body(&harness) == screen, "{}", harness.text());
    }
    harness.expect(&["tick 1 of 8"]);
}

#[test]
fn ticks_that_have_run_are_replayed_before_a_new_one_runs() {
    let mut harness = Harness::new(NINE_EVENTS);
    harness.type_in("sss");
    let third = body(&harness);
    harness.type_in("bbs");
    harness.expect(&["tick 2 of 8  latest 3", "2 M 2 regions of 2 and 2"]);
    assert!(!harness.text().contains("a hole appeared"));
    harness.type_in("e");
    harness.expect(&["Sensor 5", "region 1@1  holes 0", "(5, 4, 0)", "more in the latest tick"]);
    harness.press([ratatui::crossterm::event::KeyCode::Esc]);
    harness.type_in("l");
    assert_eq!(body(&harness), third);
    harness.type_in("bb ");
    for tick in 2..=4 {
        harness.wait(200);
        harness.expect(&[&format!("tick {tick} of 8")]);
    }
}

#[test]
fn a_click_on_a_past_tick_selects_and_lights_no_fire() {
    let mut harness = Harness::new(BARE_GROUND);
    harness.type_in("ssb");
    harness.handle_mouse(MouseEventKind::Down(MouseButton::Left), 40);
    assert!(harness.app.selected == Some(40) && harness.app.clicks.is_empty());
}

#[test]
fn history_is_bounded_in_ticks_and_in_bytes() {
    let mut harness = Harness::new(NOISE);
    harness.type_in(&"s".repeat(300));
    harness.type_in(&"b".repeat(300));
    harness.expect(&["tick 45 of 999  oldest kept, latest 300"]);
    assert_eq!(harness.app.history.summaries_until(300).count(), HISTORY_LENGTH);

    harness.app.history.most_bytes = 1;
    harness.type_in("lsbbb");
    harness.expect(&["tick 300 of 999  oldest kept, latest 301"]);
}

fn stream(scenario: &str, ticks_available: u32) -> Harness {
    let mut harness = Harness::new(scenario);
    harness.app.run_info.ticks = None;
    harness.app.run_info.is_stream = true;
    harness.ticks_available = ticks_available;
    harness
}

#[test]
fn a_stream_can_be_looked_at_while_it_waits_and_runs_on_meanwhile() {
    let mut harness = stream(NINE_EVENTS, 3);
    harness.type_in("++++ ");
    harness.wait(90_000);
    harness.expect(&["tick 3  census", "waiting 90 s for readings"]);
    harness.type_in("e");
    harness.expect(&["Sensor 7", "ring "]);
    harness.type_in("bm.e");
    harness.expect(&["tick 2  latest 3", "step 2 of 7", "Sensor 5", "(5, 4, 0)"]);

    harness.ticks_available = u32::MAX;
    harness.run_tick();
    harness.settle();
    harness.expect(&["tick 2 of 8  latest 8", "step 2 of 7"]);
    harness.type_in("ml");
    harness.expect(&["tick 8 of 8", "finished"]);
}

#[test]
fn a_paused_pipe_waits_rather_than_drop_a_tick_that_was_not_seen() {
    let mut harness = stream(NOISE, u32::MAX);
    harness.settle();
    harness.expect(&["tick 0  latest 256", "paused; the input waits"]);
    harness.type_in("s");
    harness.expect(&["tick 1  oldest kept, latest 257"]);
}

#[test]
fn a_broker_is_never_held_up_and_the_shown_tick_stays() {
    let mut harness = stream(NOISE, 600);
    harness.app.run_info.can_wait = false;
    harness.settle();
    harness.expect(&["tick 0  latest 600", "paused  "]);
    harness.type_in("s");
    harness.expect(&["tick 345  oldest kept, latest 600"]);
}
