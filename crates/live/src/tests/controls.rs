use super::{BARE_GROUND, Harness, NINE_EVENTS};
use crate::ExitReason;
use ratatui::crossterm::event::{
    KeyCode::{Down, Esc, Left, Right, Up},
    MouseButton, MouseEventKind,
};

const CLICK: MouseEventKind = MouseEventKind::Down(MouseButton::Left);

#[test]
fn clicks_ignite_and_douse_in_the_next_tick() {
    let mut harness = Harness::new(BARE_GROUND);
    harness.handle_mouse(CLICK, 40);
    harness.handle_mouse(MouseEventKind::Drag(MouseButton::Left), 41);
    assert_eq!(harness.cell(40).symbol(), "*");
    harness.type_in("s");
    assert_eq!(harness.app.shown.record.turned_on, [40, 41]);
    harness.handle_mouse(CLICK, 40);
    assert_eq!(harness.cell(40).symbol(), "~");
    harness.handle_mouse(MouseEventKind::Down(MouseButton::Right), 7);
    harness.type_in("is");
    assert_eq!(
        (&harness.app.shown.record.turned_on[..], &harness.app.shown.record.turned_off[..]),
        (&[7][..], &[40][..])
    );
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
    harness.wait(499);
    harness.expect(&["tick 1 of", "running  2 ticks/s"]);
    harness.ticks_available = 1;
    harness.wait(1);
    harness.wait(9000);
    harness.expect(&["working on tick 2 for 9 s"]);
    assert_eq!(harness.app.next_request(harness.now), None);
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
