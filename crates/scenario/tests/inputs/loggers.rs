//! Files whose titles differ from logger to logger.

use crate::support::{Folder, with_readings};

const FLAGS: &str = "--sensors @s.csv --readings @logs --threshold 5";

fn logs(a: &str, b: &str) -> Folder {
    with_readings("").with("logs/a.csv", a).with("logs/b.csv", b)
}

#[test]
fn a_columns_number_means_that_place_in_each_file() {
    let folder =
        logs("time,°F (S/N 501),RH (S/N 501)\n1,9,0\n2,0,9", "time,°F (S/N 502),RH (S/N 502)\n1,0,9\n2,9,0");
    let run = folder.run(&format!("{FLAGS} --value-column 2"));
    assert_eq!(run.story(), "a | b");
    run.assert_note(&["column 2 is `°F (S/N 501)`", "`°F (S/N 502)`"]);
}

#[test]
fn a_number_follows_a_title_that_has_moved_or_is_absent() {
    let story = |b| logs("time,rain,wind\n1,9,0", b).run(&format!("{FLAGS} --value-column 2")).story();
    assert_eq!(story("time,wind,rain\n1,0,9"), "a b");
    assert_eq!(story("time,wind\n1,9"), "a");
}

#[test]
fn a_columns_flags_follow_its_title_and_a_file_without_them_has_none() {
    let first = "time,70_60,70_60_cd\n1,9,P";
    let flags = format!("{FLAGS} --value-column 2");
    let folder = logs(first, "time,71_60,71_60_cd\n1,9,Ice");
    folder.run(&flags).assert_note(&["`70_60_cd` varies", "`Ice` in 1"]);
    assert_eq!(folder.run(&format!("{flags} --only 70_60_cd=P")).story(), "a");
    assert!(!logs(first, "time,71_60\n1,9").run(&flags).notes.concat().contains("varies"));
}

#[test]
fn zones_in_the_titles_are_used_where_they_differ() {
    let log = |zone: &str, hour: u32| format!("Time {zone},value\n2024-03-21 {hour}:00,9");
    for (zone, hour, flags) in [("GMT-08:00", 10, ""), ("GMT+07:00", 1, ""), ("(PST)", 10, "--time-column 1")]
    {
        let day = if hour == 1 { "03-22" } else { "03-21" };
        let folder = logs(&log("GMT-07:00", 11), &log(zone, hour).replace("03-21", day));
        assert_eq!(folder.run(&format!("{FLAGS} {flags}")).times, ["2024-03-21T18:00:00Z"], "{zone}");
    }
    assert_eq!(logs(&log("GMT-07:00", 11), &log("GMT-07:00", 11)).run(FLAGS).times, ["2024-03-21T11:00:00"]);
    logs(&log("GMT-07:00", 11), &log("", 11))
        .refuses(&format!("{FLAGS} --time-column 1"), &["b.csv:2", "no zone"]);
}

#[test]
fn each_site_may_have_a_header_of_its_own() {
    let block = |site: &str, titles: &str, rows: &[&str]| {
        let rows: String = rows.iter().map(|row| format!("USGS\t{site}\t{row}\n")).collect();
        format!("# Data for site {site}\n#\nagency\tsite_no\tdatetime\t{titles}\n5s\t15s\t20d\t14n\n{rows}")
    };
    let blocks = [
        block("a", "70_60", &["2024-03-01\t9", "2024-03-02\t0"]),
        block("c", "72_60", &[]).to_uppercase(),
        block("b", "71_60\t71_65\t71_10\t71_95", &["2024-03-01\t0\t9\t9\t9", "2024-03-02\t9\t0\t0\t0"]),
    ];
    let run = with_readings(blocks.concat())
        .run("--sensors @s.csv --readings @r.csv --threshold 5 --value-column 4");
    assert_eq!(run.story(), "a | b");
}

#[test]
fn names_above_units_are_the_titles() {
    for head in
        ["#YY MM DD hh WDIR WVHT\n#yr mo dy hr degT m", "YY MM DD hh WSPD WVHT\nyear month day hour m/s m"]
    {
        let log = |height: u32| format!("{head}\n2024 03 01 02 250 {height}");
        let run = logs(&log(9), &log(0)).run(&format!("{FLAGS} --value-column WVHT"));
        assert_eq!((run.story(), run.times), ("a".into(), vec!["2024-03-01T02:00:00".to_string()]));
    }
}

#[test]
fn a_single_file_may_be_named_after_its_station() {
    let folder = with_readings("").with("logs/b_2024.csv", "time,value\n1,9\n2,0");
    assert_eq!(folder.run(FLAGS).story(), "b | ");
    assert_eq!(folder.run(&FLAGS.replace("@logs", "@logs/b_2024.csv")).story(), "b | ");
    with_readings("").with("logs/d.csv", "time,value\n1,9").refuses(FLAGS, &["after its sensor"]);
    with_readings("").with("logs/b.csv", "time,sensor,value\n1,d,9").refuses(FLAGS, &["same names"]);
}
