//! A run whose input has not ended.

use super::{GRID, json_line, pipe};
use crate::support::{bettinet, command, read_json, read_ticks};
use serde_json::{Value, json};
use std::{
    io::{BufRead, BufReader, Write},
    path::Path,
    process::{Child, ChildStdin, Stdio},
    sync::mpsc::{self, Receiver},
    time::Duration,
};
use tempfile::tempdir;

/// Only so that a fault fails the test instead of hanging it.
const TIMEOUT: Duration = Duration::from_secs(60);

pub struct Running {
    pub child: Child,
    input: ChildStdin,
    lines: Receiver<String>,
}

impl Running {
    /// Its output is closed after `most_lines`.
    pub fn start(folder: &Path, flags: &str, most_lines: usize) -> Self {
        let mut run = command(folder, &format!("run {GRID} --readings - --step 1 --jsonl --out r {flags}"));
        let mut child =
            run.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            output.lines().take(most_lines).for_each(|line| _ = sender.send(line.unwrap()))
        });
        Self { input: child.stdin.take().unwrap(), child, lines }
    }

    pub fn send(&mut self, text: &str) {
        self.input.write_all(text.as_bytes()).unwrap();
    }

    pub fn next_turned_on(&self) -> Value {
        let line = self.lines.recv_timeout(TIMEOUT).unwrap();
        serde_json::from_str::<Value>(&line).unwrap()["turned_on"].take()
    }

    /// With the input still open.
    pub fn exit_status(mut self) -> Option<i32> {
        let (sender, status) = mpsc::channel();
        std::thread::spawn(move || sender.send(self.child.wait().unwrap().code()));
        status.recv_timeout(TIMEOUT).unwrap()
    }
}

#[test]
fn each_tick_is_handed_on_as_it_ends_and_the_last_one_ends_the_run() {
    let rows = ["time,sensor,value\n1,0,9\n2,1,9\n".to_string(), "3,2,9\n".into()];
    for [start, next] in [rows, [json_line(1, 0, 9) + &json_line(2, 1, 9), json_line(3, 2, 9)]] {
        let folder = tempdir().unwrap();
        let mut run = Running::start(folder.path(), "--ticks 2", usize::MAX);
        run.send(&start);
        assert_eq!(run.next_turned_on(), json!([0]));
        assert_eq!(read_ticks(folder.path().join("r")).len(), 1);
        run.send(&next);
        assert_eq!(run.next_turned_on(), json!([1]));
        assert_eq!(run.exit_status(), Some(0));
    }
}

#[test]
fn a_closed_output_ends_the_run_and_completes_the_record() {
    let folder = tempdir().unwrap();
    let mut run = Running::start(folder.path(), "", 0);
    assert_eq!(run.lines.recv_timeout(TIMEOUT), Err(mpsc::RecvTimeoutError::Disconnected));
    // A process that another test is starting may hold the pipe for a moment, so one tick may not be enough.
    for time in 0..1_000_000 {
        if run.input.write_all(json_line(time, 0, 9).as_bytes()).is_err() {
            break;
        }
    }
    assert_eq!(run.exit_status(), Some(0));
    let summary = &read_json(folder.path().join("r/run.json"))["summary"];
    assert_eq!(summary["ticks"], read_ticks(folder.path().join("r")).len());
    assert!(summary["stopped"].is_string());
}

#[cfg(unix)]
#[test]
fn a_signal_while_waiting_leaves_a_record_that_runs_again() {
    for (signal, status) in [("INT", Some(130)), ("KILL", None)] {
        let folder = tempdir().unwrap();
        let mut run = Running::start(folder.path(), "", usize::MAX);
        run.send(&(1..=3).map(|time| json_line(time, time, 9)).collect::<String>());
        assert_eq!([run.next_turned_on(), run.next_turned_on()], [json!([1]), json!([2])]);
        crate::support::send_signal(signal, &run.child);
        assert_eq!(run.exit_status(), status);

        bettinet(folder.path(), "run r/scenario.toml --out again").expect_status(0);
        assert_eq!(read_ticks(folder.path().join("again")), read_ticks(folder.path().join("r")));
        if status.is_some() {
            let summary = &read_json(folder.path().join("r/run.json"))["summary"];
            assert_eq!((&summary["stopped"], &summary["stream"]["used"]), (&json!("interrupted"), &json!(2)));
        }
    }
}

#[test]
fn no_second_run_writes_into_the_folder_of_one_that_is_running() {
    let folder = tempdir().unwrap();
    let mut run = Running::start(folder.path(), "--ticks 2", usize::MAX);
    run.send(&(json_line(1, 0, 9) + &json_line(2, 1, 9)));
    assert_eq!(run.next_turned_on(), json!([0]));
    let refusal = bettinet(folder.path(), "run nine-events --out r --force").expect_status(2).err;
    assert!(refusal.contains("another run is writing it"), "{refusal}");
    run.send(&json_line(3, 2, 9));
    assert_eq!(run.exit_status(), Some(0));
    assert_eq!(read_ticks(folder.path().join("r")).len(), 2);
    bettinet(folder.path(), "run nine-events --out r --force").expect_status(0);
}

#[test]
fn strict_fails_a_stream_with_a_tick_that_is_not_ok() {
    let folder = tempdir().unwrap();
    let dying = "[[faults.deaths]]\ntick = 2\nsensor = 5\n";
    std::fs::write(folder.path().join("dying.toml"), dying).unwrap();
    let input: String = (0..8 * 16).map(|count| json_line(count / 16, count % 16, 9)).collect();
    let run = |flags| pipe(folder.path(), &format!("{GRID} --step 1 --json {flags}"), &input);
    run("--strict").expect_status(0);
    assert_eq!(run("dying.toml").expect_status(0).json()["status"], "degraded");
    run("dying.toml --strict").expect_status(1);
}
