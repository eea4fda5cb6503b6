//! Logs, joined files, and readings in several files.

use crate::support::{Folder, assert_survives, mutations, reading, with_readings};

const IN_FOLDER: &str = "--sensors @s.csv --readings @d --threshold 5";

fn folder_of(files: &[(&str, &str)]) -> Folder {
    files.iter().fold(with_readings(""), |folder, (name, text)| folder.with(&format!("d/{name}"), text))
}

#[test]
fn on_and_off_may_be_words() {
    for [off, on] in [["off", "on"], ["FALSE", "True"], ["no", "yes"]] {
        let table = format!(
            "entity,state,time,area\na,{on},1,hall\nb,{off},1,hall\na,unavailable,2,hall\nb,{on},2,hall"
        );
        let run = with_readings(table).run("--sensors @s.csv --readings @r.csv --threshold 0.5");
        assert_eq!(run.story(), "a | a b");
    }
    with_readings("t,a\n1,7\n2,8\n3,off").refuses(&reading(""), &["r.csv:4", "`off`"]);
}

#[test]
fn values_under_a_detection_limit_do_not_lose_to_another_column() {
    with_readings("time,sensor,pm,height\n1,a,<5,100\n1,b,<5,200\n1,c,7,9")
        .refuses(&reading(""), &["`pm`, `height`"]);
}

#[test]
fn a_short_row_of_a_log_is_a_gap() {
    let run = with_readings("1 a 9 3.1\n2 a 3.1\n3 a 9 3.0\n4 a 0 2.9").run(&reading("--value-column 3"));
    assert_eq!(run.story(), "a | a | ");
    run.assert_note(&["short lines left out", ": 2"]);
}

#[test]
fn joined_files_may_repeat_their_titles_headers_and_end_marks() {
    let part = |name: &str, end: &str| {
        format!("Rain at {name}\nTime,Sensor,Value\nh,,mm\n1,{name},9\n2,{name},0\n{end}")
    };
    for end in ["", "END\n", "\x1a", "Total,,9\n", "*** EOF ***\n"] {
        let text = part("a", end) + &part("b", end).replace("Value", "VALUE,");
        assert_eq!(with_readings(text).run(&reading("")).story(), "a b | ", "{end}");
    }
    assert_eq!(with_readings("t,a,b\n1,9,0\nt,b,a\n2,9,0\n3,9,0").run(&reading("")).story(), "a | b | b");
}

#[test]
fn files_may_order_their_columns_differently() {
    let folder = folder_of(&[
        ("1.csv", "t,a,b\n1,9,0"),
        ("2.csv", "B;T;A\n9,5;2;0"),
        ("3.csv", "t,a,b\n"),
        ("readme.txt", "Rain"),
    ]);
    let run = folder.run(IN_FOLDER);
    assert_eq!(run.story(), "a | b");
    run.assert_note(&["passed over: readme.txt"]);
    run.assert_note(&["no rows of data", "3.csv"]);
    assert_eq!(folder.run("--sensors @s.csv --readings @d/2.csv @d/1.csv --threshold 5").story(), "a | b");
}

#[test]
fn a_file_may_be_named_after_its_sensor() {
    for names in [["a.csv", "b.csv"], ["rain_A_2024.csv", "rain_B_2024.csv"]] {
        let folder = folder_of(&[(names[0], "time,rain\n1,9\n2,0"), (names[1], "time,rain\n1,0\n2,9")]);
        assert_eq!(folder.run(IN_FOLDER).story(), "a | b");
    }
    let placed = folder_of(&[("p.csv", "time,x,y,rain\n1,0,0,9"), ("q.csv", "time,x,y,rain\n1,5,0,0")]);
    assert_eq!(placed.run("--readings @d --threshold 5").story(), "p");
    let numbered = folder_of(&[("mote1.csv", "t,v\n1,9"), ("mote2.csv", "t,v\n1,1")]);
    assert_eq!(numbered.run("--hex 2x2 --readings @d --threshold 5").story(), "1");
}

#[test]
fn a_file_may_be_named_after_its_day() {
    for header in ["time,sensor,value\n10:00,", "hour,sensor,value\n10,"] {
        let folder = folder_of(&[
            ("31-01-2024.csv", &format!("{header}a,9")),
            ("01-02-2024.csv", &format!("{header}a,0")),
        ]);
        let run = folder.run(IN_FOLDER);
        assert_eq!(run.times, ["2024-01-31T10:00:00", "2024-02-01T10:00:00"]);
        assert_eq!(run.story(), "a | ");
    }
    let daily = folder_of(&[("20240131.csv", "sensor,value\na,9"), ("20240201.csv", "sensor,value\na,0")]);
    assert_eq!(daily.run(IN_FOLDER).times, ["2024-01-31", "2024-02-01"]);
}

#[test]
fn a_file_for_each_quantity_is_not_averaged() {
    let folder =
        folder_of(&[("pm.csv", "time,sensor,value\n1,a,1"), ("temp.csv", "time,sensor,value\n1,a,20")]);
    folder.refuses(IN_FOLDER, &["temp.csv:2", "pm.csv:2", "--only 'file=pm'"]);
    assert_eq!(folder.run(&format!("{IN_FOLDER} --only file=temp")).story(), "a");
}

#[test]
fn a_fault_is_named_in_its_own_file() {
    folder_of(&[("1.csv", "t,a\n1,9"), ("2.csv", "t,a\n2,9\n3,x")]).refuses(IN_FOLDER, &["2.csv:3", "`x`"]);
    folder_of(&[("1.csv", "t,a\n1,9"), ("2.csv", "p,q\n2,9")])
        .refuses(IN_FOLDER, &["2.csv", "other columns"]);
}

#[test]
fn the_positions_may_lie_among_the_readings_and_be_filtered() {
    let folder = with_readings("t,a,b\n1,9,9").with("s.csv", "id,x,y,state\na,0,0,CA\nb,1,0,OR");
    assert_eq!(folder.run("--sensors @s.csv --readings @ --threshold 5 --only state=OR").story(), "b");
    folder.refuses(&reading("--only county=1"), &["`county`", "no column"]);
}

#[test]
fn a_damaged_list_or_log_never_panics() {
    let list = "id    lat    lon  name    z\na    1.25   2.50  De Bilt 1\nb    1.50   2.75          1\nEND\n";
    assert_survives(mutations(list.as_bytes(), 400), "--sensors @damaged --ticks 1");
    let log = "year,doy,hr,tz,id,x,y,k,value\n2024,3,1,PST,a,0,0,p,on\n2024,3,1,PDT,a,0,0,p,off\n2024,4,2,PST,b,1,0,q,on\n";
    assert_survives(mutations(log.as_bytes(), 400), "--readings @damaged --threshold 0.5");
}
