use super::{Harness, NINE_EVENTS};
use crate::colours;
use ratatui::style::Color;

#[test]
fn a_tick_shows_its_numbers_changes_events_charts_and_keys() {
    let mut harness = Harness::new(NINE_EVENTS);
    harness.type_in("sss");
    harness.expect(&["tick 3 of 8", "census on 15 sensors", "paused", "Betti numbers  ok"]);
    harness.expect(&[
        "sensors        1       1",
        "truth          1       1",
        "Regions and holes",
        "Messages",
    ]);
    harness.expect(&["Changes", "3 O a hole appeared in a", "6 sensors at sensor 7", "2 M 2 regions of 2"]);
    harness.expect(&["q quit", "space run", "b/s back/step", "m messages", "v events"]);
    assert_eq!([7, 5, 0].map(|sensor| harness.cell(sensor).symbol()), ["O", "●", "·"]);

    harness.type_in("v");
    harness.expect(&["Events", "3 7 self-merge at 7", "2 5 merge at 5", "v changes"]);
    assert!(harness.cell(7).symbol() == "7" && !harness.text().contains("hole appeared"));
}

#[test]
fn regions_differ_in_colour_and_keep_theirs_when_renamed() {
    let mut harness = Harness::new(&format!("{NINE_EVENTS}\n[protocol]\nname = 'paper'"));
    harness.type_in("s");
    let colour = |harness: &Harness, sensor: usize| harness.app.shown.colours[sensor].unwrap();
    let before = [colour(&harness, 1), colour(&harness, 11)];
    assert!(before[0] != before[1] && before[0] == colour(&harness, 2));
    harness.type_in("s");
    assert!(harness.cell(1).fg == harness.cell(11).fg && before.contains(&harness.cell(1).fg));
}

#[test]
fn of_two_equal_regions_that_merge_the_one_whose_id_lives_on_gives_the_colour() {
    let mut harness = Harness::new(NINE_EVENTS);
    harness.type_in("s");
    let [upper, lower] = [1, 11].map(|sensor| harness.app.shown.colours[sensor]);
    harness.type_in("s");
    assert_eq!(harness.app.shown.record.regions[0].id.to_string(), "1@1");
    assert!(upper != lower && harness.app.shown.colours[11] == upper);
}

#[test]
fn a_selected_sensor_shows_its_state_ring_numbers_and_messages() {
    let mut harness = Harness::new(NINE_EVENTS);
    harness.type_in("ss");
    harness.type_in("e");
    harness.expect(&["Sensor 5", "state  on", "region 1@1  holes 0", "(5, 4, 0)", "○0 ●1 ○6 ●11 ○10", "[M]"]);
    harness.expect(&["2 → many announce on=true", "2 ← 1 echo"]);
}

#[test]
fn faults_are_marked_logged_and_counted() {
    let all_on = vec![Vec::from_iter(0..9); 4];
    let mut harness = Harness::new(&format!(
        "[network]\nhex = '3x3'\n[field]\non = {all_on:?}\n[faults]\nloss = 0.2
         deaths = [{{ sensor = 4, tick = 2, reboot = 3 }}]
         outages = [{{ from = 4, to = 4, sensors = [8] }}]"
    ));
    harness.type_in("ss");
    harness.expect(&["1 dead", " loss", "wrong after", "2 × death at 4", "Betti numbers  recovering"]);
    assert_eq!(harness.cell(4).symbol(), "×");
    harness.type_in("s");
    harness.expect(&["3 ↑ reboot at 4"]);
    assert_eq!(harness.cell(4).symbol(), "↑");
    harness.type_in("s");
    harness.expect(&["4 ! outage begins"]);
    assert_eq!(harness.cell(8).symbol(), "!");
}

