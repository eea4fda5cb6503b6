use super::{Harness, NINE_EVENTS};
use crate::colours;

fn route_cells(harness: &Harness) -> usize {
    let cells = harness.app.raster.area.positions().map(|position| &harness.buffer[position]);
    cells.filter(|cell| cell.fg == colours::TEXT && ("⠁"..="⣿").contains(&cell.symbol())).count()
}

#[test]
fn the_base_station_shows_with_its_routes_and_what_it_knows() {
    let mut harness = Harness::new(&format!("sink = 14\n{NINE_EVENTS}\n[protocol]\nname = 'contour'"));
    harness.type_in("ss");
    harness.expect(&[
        "Base station 14",
        "1 event, 4 hops",
        "reaches every sensor",
        "base           1       0",
    ]);
    assert_eq!(harness.cell(14).symbol(), "B");
    assert!(route_cells(&harness) > 10);
    harness.type_in("e");
    harness.expect(&["Sensor 5", "route  4 hops, by "]);
    harness.type_in("r");
    assert_eq!(route_cells(&harness), 0);
}

#[test]
fn regions_that_no_sensor_holds_come_from_the_ground_truth_and_say_so() {
    let mut harness = Harness::new(&format!("{NINE_EVENTS}\n[protocol]\nname = 'central'"));
    harness.type_in("s");
    harness.expect(&["regions: ground truth"]);
    let colours = &harness.app.shown.colours;
    assert!(colours[1].is_some() && colours[1] == colours[2] && colours[1] != colours[11]);

    let mut harness = Harness::new(&format!("sink = 14\n{NINE_EVENTS}"));
    harness.type_in("s");
    harness.expect(&["Base station 14", "sensors        2"]);
    assert!(!harness.text().contains("ground truth"));
}

#[test]
fn changes_say_whose_regions_they_are_of_and_no_floor_is_shown_where_sensors_hold_none() {
    for (protocol, heading) in
        [("contour", "from the ground truth"), ("central", "on the base station's map")]
    {
        let mut harness = Harness::new(&format!("{NINE_EVENTS}\n[protocol]\nname = '{protocol}'"));
        harness.resize(180, 36);
        harness.type_in("ss");
        harness.expect(&[&format!("Changes {heading}"), "M 2 regions of 2 and 2 sensors", "Messages"]);
        assert!(!harness.text().contains("floor"));
    }
}

#[test]
fn a_dead_base_station_has_no_number_of_regions() {
    let faults = "[faults]\ndeaths = [{ sensor = 14, tick = 2 }]";
    let mut harness =
        Harness::new(&format!("sink = 14\n{NINE_EVENTS}\n[protocol]\nname = 'central'\n{faults}"));
    harness.type_in("ss");
    harness.expect(&["base           -       -", "truth          1       0"]);
}

#[test]
fn a_base_station_that_is_dead_or_cut_off_says_so() {
    let mut harness = Harness::new(
        "sink = 0\n[network]\npositions = [[0, 0], [1, 0], [5, 0]]\nlinks = [[0, 1]]
         [field]\non = [[1], [1]]\n[faults]\ndeaths = [{ sensor = 0, tick = 2 }]",
    );
    harness.type_in("s");
    harness.expect(&["1 sensor out of reach"]);
    harness.type_in("s");
    harness.expect(&["dead, so it knows nothing"]);
    assert_eq!(harness.cell(0).symbol(), "×");
}
