//! What the page does in a browser is checked by `.ci/report`.

use crate::support::bettinet;
use std::fs;
use tempfile::TempDir;

fn recorded(flags: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    bettinet(folder.path(), &format!("run nine-events --out r {flags}")).expect_status(0);
    folder
}

/// The ticks that have a block of this sort in the page.
fn blocks(page: &str, sort: &str) -> Vec<u32> {
    let marker = format!("id=\"data-{sort}-");
    page.split(&marker).skip(1).map(|rest| rest.split('"').next().unwrap().parse().unwrap()).collect()
}

#[test]
fn a_report_holds_the_ticks_that_were_asked_for() {
    let folder = recorded("--trace --trace-ticks 1-3");
    let outcome = bettinet(folder.path(), "report r --tick 2-4 --out talk/part.html").expect_status(0);
    assert!(outcome.out.contains("part.html") && outcome.err.is_empty(), "{outcome:?}");
    let page = fs::read_to_string(folder.path().join("talk/part.html")).unwrap();
    assert_eq!((blocks(&page, "frame"), blocks(&page, "trace")), (vec![2, 3, 4], vec![2, 3]));
}

#[test]
fn a_wrong_folder_range_or_name_is_refused_with_the_way_out() {
    let folder = recorded("");
    for (arguments, advice) in [
        ("report nowhere", "bettinet run --out"),
        ("export nowhere", "bettinet run --out"),
        ("report r --tick 500", "ends at tick"),
        ("export r --tick 0", "from 1"),
        ("report r --out r/ticks.jsonl", "ends in .html"),
        ("report r --out r/run.json/page.html", "cannot be written"),
    ] {
        let outcome = bettinet(folder.path(), arguments).expect_status(2);
        assert!(outcome.err.contains(advice), "{outcome:?}");
    }
}

#[test]
fn any_file_of_a_record_may_be_cut_off_anywhere() {
    let folder = recorded("--trace");
    for (name, note) in [
        ("ticks.jsonl", "cut off"),
        ("field.bin.gz", "only on and off"),
        ("trace.jsonl.gz", "message chart is incomplete"),
        ("load.jsonl", "radio load"),
    ] {
        let path = folder.path().join("r").join(name);
        let whole = fs::read(&path).unwrap();
        for length in [0, 5, whole.len() / 3, whole.len() * 2 / 3] {
            fs::write(&path, &whole[..length]).unwrap();
            let outcome = bettinet(folder.path(), "report r").expect_status(0);
            assert!(outcome.err.contains(note), "{name} cut at {length}: {outcome:?}");
            bettinet(folder.path(), "export r").expect_status(0);
        }
        fs::write(&path, whole).unwrap();
    }
}

#[test]
fn a_damaged_record_is_named_and_costs_no_earlier_output() {
    let folder = recorded("");
    let record = folder.path().join("r");
    let ticks = fs::read_to_string(record.join("ticks.jsonl")).unwrap();
    for (command, output) in [("report r", "report.html"), ("export r", "export/ticks.csv")] {
        fs::write(record.join("ticks.jsonl"), &ticks).unwrap();
        bettinet(folder.path(), command).expect_status(0);
        let before = fs::read(record.join(output)).unwrap();
        for (damage, place) in [("\"tick\":33,", "where tick 3 should"), ("?", "line 3")] {
            fs::write(record.join("ticks.jsonl"), ticks.replace("\"tick\":3,", damage)).unwrap();
            let outcome = bettinet(folder.path(), command).expect_status(2);
            assert!(outcome.err.contains("ticks.jsonl") && outcome.err.contains(place), "{outcome:?}");
            assert_eq!(fs::read(record.join(output)).unwrap(), before);
            assert!(!record.join(format!("{output}.part")).exists());
        }
    }
}

#[test]
fn replacing_a_run_removes_its_report_and_exports() {
    let folder = recorded("");
    bettinet(folder.path(), "report r").expect_status(0);
    bettinet(folder.path(), "export r").expect_status(0);
    fs::write(folder.path().join("r/export/map.qgz"), "mine").unwrap();
    bettinet(folder.path(), "run nine-events --out r --force").expect_status(0);
    assert!(!folder.path().join("r/report.html").exists());
    assert_eq!(fs::read_dir(folder.path().join("r/export")).unwrap().count(), 1);
}
