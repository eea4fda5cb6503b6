//! Every command says the same about a run, and none says "verified" over a shortfall.

use crate::support::{bettinet, read_json};
use tempfile::tempdir;

const SMALL: &str = "--hex 8x8 --field blobs --ticks 12 --engine sim";

#[test]
fn run_and_compare_agree_in_every_format() {
    let folder = tempdir().unwrap();
    for (protocol, faults, status, exit, strict_exit) in [
        ("census", "", "verified", 0, 0),
        ("census", "--loss 0.3 --interval-ms 30", "unverified", 1, 1),
        ("census", "--death-rate 0.05 --deaths-until 4", "degraded", 0, 1),
        ("paper+defer", "", "degraded", 0, 0),
        ("paper+ignore", "", "mismatch", 1, 1),
    ] {
        let run = format!("run {SMALL} {faults} --protocol {}", protocol.replace('+', " --event-regions "));
        let compare = format!("compare {SMALL} {faults} --protocol {protocol}");
        let summary =
            bettinet(folder.path(), &format!("{run} --json --out r --force")).expect_status(exit).json();
        assert_eq!(summary["status"], status, "{run}");
        assert_eq!(read_json(folder.path().join("r/run.json"))["summary"], summary);

        let table = bettinet(folder.path(), &format!("{compare} --json")).expect_status(exit).json();
        for key in ["status", "verified", "mismatches", "recovering", "overruns", "ticks_behind"] {
            assert_eq!(table["rows"][0][key], summary[key], "{key} of {compare}");
        }
        let csv = bettinet(folder.path(), &format!("{compare} --format csv")).out;
        assert!(csv.contains(&format!(",{status},")), "{csv}");

        for command in [run, compare] {
            let text = bettinet(folder.path(), &format!("{command} --strict")).expect_status(strict_exit).out;
            assert_eq!(text.contains("verified"), status == "verified", "{text}");
            assert!(status == "verified" || text.contains(summary["result"].as_str().unwrap()), "{text}");
        }
    }
}

#[test]
fn only_a_run_whose_ticks_all_ended_right_has_settled() {
    let folder = tempdir().unwrap();
    let run = |flags: &str| bettinet(folder.path(), &format!("run {SMALL} --quiet {flags}")).out;
    assert!(run("--interval-ms 5000").contains("settled within"));
    let late = run("--interval-ms 60");
    assert!(late.contains("did not settle within the interval") && !late.contains("settled"), "{late}");
    assert!(!run("--death-rate 0.05").contains("settled"));
}

#[test]
fn the_screen_explains_its_terms() {
    let folder = tempdir().unwrap();
    for command in ["run", "compare"] {
        let text = bettinet(folder.path(), &format!("{command} nine-events")).expect_status(0).out;
        for term in ["floor: the fewest", "slot: ", "round: ", "in its own order, so their counts differ"] {
            assert!(text.contains(term), "{text}");
        }
    }
}

#[test]
fn links_that_cannot_work_are_refused_and_doubtful_ones_are_named() {
    let folder = tempdir().unwrap();
    for command in ["run nine-events", "compare nine-events", "stress"] {
        for links in ["--loss 1", "--loss 1 --no-retry", "--loss 0.95", "--damage 1"] {
            let error = bettinet(folder.path(), &format!("{command} {links}")).expect_status(2).err;
            assert!(error.contains("promised up to a loss of 0.83"), "{error}");
        }
    }
    let run = |loss: f64| bettinet(folder.path(), &format!("run nine-events --engine sim --loss {loss}"));
    assert_eq!(run(0.83).expect_status(0).err, "");
    assert!(run(0.84).expect_status(0).err.contains("runs out of tries on 1 frame in"));
}
