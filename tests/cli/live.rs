//! `--live` without a terminal. `.ci/views` drives it in one.

use crate::support::{bettinet, read_ticks};

#[test]
fn without_a_terminal_the_run_is_plain_and_says_why() {
    let folder = tempfile::tempdir().unwrap();
    let run = bettinet(folder.path(), "run nine-events --live --paused --out seen").expect_status(0);
    assert!(run.err.contains("not a terminal"), "{}", run.err);
    assert!(run.out.contains("merged at sensor 5") && !run.out.contains('\x1b'), "{}", run.out);
    assert_eq!(read_ticks(folder.path().join("seen")).len(), 8);
}

#[test]
fn json_stays_json() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(bettinet(folder.path(), "run nine-events --live --json").expect_status(0).json()["ticks"], 8);
}
