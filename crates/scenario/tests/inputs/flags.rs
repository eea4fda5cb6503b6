use crate::support::{Folder, with_flags};
use bettinet_scenario::Scenario;

fn over(file: &str, flags: &str) -> Scenario {
    with_flags(Scenario::parse(file, "file").unwrap(), flags.split_whitespace()).unwrap()
}

#[test]
fn flags_win_and_leave_the_rest() {
    let file = "seed = 3\nticks = 9\nfield = { readings = 'a.csv', threshold = 1, below = true }";
    let wanted = "seed = 4\nticks = 9\nfield = { readings = 'b.csv', threshold = -2, below = true }";
    assert_eq!(over(file, "--seed 4 --readings b.csv --threshold -2"), over(wanted, ""));
}

#[test]
fn another_source_replaces_its_section() {
    let file = "ticks = 9\nnetwork.hex = '5x5'\nfield = { kind = 'wildfire', fuel = 0.5 }";
    assert_eq!(over(file, "--field noise"), over("ticks = 9\nnetwork.hex = '5x5'\nfield.kind = 'noise'", ""));
    assert_eq!(over(file, "--firms f.csv"), over("field.firms = 'f.csv'", ""));
    assert_eq!(
        over("network = { sensors = 's.csv', id_column = 2 }", "--hex 3x2"),
        over("network.hex = '3x2'", "")
    );
}

#[test]
fn flags_can_complete_a_file_that_names_no_source() {
    let file = "network.sensors = 's.csv'\nfield.max_gap = '2h'";
    assert_eq!(over(file, "--readings r.csv"), over(&format!("{file}\nfield.readings = 'r.csv'"), ""));
}

#[test]
fn a_flag_that_would_do_nothing_is_refused() {
    for (flags, named) in [
        ("--readings r.csv --spacing 1km", "`--spacing`"),
        ("--sensors s.csv --spacing 1km", "keep one"),
        ("--firms f.csv --hex 4x4 --spacing 1km", "keep one"),
        ("--step 1h", "`--step`"),
        ("--flip 0.5", "`--flip`"),
        ("--field noise --threshold 0.5", "`--threshold`"),
        ("--firms f.csv --max-gap 2", "`--max-gap`"),
        ("--frames a.asc --value-column 2", "`--value-column`"),
        ("--hex 4x4 --longest-link 2", "`--longest-link`"),
        ("--x-column a", "`--x-column`"),
        ("--hex 4x4 --sensors s.csv", "keep one"),
        ("--field blobs --readings r.csv", "keep one"),
    ] {
        Folder::new().refuses(flags, &[named]);
    }
}

#[test]
fn sizes_past_the_limits_are_refused() {
    Folder::new().refuses("--hex 100000x100000", &["`--hex`", "10,000,000,000", "4,000,000", "smaller"]);
    Folder::new().refuses("--scatter 4000001", &["`--scatter`"]);
    Folder::new().refuses("--ticks 4000000000", &["`--ticks`", "1000000"]);
    Folder::new().refuses("--ticks 0", &["`--ticks`"]);
}
