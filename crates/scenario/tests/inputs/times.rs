//! Times in parts, with zones, and as counts.

use crate::support::{reading, with_readings};

#[track_caller]
fn times(table: &str, flags: &str) -> Vec<String> {
    with_readings(table).run(&reading(flags)).times
}

#[test]
fn the_parts_of_a_time_may_have_a_column_each() {
    for table in [
        "Year,Month,Day,Hr,Min,a\n2024,8,1,10,30,9",
        "#YY MM DD hh mm a\n24 08 01 10 30 9",
        "year,doy,hhmm,a\n2024,214,1030,9",
        "yr,jday,time,a\n2024,214,10:30,9",
        "date,hour,minute,a\n2024-08-01,10,30,9",
        "date,hour,a\n2024-08-01,10.5,9",
        "year,month,day,hour,minute,a\n2024.0,8.0,1.0,10.0,30.0,9",
    ] {
        assert_eq!(times(table, ""), ["2024-08-01T10:30:00"], "{table}");
    }
    assert_eq!(times("year,month,a\n2024,8,9", ""), ["2024-08-01"]);
    assert_eq!(times("d,t,a\n45505,0.4375,9", "--time-column d+t"), ["2024-08-01T10:30:00"]);
}

#[test]
fn a_missing_part_is_not_filled_by_the_next() {
    with_readings("year,month,day,hour,a\n2024,8,1,9,1\n2024,,1,10,9")
        .refuses(&reading(""), &["r.csv:3", "`month`"]);
}

#[test]
fn times_of_day_are_never_folded_onto_one_day() {
    let serial = "date,time,a\n45505,11:00,9\n45506,10:00,0";
    assert_eq!(times(serial, ""), ["2024-08-01T11:00:00", "2024-08-02T10:00:00"]);
    with_readings("day,time,a\n1,11:00,9\n2,10:00,0").refuses(&reading(""), &["`day`", "not a date"]);
    with_readings("time,a\n23:00,9\n23:30,0\n00:00,0").refuses(&reading(""), &["r.csv:4", "next day"]);
}

#[test]
fn a_minimum_is_not_a_minute() {
    let table = "date,hour,min,max,sensor\n2024-08-01,10,30,40,a";
    assert_eq!(times(table, "--value-column max"), ["2024-08-01T10:00:00"]);
}

#[test]
fn a_column_of_zones_is_used_where_they_differ() {
    for [summer, winter] in [["PDT", "PST"], ["-7", "-8"], ["-07:00", "-0800"]] {
        let table = format!("time,tz,a\n2024-11-03 01:00,{summer},9\n2024-11-03 01:00,{winter},0");
        assert_eq!(times(&table, ""), ["2024-11-03T08:00:00Z", "2024-11-03T09:00:00Z"]);
    }
    assert_eq!(times("time,tz,a\n2024-11-03 01:00,PST,9", ""), ["2024-11-03T01:00:00"]);
}

#[test]
fn an_unknown_zone_does_no_harm_alone_and_is_named_among_others() {
    assert_eq!(times("time,a\n2024-08-01 10:00 IST,9", ""), ["2024-08-01T10:00:00"]);
    let british = "time,a\n2024-10-27 01:00 BST,9\n2024-10-27 01:00 GMT,0";
    assert_eq!(times(british, ""), ["2024-10-27T00:00:00Z", "2024-10-27T01:00:00Z"]);
    with_readings(british.replace("BST", "IST")).refuses(&reading(""), &["r.csv:2", "IST", "offset"]);
}

#[test]
fn counts_become_dates_for_a_step_with_a_unit() {
    for count in ["1722506407", "1722506407250", "1722506407250000000"] {
        assert_eq!(times(&format!("time,a\n{count},9"), "--step 1h"), ["2024-08-01T10:00:00Z"]);
    }
    assert_eq!(times("date,a\n45505.41666667,9", "--step 1h"), ["2024-08-01T10:00:00"]);
    assert_eq!(times("time,a\n1722506407,9", "--step 3600"), ["1722506400"]);
    with_readings("time,a\n36000,9\n39600,0").refuses(&reading("--step 1h"), &["unknown unit"]);
}

#[test]
fn a_time_that_cannot_be_read_is_named() {
    let table = "time,sensor,value\n2024-08-01 10:00 (local time),a,9\n2024-08-01 11:00 (local time),b,0";
    with_readings(table).refuses(&reading(""), &["r.csv:2", "(local time)` in `time`"]);
    with_readings("time,sensor,value\nday 1,a,9 mm").refuses(&reading(""), &["r.csv:2", "`9 mm`"]);
    let days: String = (20..32).map(|day| format!("202404{day},9\n")).collect();
    with_readings(format!("date,a\n{days}")).refuses(&reading(""), &["r.csv:13", "`20240431`"]);
}

fn on_days(days: &str) -> String {
    days.split(' ').fold("time,a".into(), |table, day| format!("{table}\n{day},9"))
}

#[test]
fn a_short_year_that_could_stand_first_stops_the_run() {
    let monthly = (10..25).map(|year| format!("{year}/01/01 {year}/07/01")).collect::<Vec<_>>().join(" ");
    for days in [
        "24/03/30 24/03/31 24/04/01",
        "24.03.30 24.03.31",
        "24-03-30",
        "24-Mar-30 24-Mar-31",
        "24/03/30",
        &monthly,
    ] {
        with_readings(on_days(days)).refuses(&reading(""), &["r.csv:2", "--date-order", "`ymd`"]);
        assert!(times(&on_days(days), "--date-order ymd").last().unwrap().starts_with("2024-0"), "{days}");
    }
}

#[test]
fn days_that_would_leap_by_years_show_that_the_year_is_last() {
    for days in [
        "30/03/24 31/03/24 01/04/24",
        "30.03.24 31.03.24 01.04.24",
        "3/30/24 3/31/24 4/1/24",
        "30.3.24 31.3.24 1.4.24",
        "30-Mar-24 31-Mar-24 01-Apr-24",
        "30Mar24 31Mar24 1Apr24",
    ] {
        assert_eq!(times(&on_days(days), ""), ["2024-03-30", "2024-03-31", "2024-04-01"]);
    }
}

#[test]
fn beside_a_months_name_a_short_year_is_last_unless_the_dates_speak_against_it() {
    assert_eq!(times(&on_days("08-NOV-18"), ""), ["2018-11-08"]);
}

#[test]
fn packed_dates_with_a_short_year_are_no_unix_times() {
    let table = on_days("2403301200 2403301300");
    with_readings(&table).refuses(&reading("--step 1h"), &["bare numbers"]);
    with_readings(&table).run(&reading("")).assert_note(&["--date-order ymd"]);
    assert_eq!(times(&table, "--step 1h --date-order ymd"), ["2024-03-30T12:00:00", "2024-03-30T13:00:00"]);
}

#[test]
fn a_lone_time_far_from_the_others_is_named() {
    let notes = |more: &str| {
        with_readings(on_days(&format!("2024-03-13 2024-03-14 2024-03-15 {more}")))
            .run(&reading(""))
            .notes
            .concat()
    };
    assert!(notes("2073-01-01").contains("check their clocks: 2073-01-01 ("));
    let both = notes("1970-01-01 2073-01-01");
    assert!(both.contains("1970-01-01") && both.contains("r.csv:6"), "{both}");
    assert!(!notes("2024-03-29").contains("clocks"));
}
