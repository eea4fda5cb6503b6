//! One table, saved in many ways, gives one result; where it cannot, it is refused.

use crate::support::{Folder, assert_survives_damage, encodings};

const SITES: &str = "id,x,y\n007,0,0\nKöln,1,0\nc,0,1\n";
const LONG: &str = "time,sensor,value\n2024-01-13,007,1.5\n2024-01-13,Köln,0.5\n2024-01-13,c,0\n\
                    2024-01-14,007,0.5\n2024-01-14,Köln,2.5\n2024-01-14,c,NA\n";
const FLAGS: &str = "--sensors @s.csv --readings @r.csv --threshold 1";

fn files(readings: impl AsRef<[u8]>) -> Folder {
    Folder::new().with("s.csv", SITES).with("r.csv", readings)
}

#[track_caller]
fn assert_same(readings: impl AsRef<[u8]>, flags: &str) {
    let shown = String::from_utf8_lossy(readings.as_ref()).into_owned();
    let world =
        files(readings).build(&format!("{FLAGS} {flags}")).unwrap_or_else(|error| panic!("{error}\n{shown}"));
    let run = crate::support::Run::of(world);
    assert_eq!(
        (run.story().as_str(), run.times.join(" ").as_str()),
        ("007 | Köln", "2024-01-13 2024-01-14"),
        "{shown}"
    );
}

#[test]
fn any_encoding() {
    for bytes in encodings(LONG) {
        assert_same(bytes, "");
    }
}

#[test]
fn an_accent_may_be_stored_apart_from_its_letter() {
    assert_same(LONG.replace('ö', "o\u{308}"), "");
}

#[test]
fn any_separator_and_decimal_mark() {
    assert_same(LONG.replace(',', ", "), "");
    for separator in [";", "\t", "|", "   ", " ; ", "\t\t"] {
        assert_same(LONG.replace(',', separator), "");
        assert_same(LONG.replace(',', separator).replace('.', ","), "");
    }
    assert_same(
        format!("\"{}\"", LONG.trim().replace(',', "\", \"").replace('\n', "\"\n\"").replace('.', ",")),
        "",
    );
}

#[test]
fn titles_blank_rows_units_and_totals_are_skipped() {
    let (header, rows) = LONG.split_once('\n').unwrap();
    for text in [
        format!("Smoke, by day\nYear,2024\n\n{LONG}"),
        format!("Smoke,,\n,,\n{LONG},,\nTotal,,5\nSource: the county,,\n"),
        format!("sep=,\n# made in 2024, by us, 3 sites\n{LONG}# end\n"),
        format!("{header}\nUTC,,µg/m³\n{rows}"),
        format!("# {LONG}"),
        format!("{LONG}{LONG}"),
        LONG.replace('\n', ",,\n\n"),
        rows.into(),
    ] {
        assert_same(text, "");
    }
    files(format!("Smoke\n{LONG}")).run(FLAGS).assert_note(&["skipped", ": 1"]);
}

#[test]
fn letter_case_leading_zeros_and_row_order_do_not_matter() {
    assert_same(LONG.to_uppercase(), "");
    for id in ["7", "7.0", "=\"007\"", "'007"] {
        assert_same(LONG.replace("007", id), "");
    }
    let mut lines: Vec<_> = LONG.lines().collect();
    lines[1..].reverse();
    assert_same(lines.join("\n"), "");
}

#[test]
fn any_date_and_mark_of_a_missing_value() {
    for date in ["DD.01.2024", "1/DD/2024", "DD/01/24", "202401DD", "DD-Jan-2024", "2024/1/DD 00:00"] {
        assert_same(
            LONG.replace("2024-01-13", &date.replace("DD", "13"))
                .replace("2024-01-14", &date.replace("DD", "14")),
            "",
        );
    }
    for mark in ["", "n/a", "NaN", "null", "-", "#N/A"] {
        assert_same(LONG.replace("NA", mark), "");
    }
    assert_same(LONG.replace("NA", "9999.0"), "--missing 9999");
    assert_same(LONG.replace("NA", "M"), "--missing M");
    files(LONG.replace("NA", "-9999")).refuses(FLAGS, &["--missing -9999"]);
}

