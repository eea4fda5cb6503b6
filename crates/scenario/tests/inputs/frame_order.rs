//! The order of frames, from the names of their files.

use crate::support::Folder;

const IN_FOLDER: &str = "--frames @ --threshold 5";

/// In the first file that is named sensor 0 is on, in the second sensor 1, and so on.
fn frames(names: &[&str]) -> Folder {
    let mut folder = Folder::new();
    for (name, cells) in names.iter().zip(["9 0 0", "0 9 0", "0 0 9"]) {
        folder = folder.with(
            &format!("{name}.asc"),
            format!("ncols 3\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n{cells}"),
        );
    }
    folder
}

#[test]
fn names_are_read_as_dates_or_numbers() {
    for names in [
        ["r_30-12-2023", "r_31-12-2023", "r_01-01-2024"],
        ["r_12312023", "r_01012024", "r_01022024"],
        ["30Dec23", "2Jan24", "1Feb24"],
        ["12_2023", "01_2024", "02_2024"],
        ["rain_jan", "rain_feb", "rain_mar"],
        ["t_0.25", "t_0.5", "t_10"],
        ["v1.2", "v1.9", "v1.10"],
        ["t_-10", "t_-2", "t_1"],
        ["t_5.0e-01", "t_2.0e+00", "t_1.0e+01"],
        ["240130", "240131", "240201"],
        ["20240801.t18z.f003", "20240802.t00z.f000", "20240801.t12z.f024"],
        ["20240801_step9", "20240801_step10", "20240802_step1"],
    ] {
        let run = frames(&names).run(IN_FOLDER);
        assert_eq!(run.story(), "0 | 1 | 2", "{names:?}");
        run.assert_note(&["3 frames", names[0], names[2]]);
    }
}

#[test]
fn the_note_gives_the_first_and_last_time() {
    frames(&["a_20240131", "a_20240201"]).run(IN_FOLDER).assert_note(&["at 2024-01-31 to", "at 2024-02-01"]);
    frames(&["1", "2"]).run(IN_FOLDER).assert_note(&["no times"]);
}

#[test]
fn dates_that_could_be_in_two_orders_stop_until_one_is_given() {
    let folder = frames(&["02-01-2024", "01-02-2024"]);
    folder.refuses(IN_FOLDER, &["01-02-2024.asc", "--date-order"]);
    assert_eq!(folder.run(&format!("{IN_FOLDER} --date-order dmy")).story(), "0 | 1");
    assert_eq!(folder.run(&format!("{IN_FOLDER} --date-order mdy")).story(), "1 | 0");
    frames(&["r_24mar30", "r_24mar31", "r_24apr01"]).refuses(IN_FOLDER, &["--date-order", "`ymd`"]);
    for names in [["300124", "310124", "010224"], ["30-01-24", "31-01-24", "01-02-24"]] {
        frames(&names).refuses(IN_FOLDER, &["short year", "--date-order"]);
        assert_eq!(frames(&names).run(&format!("{IN_FOLDER} --date-order dmy")).story(), "0 | 1 | 2");
    }
}

#[test]
fn a_year_between_numbers_is_settled_by_the_other_names_or_stops() {
    let folder = frames(&["18-10-2022_11_30", "19-10-2022_01_30"]);
    folder.refuses(IN_FOLDER, &["2022-11-30 or 18/10/2022", "--date-order"]);
    assert_eq!(folder.run(&format!("{IN_FOLDER} --date-order dmy")).times[1], "2022-10-19T01:30:00");
    assert_eq!(folder.run(&format!("{IN_FOLDER} --date-order ymd")).story(), "1 | 0");
    let settled = frames(&["18-10-2022_0130", "18-10-2022_1330"]).run(IN_FOLDER);
    assert_eq!(settled.times, ["2022-10-18T01:30:00", "2022-10-18T13:30:00"]);
    for tiles in [["h_1_2_2022-10-18", "h_1_2_2022-10-19"], ["v10.11_2022_10_18", "v10.11_2022_10_19"]] {
        assert_eq!(frames(&tiles).run(IN_FOLDER).times, ["2022-10-18", "2022-10-19"]);
    }
}

#[test]
fn a_short_year_is_not_taken_for_a_century() {
    let folder = frames(&["rw_2101051200", "rw_2101051250"]);
    assert!(folder.run(IN_FOLDER).times.is_empty());
    assert_eq!(folder.run(&format!("{IN_FOLDER} --date-order ymd")).times[1], "2021-01-05T12:50:00");
}

#[test]
fn a_stray_file_or_a_second_series_stops_the_run() {
    let stray = frames(&["20240131", "20240201", "mask"]);
    stray.refuses(IN_FOLDER, &["mask.asc", "no date", "--keep-order"]);
    assert_eq!(stray.run(&format!("{IN_FOLDER} --keep-order")).story(), "0 | 1 | 2");
    frames(&["rain_20240131", "rain_20240201", "snow_20240131"]).refuses(IN_FOLDER, &["snow_", "same date"]);
}
