//! What cannot work with a stream is refused with a way out. No run here gets as far as connecting.

use super::GRID;
use crate::support::bettinet;
use std::fs;
use tempfile::tempdir;

#[test]
fn each_refusal_names_the_way_out() {
    let folder = tempdir().unwrap();
    let broker = format!("{GRID} --step 1 --mqtt mqtt://127.0.0.1/air");
    for (arguments, advice) in [
        (format!("compare {GRID} --step 1 --readings -"), "DIR/scenario.toml"),
        (format!("compare {broker}"), "DIR/scenario.toml"),
        ("stress --readings -".into(), "DIR/scenario.toml"),
        ("stress --mqtt mqtt://127.0.0.1/air".into(), "DIR/scenario.toml"),
        (format!("run {GRID} --readings -"), "needs `--step`"),
        ("run --threshold 5 --step 1 --readings -".into(), "needs `--sensors"),
        ("run --hex 4x4 --step 1 --readings -".into(), "--threshold"),
        (format!("run {GRID} --step 1h --lateness 5 --readings -"), "add a unit"),
        (format!("run {GRID} --step 1 --readings - --publish ticks"), "`--mqtt`"),
        (format!("run {GRID} --step 1 --readings mqtt://127.0.0.1/air"), "`--mqtt`"),
        ("run mqtt://127.0.0.1/air".into(), "--mqtt URL"),
        ("run --lateness 5s".into(), "`--readings -`"),
        (format!("run {broker} --publish air"), "give another"),
        (format!("run {broker} --publish ticks/#"), "one topic"),
        (format!("run {broker} --publish mqtt://127.0.0.1/ticks"), "one topic"),
        (format!("run {broker} --mqtt-ca ca.pem"), "mqtts://"),
    ] {
        let error = bettinet(folder.path(), &arguments).expect_status(2).err;
        assert!(error.contains(advice), "{arguments}: {error}");
    }
}

#[test]
fn a_misplaced_password_is_never_repeated_or_stored() {
    let folder = tempdir().unwrap();
    let stream = format!("run {GRID} --step 1 --out r");
    let mut commands = Vec::new();
    for url in ["mqtt://me:hunter2@127.0.0.1/air", "mqtts://me:hunter2/x@127.0.0.1/air"] {
        for start in
            ["run", "run lossy", "run --sensors", "run --step", "compare --mqtt", "stress --mqtt", "report"]
        {
            commands.push(format!("{start} {url}"));
        }
        commands.push(format!("{stream} --mqtt={url}"));
    }
    for (number, line) in [
        "mqtt = 'mqtt://me:hunter2@127.0.0.1/air'",
        "mqtt = mqtt://me:hunter2@127.0.0.1/air",
        "readings = 'mqtt://me:hunter2@127.0.0.1/air'",
        "mqtt_password = 'hunter2'",
    ]
    .iter()
    .enumerate()
    {
        fs::write(folder.path().join(format!("{number}.toml")), format!("[field]\n{line}\n")).unwrap();
        commands.push(format!("{stream} {number}.toml"));
    }
    for flag in ["--mqtt-password ", "--mqtt-password=", "--mqtt-password-file "] {
        commands.push(format!("{stream} --mqtt mqtt://me@127.0.0.1/air {flag}hunter2"));
    }
    for arguments in commands {
        let outcome = bettinet(folder.path(), &arguments).expect_status(2);
        assert!(!format!("{outcome:?}").contains("hunter2"), "{arguments}: {outcome:?}");
        assert!(!folder.path().join("r").exists(), "{arguments}");
    }
}
