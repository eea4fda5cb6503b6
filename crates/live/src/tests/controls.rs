use super::{BARE_GROUND, NINE_EVENTS, Rig};
use crate::{Ending, Request};
use ratatui::crossterm::event::{
    KeyCode::{Down, Esc, Left, Right, Up},
    MouseButton, MouseEventKind,
};
use std::time::{Duration, Instant};

const CLICK: MouseEventKind = MouseEventKind::Down(MouseButton::Left);

#[test]
fn clicks_ignite_and_douse_in_the_next_tick() {
    let mut rig = Rig::new(BARE_GROUND);
    rig.point(CLICK, 40);
    rig.point(MouseEventKind::Drag(MouseButton::Left), 41);
    assert_eq!(rig.cell(40).symbol(), "*");
    rig.type_in("s");
    assert_eq!(rig.app.tick.turned_on, [40, 41]);
    rig.point(CLICK, 40);
    assert_eq!(rig.cell(40).symbol(), "~");
    rig.point(MouseEventKind::Down(MouseButton::Right), 7);
    rig.type_in("is");
    assert_eq!((&rig.app.tick.turned_on[..], &rig.app.tick.turned_off[..]), (&[7][..], &[40][..]));
}

#[test]
fn on_other_fields_a_click_selects() {
    let mut rig = Rig::new(NINE_EVENTS);
    rig.point(CLICK, 13);
    rig.type_in("i");
    assert!(rig.app.selected == Some(13) && rig.app.clicks.is_empty());
    rig.press([Esc]);
    assert!(!rig.text().contains("Sensor 13"));
}

#[test]
fn arrows_walk_the_grid_and_the_zoomed_map_follows() {
    let mut rig = Rig::new(BARE_GROUND);
    for (keys, sensor) in [([Up, Right], 41), ([Up, Up], 23), ([Down, Down], 41), ([Left, Left], 39)] {
        rig.press(keys);
        assert_eq!(rig.app.selected, Some(sensor));
    }
    rig.type_in("zz");
    assert!(rig.app.raster.cell_of(rig.app.place(44)).is_none());
    rig.press([Right; 5]);
    assert!(rig.app.selected == Some(44) && rig.app.raster.cell_of(rig.app.place(44)).is_some());
}

#[test]
fn the_speed_sets_the_wait_and_one_tick_runs_at_a_time() {
    let mut rig = Rig::new(BARE_GROUND);
    rig.type_in("- ");
    let (app, now) = (&mut rig.app, Instant::now());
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
    let mut rig = Rig::new(NINE_EVENTS);
    rig.type_in("++++ ");
    rig.expect(&["tick 8 of 8", "finished", "full speed"]);
    assert_eq!(rig.app.ending, None);
    rig.type_in("q");
    assert_eq!(rig.app.ending, Some(Ending::Quit));
}
