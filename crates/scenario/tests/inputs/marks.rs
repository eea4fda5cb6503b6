//! Marks for missing values.

use crate::support::{Folder, reading, with_readings};

fn with_gap(mark: &str) -> Folder {
    with_readings(format!("t,a,b\n1,9,1\n2,{mark},{mark}\n3,2,8"))
}

#[test]
fn a_mark_matches_at_the_precision_of_the_file() {
    for (mark, stored) in [
        ("-99.99", "-99.98999786376953"),
        ("-99.99", "-99.989998"),
        ("9999.9", "9999.900390625"),
        ("-3.4028235e38", "-3.40282e+38"),
        ("9.96921e36", "9.969209968386869e+36"),
    ] {
        let run = with_gap(stored).run(&reading(&format!("--missing {mark}")));
        assert_eq!(run.story(), "a | a | b", "{stored}");
    }
    assert_eq!(with_gap("7.51").run(&reading("--missing 7.5")).story(), "a | a b | b");
}

#[test]
fn a_mark_that_matches_nothing_is_noted() {
    with_gap("M").run(&reading("--missing M --missing -777")).assert_note(&["match no value: -777"]);
}

#[test]
fn an_undeclared_mark_stops_the_run_and_both_ways_out_work() {
    for (stored, mark) in
        [("9999.9", "9999.9"), ("-99.98999786", "-99.99"), ("-32768", "-32768"), ("1e20", "1.00000e20")]
    {
        let folder = with_gap(stored);
        folder.refuses(
            &reading(""),
            &["r.csv", "from 1 to 9", &format!("--missing {mark}`"), "--missing none"],
        );
        assert_eq!(folder.run(&reading(&format!("--missing {mark}"))).story(), "a | a | b");
        assert_ne!(folder.run(&reading("--missing none")).story(), "a | a | b");
    }
}

#[test]
fn any_repeated_value_that_stands_far_is_noted() {
    let noted = |values: &str, flags: &str| {
        let rows: String =
            values.split(' ').enumerate().map(|(time, value)| format!("{time},{value}\n")).collect();
        let notes = with_readings(format!("t,a\n{rows}")).run(&reading(flags)).notes;
        let marks = notes
            .iter()
            .filter_map(|note| note.split_once("`--missing "))
            .map(|(_, mark)| mark.trim_end_matches('`'));
        marks.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(noted("0.8 99.00 1.1 3.6 99.00", ""), "99");
    assert_eq!(noted("85 -127 -4.5 21 85 12 -127", ""), "-127 85");
    assert_eq!(noted("1013 0 998 1004 0", ""), "0");
    assert_eq!(noted("-1 0 250 -1 30", ""), "-1");
    for plain in ["0 100 0 100 100", "0 0 0 1.5 2 14", "0.8 99 1.1 3.6", "100 97 62 100 80"] {
        assert_eq!(noted(plain, ""), "", "{plain}");
    }
    assert_eq!(noted("0.8 99.00 1.1 3.6 99.00", "--missing none"), "");
}

#[test]
fn the_same_number_among_others_of_its_size_is_a_value() {
    let pressures = with_readings("t,a\n1,1003.2\n2,999.9\n3,1001").run(&reading(""));
    assert!(!pressures.notes.concat().contains("gaps"));
}

#[test]
fn grids_follow_the_same_rules() {
    let grid = |header: &str, cell: &str| {
        let text = format!("ncols 3\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n{header}\n{cell} 9 0");
        Folder::new().with("a.asc", text)
    };
    let flags = "--frames @a.asc --threshold 5 --below";
    grid("", "-999").refuses(flags, &["a.asc", "--missing -999"]);
    grid("", "32767").refuses("--arrival @a.asc", &["a.asc", "--missing 32767"]);
    assert_eq!(grid("", "-999").run(&format!("{flags} --missing -999")).story(), "2");
    assert_eq!(grid("NODATA_value -99.99", "-99.98999786").run(flags).story(), "2");
    assert_eq!(grid("NODATA_value null", "null").run(flags).story(), "2");
}
