//! Rows of one sensor and time are combined only if they are true repeats.

use crate::support::{Folder, reading, with_readings};

/// Sensor `a` is low in one row and high in the next, at two times.
fn two_rows(title: &str, [first, second]: [&str; 2]) -> String {
    format!("time,sensor,{title},value\n1,a,{first},1\n1,a,{second},20\n2,a,{first},1\n2,a,{second},8\n")
}

#[test]
fn a_column_that_tells_rows_apart_is_named_and_its_advice_works() {
    for (title, texts) in [("kind", ["pm", "temp"]), ("code", ["88101", "44201"]), ("depth", ["0.05", "0.5"])]
    {
        let folder = with_readings(two_rows(title, texts));
        let only = format!("{title}={}", texts[0]);
        folder.refuses(&reading(""), &["r.csv:3", "r.csv:2", &format!("--only '{only}'"), "--merge-over"]);
        assert_eq!(folder.run(&reading(&format!("--only {only}"))).story(), " | ");
        assert_eq!(folder.run(&reading(&format!("--merge-over {title}"))).story(), "a | ");
        assert_eq!(folder.run(&reading("--combine max")).story(), "a | a");
        folder.refuses(&reading("--combine max --step 1"), &[title]);
    }
}

#[test]
fn so_is_a_column_without_a_header() {
    let folder = with_readings("2024-08-01,a,10,1\n2024-08-01,a,11,20\n2024-08-02,a,7,1\n");
    folder.refuses(&reading("--value-column 4"), &["column 3", "--time-column '1+3'"]);
    assert_eq!(folder.run(&reading("--value-column 4 --time-column 1+3")).story(), " | a | ");
}

#[test]
fn so_is_one_in_a_wide_or_a_transposed_table() {
    with_readings("time,what,a,b\n1,pm,1,1\n1,temp,20,20").refuses(&reading(""), &["`what`", "pm, temp"]);
    with_readings("id,what,2024-01-01\na,pm,1\na,temp,20").refuses(&reading(""), &["`what`", "pm, temp"]);
}

#[test]
fn quantities_at_different_times_are_not_mixed_either() {
    with_readings("time,sensor,_field,value\n1,a,pm,1\n2,a,temp,20")
        .refuses(&reading(""), &["several quantities"]);
    let farm = with_readings("time,sensor,field,value\n1,a,north,1\n1,b,south,20");
    assert_eq!(farm.run(&reading("")).story(), "b");
}

#[test]
fn nor_are_quantities_that_come_in_bursts() {
    let bursts = with_readings("time,sensor,kind,value\n0,a,pm,1\n1,a,temp,20\n600,a,pm,9\n601,a,temp,20");
    bursts.refuses(&reading("--step 600"), &["r.csv:2", "pm, temp", "--only 'kind=pm'"]);
    assert_eq!(bursts.run(&reading("--step 600 --only kind=pm")).story(), " | a");
    assert_eq!(bursts.run(&reading("--step 600 --merge-over kind")).story(), "a | a");
    let evenly = with_readings("time,sensor,light,value\n0,a,night,1\n12,a,day,9\n24,a,night,1\n36,a,day,9");
    assert_eq!(evenly.run(&reading("")).story(), " | a |  | a");
}

#[test]
fn true_repeats_still_run() {
    let instruments = "time,sensor,POC,method,value\n1,a,1,old,1\n1,a,3,new,20\n";
    let numbered = ",time,sensor,value\n0,1,a,1\n1,1,a,20\n";
    let measured = "time,sensor,humidity,value\n1,a,40.1,1\n1,a,40.7,20\n";
    for text in [instruments, numbered, measured] {
        assert_eq!(with_readings(text).run(&reading("")).story(), "a", "{text}");
    }
    let rows: String =
        (0..60).map(|row| format!("{},a,{},{}\n", row / 2, 30 + row % 23, 6 + row % 2)).collect();
    with_readings(format!("time,sensor,humidity,value\n{rows}")).run(&reading("")).assert_note(&["mean: 30"]);
}

#[test]
fn the_hour_that_comes_twice_stops_unless_it_is_asked_for() {
    let folder = with_readings("time,a\n2024-10-27 01:00,1\n2024-10-27 02:00,20\n2024-10-27 02:00,1\n");
    folder.refuses(&reading(""), &["r.csv:4", "02:00", "daylight", "--combine mean"]);
    folder.run(&reading("--combine mean")).assert_note(&["daylight"]);
    folder.run(&reading("--step 1d")).assert_note(&["daylight"]);
}

#[test]
fn days_without_dates_are_not_averaged() {
    let whole_days = "time,a\n00:00,1\n18:00,1\n00:00,20\n18:00,2\n";
    let working_hours = "time,sensor,value\n09:00,a,1\n12:00,a,1\n09:00,a,20\n12:00,a,2\n";
    for text in [whole_days, working_hours] {
        let folder = with_readings(text);
        folder.refuses(&reading(""), &["r.csv:4", "another day", "column of dates"]);
        assert_eq!(folder.run(&reading("--combine max")).story(), "a | ");
    }
    let true_repeats = with_readings("time,a\n00:00,1\n00:00,20\n18:00,1\n18:00,2\n");
    assert_eq!(true_repeats.run(&reading("")).story(), "a | ");
}

#[test]
fn one_name_far_apart_is_several_sensors() {
    let text = "site,lat,lon,time,value\nschool,44.5,-120.3,1,9\nschool,44.5,-120.6,1,0\n\
                school,44.5001,-120.3,2,0\nschool,44.5,-120.6,2,9\nschool,44.5,-120.6,3,9\n";
    let run = Folder::new().with("r.csv", text).run("--readings @r.csv --threshold 5");
    assert_eq!(run.story(), "school (2) | school | school");
    run.assert_note(&["separate sensors", "school"]);
}

#[test]
fn a_sensor_that_moves_is_refused() {
    let rows: String = (10..40).map(|time| format!("bus,{time},-120,{time},9\n")).collect();
    let folder = Folder::new().with("r.csv", format!("id,lat,lon,time,value\n{rows}"));
    folder.refuses("--readings @r.csv --threshold 5", &["`bus`", "stand still"]);
}

#[test]
fn a_name_may_be_in_several_columns() {
    let folder = with_readings("time,county,site,value\n1,1,7,9\n1,2,7,0\n2,2,7,9");
    let both = folder.with("s.csv", "county,site,x,y\n001,0007,0,0\n002,0007,1,0");
    assert_eq!(both.run(&reading("--id-column county+site")).story(), "001+0007 | 001+0007 002+0007");
    let joined = both.with("s.csv", "id,x,y\n1-7,0,0\n2-7,1,0");
    assert_eq!(joined.run(&reading("--id-column county+site")).story(), "1-7 | 1-7 2-7");
}
