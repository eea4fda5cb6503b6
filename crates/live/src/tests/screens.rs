use super::{NINE_EVENTS, Rig};
use crate::{colours, history::KEPT};
use ratatui::style::Color;

#[test]
fn a_tick_shows_its_numbers_events_charts_and_keys() {
    let mut rig = Rig::new(NINE_EVENTS);
    rig.type_in("sss");
    rig.expect(&["tick 3 of 8", "census on 15 sensors", "paused", "Betti numbers  ok"]);
    rig.expect(&["sensors        1       1", "truth          1       1", "Regions and holes", "Messages"]);
    rig.expect(&["3 7 self-merge at 7", "2 5 merge at 5", "q quit", "space run", "s step", "+/- speed"]);
    assert_eq!([7, 5, 0].map(|sensor| rig.cell(sensor).symbol()), ["7", "●", "·"]);
}

#[test]
fn regions_differ_in_colour_and_keep_theirs_when_renamed() {
    let mut rig = Rig::new(&format!("{NINE_EVENTS}\n[protocol]\nname = 'paper'"));
    rig.type_in("s");
    let colour = |rig: &Rig, sensor: usize| rig.app.colours[sensor].unwrap();
    let before = [colour(&rig, 1), colour(&rig, 11)];
    assert!(before[0] != before[1] && before[0] == colour(&rig, 2));
    rig.type_in("s");
    assert!(rig.cell(1).fg == rig.cell(11).fg && before.contains(&rig.cell(1).fg));
}

#[test]
fn a_selected_sensor_shows_its_state_ring_numbers_and_messages() {
    let mut rig = Rig::new(NINE_EVENTS);
    rig.type_in("ss");
    rig.type_in("e");
    rig.expect(&["Sensor 5", "state  on", "region 1@1  holes 0", "(5, 4, 0)", "○0 ●1 ○6 ●11 ○10", "[5]"]);
    rig.expect(&["2 → many announce on=true", "2 ← 1 echo"]);
}

#[test]
fn faults_are_marked_logged_and_counted() {
    let all_on = vec![Vec::from_iter(0..9); 4];
    let mut rig = Rig::new(&format!(
        "[network]\nhex = '3x3'\n[field]\non = {all_on:?}\n[faults]\nloss = 0.2
         deaths = [{{ sensor = 4, tick = 2, reboot = 3 }}]
         outages = [{{ from = 4, to = 4, sensors = [8] }}]"
    ));
    rig.type_in("ss");
    rig.expect(&["1 dead", " loss", "settled in", "2 × death at 4", "Betti numbers  recovering"]);
    assert_eq!(rig.cell(4).symbol(), "×");
    rig.type_in("s");
    rig.expect(&["3 ↑ reboot at 4"]);
    assert_eq!(rig.cell(4).symbol(), "↑");
    rig.type_in("s");
    rig.expect(&["4 ! outage begins"]);
    assert_eq!(rig.cell(8).symbol(), "!");
}

#[test]
fn mismatches_and_overruns_are_named() {
    let noise = "[network]\nhex = '8x8'\n[field]\nkind = 'noise'\nflip = 0.4\n";
    let mut rig = Rig::new(&format!("{noise}[protocol]\nname = 'paper'\nevent_regions = 'ignore'"));
    rig.type_in("sss");
    rig.expect(&["Betti numbers  mismatch", "mismatched", "mismatch: "]);
    let mut rig = Rig::new(&format!("{noise}[clocks]\ninterval_ms = 20"));
    rig.type_in("sss");
    rig.expect(&["Betti numbers  overrun"]);
}

#[test]
fn one_burning_sensor_shows_in_a_network_far_larger_than_the_window() {
    let mut rig = Rig::new("[network]\nhex = '150x150'\n[field]\non = [[11111], [11111]]");
    rig.type_in("ss");
    assert_eq!(rig.app.raster.visible.len(), 150 * 150);
    let (cell, colour) = (rig.cell(11111), colours::tint(rig.app.colours[11111].unwrap(), 1.0));
    assert!([cell.fg, cell.bg].contains(&colour));
    rig.expect(&["13 per pixel"]);
}

#[test]
fn any_layout_fits_any_window() {
    for layout in
        ["hex = '1x1'", "hex = '40x1'", "hex = '1x40'", "positions = [[0, 0], [1, 0], [0, 1], [9e5, 7e5]]"]
    {
        let mut rig = Rig::new(&format!("[network]\n{layout}\n[field]\nkind = 'noise'\nflip = 0.5"));
        for (width, height) in [(0, 0), (1, 1), (59, 40), (60, 14), (61, 15), (200, 14), (60, 70)] {
            rig.resize(width, height);
            for keys in ["s", "e", "zzzzzz", "?", "hxxxxxx"] {
                rig.type_in(keys);
            }
            let sensors = if width < 60 { 0 } else { rig.app.stage.network.mesh.len() };
            assert_eq!(rig.app.raster.visible.len(), sensors, "{layout} in {width}x{height}");
        }
    }
}

#[test]
fn history_is_bounded() {
    let mut rig = Rig::new("ticks = 999\n[network]\nhex = '4x4'\n[field]\nkind = 'noise'\nflip = 0.3");
    rig.type_in(&"s".repeat(2 * KEPT));
    assert_eq!((rig.app.history.points.len(), rig.app.history.notes.len()), (KEPT, KEPT));
}

#[test]
fn heat_rises_towards_the_side_that_is_on() {
    let mut stage = Rig::new(NINE_EVENTS).app.stage;
    for (scale, values) in
        [([0.0, 5.0, 900.0], [0.0, 4.0, 6.0, 900.0]), ([20.0, 0.0, -9.0], [20.0, 1.0, -1.0, -9.0])]
    {
        stage.scale = scale;
        let heats = values.map(|value| stage.heat(value));
        assert!(heats.is_sorted_by(|a, b| a < b) && heats[0] == 0.0 && heats[3] == 1.0, "{heats:?}");
    }
}

#[test]
fn a_terminal_without_true_colour_gets_none() {
    let mut rig = Rig::new(NINE_EVENTS);
    rig.type_in("sssssss");
    colours::reduce_to_256(&mut rig.buffer);
    assert!(
        rig.buffer
            .content
            .iter()
            .all(|cell| matches!((cell.fg, cell.bg), (Color::Indexed(_), Color::Indexed(_))))
    );
    assert_ne!(rig.cell(1).fg, rig.cell(11).fg);
}