#[test]
fn any_shape() {
    assert_same("date,c,Köln,7\n2024-01-13,0,0.5,1.5\n2024-01-14,,2.5,0.5", "");
    assert_same("date,7,Köln,\n2024-01-13,1.5,0.5,1\n2024-01-14,0.5,2.5,2", "");
    assert_same("c,date,7,Köln\n,2024-01-13,1.5,0.5\n,2024-01-14,0.5,2.5", "");
    assert_same(",7,Köln\n2024-01-13,1.5,0.5\n2024-01-14,0.5,2.5", "");
    assert_same("station,2024-01-13,2024-01-14\n7,1.5,0.5\nKöln,0.5,2.5", "");
    assert_same("year,month,day,7,Köln\n2024,1,13,1.5,0.5\n2024,1,14,0.5,2.5", "");
    assert_same("date,7,Köln\n1,2024-01-13,1.5,0.5\n2,2024-01-14,0.5,2.5", "");
    assert_same(LONG.replace("time,sensor,value", "a,b,d"), "--time-column a --id-column b --value-column 3");
}

#[test]
fn a_date_and_a_time_of_day_are_joined() {
    for (title, first, second) in [("time", "01:00", "13:00"), ("hour", "1", "13"), ("time", "100", "1300")] {
        let run = files(format!("date,{title},c\n2024-01-13,{first},2\n2024-01-13,{second},0")).run(FLAGS);
        assert_eq!(run.times, ["2024-01-13T01:00:00", "2024-01-13T13:00:00"]);
    }
}

#[test]
fn what_is_ambiguous_stops_with_the_flag_that_settles_it() {
    let dates = files("time,c\n01/02/2024,2\n02/01/2024,0");
    dates.refuses(FLAGS, &["r.csv:2", "2024-02-01", "2024-01-02", "--date-order"]);
    assert_eq!(dates.run(&format!("{FLAGS} --date-order dmy")).story(), " | c");
    assert_eq!(dates.run(&format!("{FLAGS} --date-order mdy")).story(), "c | ");

    let thousands = files("time;c\n1;1,200");
    thousands.refuses(FLAGS, &["r.csv:2", "1.2 or 1200", "--decimal"]);
    for (mark, story) in [("point", "c"), ("comma", "")] {
        assert_eq!(thousands.run(&format!("{FLAGS}0 --decimal {mark}")).story(), story);
    }

    let values = files("time,sensor,rain,wind\n1,c,0,7");
    values.refuses(FLAGS, &["`rain`, `wind`", "--value-column"]);
    values.refuses(&format!("{FLAGS} --value-column wnid"), &["did you mean `wind`"]);
    assert_eq!(values.run(&format!("{FLAGS} --value-column WIND")).story(), "c");
    files("start,end,c\n2024-01-01,2024-01-02,5").refuses(FLAGS, &["`start`, `end`", "--time-column"]);
}

#[test]
fn a_faulty_cell_is_refused_with_its_line() {
    for (sound, faulty, words) in [
        ("1.5", "<1.5", ["r.csv:2", "--missing"]),
        ("2.5", "2,5", ["r.csv:6", "4 cells"]),
        ("2024-01-14,007", "#VALUE!,007", ["r.csv:5", "not a time"]),
        ("2.5", "inf", ["r.csv:6", "not a number"]),
        ("14,Köln", "14,\"Köln", ["r.csv:6", "quote"]),
        ("01-14,c", "02-30,c", ["r.csv:7", "calendar"]),
        ("2024-01-13,007", "soon,007", ["r.csv:2", "not a time"]),
        ("2024-01-14,007", "\n\n,007", ["r.csv:7", "missing time"]),
    ] {
        files(LONG.replace(sound, faulty)).refuses(FLAGS, &words);
    }
}

#[test]
fn a_damaged_table_never_panics() {
    let table = "id;lat;lon;date;value\né;1°2'N;3,5;13.01.2024 1:00+01;1\nb;2;4;2024-01-14;2,5\n";
    assert_survives_damage(table.as_bytes(), "--readings @damaged --threshold 1");
}
