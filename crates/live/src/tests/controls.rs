use super::{BARE_GROUND, Harness, NINE_EVENTS};
use crate::{ExitReason, Request};
use ratatui::crossterm::event::{
    KeyCode::{Down, Esc, Left, Right, Up},
    MouseButton, MouseEventKind,
};
use std::time::{Duration, Instant};

const CLICK: MouseEventKind = MouseEventKind::Down(MouseButton::Left);

#[test]
fn clicks_ignite_and_douse_in_the_next_tick() {
    let mut harness = Harness::new(BARE_GROUND);
    harness.handle_mouse(CLICK, 40);
    harness.handle_mouse(MouseEventKind::Drag(MouseButton::Left), 41);
    assert_eq!(harness.cell(40).symbol(), "*");
    harness.type_in("s");
    assert_eq!(harness.app.tick.turned_on, [40, 41]);
    harness.handle_mouse(CLICK, 40);
    assert_eq!(harness.cell(40).symbol(), "~");
    harness.handle_mouse(MouseEventKind::Down(MouseButton::Right), 7);
    harness.type_in("is");
    assert_eq!((&harness.app.tick.turned_on[..], &harness.app.tick.turned_off[..]), (&[7][..], &[40][..]));
}

#[test]
fn on_other_fields_a_click_selects() {
    let mut harness = Harness::new(NINE_EVENTS);
    harness.handle_mouse(CLICK, 13);
    harness.type_in("i");
    assert!(harness.app.selected == Some(13) && harness.app.clicks.is_empty());
    harness.press([Esc]);
    assert!(!harness.text().contains("Sensor 13"));
}

#[test]
fn arrows_walk_the_grid_and_the_zoomed_map_follows() {
    let mut harness = Harness::new(BARE_GROUND);
    for (keys, sensor) in [([Up, Right], 41), ([Up, Up], 23), ([Down, Down], 41), ([Left, Left], 39)] {
        harness.press(keys);
        assert_eq!(harness.app.selected, Some(sensor));
    }
    harness.type_in("zz");
    assert!(harness.app.raster.cell_of(harness.app.position(44)).is_none());
    harness.press([Right; 5]);
    assert!(
        harness.app.selected == Some(44) && harness.app.raster.cell_of(harness.app.position(44)).is_some()
    );
}

#[test]
fn the_speed_sets_the_wait_and_one_tick_runs_at_a_time() {
    let mut harness = Harness::new(BARE_GROUND);
    harness.type_in("- ");
    let app = &mut harness.app;
    let now = Instant::now();
    assert_eq!(app.tick.tick, 1);
    assert!(app.until_next_tick(now) <= Some(Duration::from_millis(500)));
    let later = now + Duration::from_millis(500);
    assert_eq!(app.next_request(later), Some(Request::Tick(Vec::new())));
    assert_eq!(app.next_request(later + Duration::from_secs(9)), None);
    app.tick_began = None;
    assert_eq!(app.until_next_tick(later), Some(Duration::from_millis(500)));
}

#[test]
fn the_view_outlasts_the_run() {
    let mut harness = Harness::new(NINE_EVENTS);
    harness.type_in("++++ ");
    harness.expect(&["tick 8 of 8", "finished", "full speed"]);
    assert_eq!(harness.app.exit_reason, None);
    harness.type_in("q");
    assert_eq!(harness.app.exit_reason, Some(ExitReason::Quit));
}