#[test]
fn mismatches_and_overruns_are_named() {
    let noise = "[network]\nhex = '8x8'\n[field]\nkind = 'noise'\nflip = 0.4\n";
    let mut harness = Harness::new(&format!("{noise}[protocol]\nname = 'paper'\nevent_regions = 'ignore'"));
    harness.type_in("sss");
    harness.expect(&["Betti numbers  mismatch", "3 of 3 ticks wrong: 3 mismatches", "mismatch: "]);
    let mut harness = Harness::new(&format!("{noise}[clocks]\ninterval_ms = 20"));
    harness.type_in("sss");
    harness.expect(&["Betti numbers  overrun", "3 of 3 ticks wrong: 3 overruns"]);
    assert!(!harness.text().contains("settled"));
}

#[test]
fn a_tick_that_is_behind_the_field_says_so() {
    let mut harness =
        Harness::new(&format!("{NINE_EVENTS}\n[protocol]\nname = 'paper'\nevent_regions = 'defer'"));
    harness.type_in("s");
    harness.expect(&["ok  but behind", "behind the field on 1 of 1 tick"]);
}

#[test]
fn no_window_cuts_a_number_short() {
    let mut harness =
        Harness::new("ticks = 100\n[network]\nhex = '48x48'\n[field]\non = [[1101], [], [1101, 1102]]");
    harness.type_in("sssee");
    for width in 60..=130 {
        harness.resize(width, 40);
        harness.expect(&["vanished", "1101"]);
        let text = harness.text();
        let mut numbers = text.split(|letter: char| !letter.is_ascii_digit());
        assert!(!numbers.any(|number| ["110", "105", "115", "230"].contains(&number)), "{text}");
    }
}

#[test]
fn one_burning_sensor_shows_in_a_network_far_larger_than_the_window() {
    let mut harness = Harness::new("[network]\nhex = '150x150'\n[field]\non = [[11111], [11111]]");
    harness.type_in("ss");
    assert_eq!(harness.app.raster.visible.len(), 150 * 150);
    let cell = harness.cell(11111);
    let colour = colours::tint(harness.app.shown.colours[11111].unwrap(), 1.0);
    assert!([cell.fg, cell.bg].contains(&colour));
    harness.expect(&["13 per pixel"]);
}

#[test]
fn any_layout_fits_any_window() {
    for layout in
        ["hex = '1x1'", "hex = '40x1'", "hex = '1x40'", "positions = [[0, 0], [1, 0], [0, 1], [9e5, 7e5]]"]
    {
        let mut harness = Harness::new(&format!("[network]\n{layout}\n[field]\nkind = 'noise'\nflip = 0.5"));
        for (width, height) in [(0, 0), (1, 1), (59, 40), (60, 14), (61, 15), (200, 14), (60, 70)] {
            harness.resize(width, height);
            for keys in ["s", "m", "e", "zzzzzz", ".", "km", "?", "hxxxxxx"] {
                harness.type_in(keys);
            }
            let sensors = if width < 60 { 0 } else { harness.app.run_info.network.mesh.len() };
            assert_eq!(harness.app.raster.visible.len(), sensors, "{layout} in {width}x{height}");
        }
    }
}

#[test]
fn heat_rises_towards_the_side_that_is_on() {
    let mut run_info = Harness::new(NINE_EVENTS).app.run_info;
    for (scale, values) in
        [([0.0, 5.0, 900.0], [0.0, 4.0, 6.0, 900.0]), ([20.0, 0.0, -9.0], [20.0, 1.0, -1.0, -9.0])]
    {
        run_info.scale = scale;
        let heats = values.map(|value| run_info.heat(value));
        assert!(heats.is_sorted_by(|a, b| a < b) && heats[0] == 0.0 && heats[3] == 1.0, "{heats:?}");
    }
}

#[test]
fn a_terminal_without_true_colour_gets_none() {
    let mut harness = Harness::new(NINE_EVENTS);
    harness.type_in("sssssss");
    colours::reduce_to_256(&mut harness.buffer);
    assert!(
        harness
            .buffer
            .content
            .iter()
            .all(|cell| matches!((cell.fg, cell.bg), (Color::Indexed(_), Color::Indexed(_))))
    );
    assert_ne!(harness.cell(1).fg, harness.cell(11).fg);
}
