//! Columns that say what a row measures, or how good its value is.

use crate::support::{Folder, reading, with_readings};

const FLAGS: &str = "--value-column pm25";

/// Sensor `a` has the first two texts, and `b` the third.
fn with_column(title: &str, [first, second, third]: [&str; 3]) -> Folder {
    with_readings(format!("time,sensor,pm25,{title}\n1,a,9,{first}\n2,a,0,{second}\n2,b,9,{third}"))
}

#[test]
fn units_that_differ_stop_the_run_under_any_title() {
    for title in
        ["UnitOfMeasurement", "Units of Measure", "ResultMeasure/MeasureUnitCode", "pm25_unit", "UOM"]
    {
        with_column(title, ["ug/m3", "ug/m3", "mg/m3"])
            .refuses(&reading(FLAGS), &[title, "mg/m3, ug/m3", "--only"]);
        let spellings = with_column(title, ["ug/m3", "µg/m³", ""]).run(&reading(FLAGS));
        assert_eq!(spellings.story(), "a | b");
    }
}

#[test]
fn quantities_that_take_turns_stop_the_run() {
    for title in ["Air Pollutant", "CharacteristicName", "parametercode"] {
        with_column(title, ["pm25", "no2", "pm25"]).refuses(&reading(FLAGS), &[title, "--only"]);
    }
}

#[test]
fn flags_that_vary_are_noted_with_the_way_to_keep_the_good_rows() {
    for (title, good, bad) in
        [("Validity", "1", "-1"), ("qc_flag", "", "X"), ("pm25_cd", "A", "Ice"), ("wind_unit", "kt", "mph")]
    {
        let folder = with_column(title, [good, bad, good]);
        folder.run(&reading(FLAGS)).assert_note(&[
            title,
            &format!("`{bad}` in 1"),
            &format!("--only '{title}={good}'"),
        ]);
        assert_eq!(folder.run(&reading(&format!("{FLAGS} --only {title}={good}"))).story(), "a | a b");
    }
}

#[test]
fn a_flag_that_never_varies_and_a_devices_number_are_no_concern() {
    for (title, texts) in
        [("Validity", ["1", "1", "1"]), ("agency_cd", ["A", "A", "B"]), ("unit_serial", ["x1", "x1", "x2"])]
    {
        assert!(!with_column(title, texts).run(&reading(FLAGS)).notes.concat().contains(title));
    }
}
