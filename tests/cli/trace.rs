use crate::support::{Outcome, bettinet, command, read_ticks};
use serde_json::{Value, json};
use std::{fs, process::Stdio};
use tempfile::TempDir;

/// A run that was recorded with a trace.
pub struct Traced(pub TempDir);

impl Traced {
    pub fn new(run: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        bettinet(folder.path(), &format!("run {run} --engine sim --trace --out .")).expect_status(0);
        Self(folder)
    }

    pub fn ask(&self, question: &str) -> Outcome {
        bettinet(self.0.path(), &format!("trace . {question}"))
    }

    pub fn entries(&self, question: &str) -> Vec<Value> {
        let lines = self.ask(&format!("{question} --format jsonl")).expect_status(0).out;
        lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

#[track_caller]
pub fn expect(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "no `{phrase}` in\n{text}");
    }
}

#[test]
fn every_counted_message_is_sent_and_received_in_the_trace() {
    for protocol in ["census", "paper"] {
        let run = Traced::new(&format!("nine-events --protocol {protocol}"));
        let entries = run.entries("");
        for tick in read_ticks(run.0.path()) {
            let of = |action: &'static str| {
                entries
                    .iter()
                    .filter(move |it| it["action"] == action)
                    .filter(|it| it["tick"] == tick["tick"])
            };
            let sent: usize = of("send").map(|send| send["peers"].as_array().map_or(0, Vec::len)).sum();
            assert_eq!(tick["messages"]["total"], sent);
            assert_eq!(tick["messages"]["total"], of("receive").count());
            assert_eq!(of("event").count(), tick["events"].as_array().unwrap().len());
        }
    }
}

#[test]
fn filters_keep_exactly_what_they_name() {
    let run = Traced::new("nine-events --protocol paper");
    let all = run.entries("");
    let check = |question, keeps: &dyn Fn(&Value) -> bool| {
        let expected: Vec<_> = all.iter().filter(|entry| keeps(entry)).cloned().collect();
        assert!(!expected.is_empty() && run.entries(question) == expected, "{question}");
    };
    check("--sensor 5 --tick 2", &|it| it["name"] == "5" && it["tick"] == 2);
    check("--sensor 5,6 --sensor 7", &|it| (5..=7).any(|id| it["sensor"] == id));
    check("--tick 0-1", &|it| it["tick"].as_u64() <= Some(1));
    check("--kind ring --action send", &|it| {
        it["action"] == "send" && it["kind"].as_str().unwrap().starts_with("ring-")
    });
    check("--kind hole-appearance", &|it| it["kind"] == "hole appearance");
    // The merge is the only event of its tick.
    check("--event merge", &|it| it["tick"] == 2);
    check("--event 5:5", &|it| it["tick"] == 2);
    assert_eq!(run.entries("--limit 3"), all[..3]);
}

#[test]
fn an_event_does_not_own_the_messages_of_another() {
    let run = Traced::new("nine-events --protocol paper");
    let entries = run.entries("--event region-disappearance:2 --action send --kind ring-query");
    assert!(!entries.is_empty() && entries.iter().all(|entry| entry["sensor"] == 2));
    assert!(
        run.entries("--tick 8 --action send --kind ring-query").iter().any(|entry| entry["sensor"] == 12)
    );
}

#[test]
fn the_timeline_reads_as_sentences() {
    let text = Traced::new("nine-events").ask("--sensor 5 --tick 2").expect_status(0).out;
    expect(
        &text,
        &[
            "tick 2: ok, 1 region, 0 holes",
            "turns on",
            "sends announce #5:2 to 0, 1, 6, 10, 11  [3 B] on=true",
        ],
    );
    expect(&text, &["EVENT merge (regions -1, holes +0)", "holds region 1@1 (5, 4, 0)"]);
}

#[test]
fn faults_and_verdicts_show() {
    let run = Traced::new("dying-sensors --ticks 30 --trace-ticks 18-30");
    let text = run.ask("--action fault").expect_status(0).out;
    expect(
        &text,
        &["FAULT dies", "FAULT reboots", "FAULT loss of #", "FAULT outage", "gives up on neighbour 210"],
    );
    expect(&text, &["tick 30: recovering"]);
    assert_eq!(run.entries("--tick 30 --limit 1")[0]["verdict"], "recovering");
    expect(&run.ask("--sensor 189 --tick 30 --format mermaid").out, &["s189--xs190: outage"]);
}

#[test]
fn a_clock_keeps_its_offset_through_a_reboot() {
    let folder = tempfile::tempdir().unwrap();
    let scenario = folder.path().join("apart.toml");
    // The outage keeps the two sensors from setting each other's clocks.
    let text = "[field]\ndrawn = ['##', '..', '##', '..', '##', '..', '##', '..', '##', '..', '..', '..', '..']
[clocks]\ninterval_ms = 10000\noffset_ms = 200
[faults]\noutages = [{ from = 0, to = 10, sensors = [0] }]\ndeaths = [{ sensor = SENSOR, tick = 3, reboot = 6 }]";
    let mut phases = Vec::new();
    for sensor in [0, 1] {
        fs::write(&scenario, text.replace("SENSOR", &sensor.to_string())).unwrap();
        let run = Traced::new(scenario.to_str().unwrap());
        let phase = |tick: u32| {
            run.entries(&format!("--sensor {sensor} --tick {tick} --action sample"))[0]["ms"]
                .as_u64()
                .unwrap()
                % 10_000
        };
        assert_eq!(phase(9), phase(1));
        phases.push(phase(1));
    }
    assert_ne!(phases[0], phases[1]);
}

#[test]
fn names_from_files_stay_text_in_a_diagram() {
    let folder = tempfile::tempdir().unwrap();
    let sites = folder.path().join("sites.csv");
    fs::write(&sites, "id,x,y\nend;<b>,0,0\n\"a,b\",1,0\nc,0,1\n").unwrap();
    let run = Traced::new(&format!("--sensors {} --field noise --flip 0.5 --ticks 3", sites.display()));
    let diagram = run.ask("--sensor a,b --format mermaid").expect_status(0).out;
    expect(
        &diagram,
        &[
            "sequenceDiagram\n",
            "participant s1 as end#59;#60;b#62;#35;1\n",
            "s1->>s2: hello",
            "s2->>s1: hello",
        ],
    );
    assert!(!diagram.contains("s0->>s1"));
}

#[test]
fn a_sensor_is_shown_with_its_id_and_found_by_either() {
    let folder = tempfile::tempdir().unwrap();
    let sites = folder.path().join("sites.csv");
    fs::write(&sites, "id,x,y\n0,0,0\nb,1,0\nc,0,1\n").unwrap();
    let run = Traced::new(&format!("--sensors {} --field noise --ticks 2", sites.display()));
    expect(&run.ask("--tick 0").out, &["sends hello #2:1 to c#0, 0#1"]);
    for (spelling, id) in [("b", 2), ("2", 2), ("b#2", 2), ("0", 1), ("#0", 0)] {
        assert_eq!(run.entries(&format!("--sensor {spelling}"))[0]["sensor"], id, "{spelling}");
    }
    run.ask("--sensor c#1").expect_status(2);
}

#[test]
fn events_are_summed_up_before_their_entries() {
    let run = Traced::new("nine-events --protocol paper");
    let messages = &read_ticks(run.0.path())[1]["messages"]["total"];
    let text = run.ask("--event merge").expect_status(0).out;
    let summary =
        format!("1 event:\n  tick 2: merge at 5 (regions -1, holes +0)\n    {messages} messages to ");
    assert!(text.starts_with(&summary), "{text}");
}

#[test]
fn a_perfetto_flow_joins_each_receive_to_its_send() {
    let run = Traced::new("nine-events");
    let export = run.ask("--format perfetto").expect_status(0).json();
    let phase = |phase| export["traceEvents"].as_array().unwrap().iter().filter(move |it| it["ph"] == phase);
    assert_eq!(phase("f").count(), run.entries("--action receive").len());
    assert!(
        phase("s")
            .zip(phase("f"))
            .all(|(from, to)| from["id"] == to["id"] && from["ts"].as_u64() < to["ts"].as_u64())
    );
}

#[test]
fn a_limited_trace_holds_only_what_was_asked_for_and_says_so() {
    let run = Traced::new("nine-events --trace-sensors 5 --trace-ticks 2-3 --trace-kinds announce");
    let entries = run.entries("");
    assert!(entries.iter().all(|it| it["sensor"] == 5 && [json!(2), json!(3)].contains(&it["tick"])));
    assert!(entries.iter().filter(|it| it["message"].is_string()).all(|it| it["kind"] == "announce"));
    let diagram = run.ask("--format mermaid");
    expect(&diagram.out, &["s5->>s6: announce"]);
    expect(&diagram.err, &["only these sensors were traced: 5", "only ticks 2 to 3", "traced: announce"]);
    let misspelt = bettinet(run.0.path(), "run nine-events --trace-kinds ecko --out other");
    expect(&misspelt.err, &["no `ecko` was sent", "echo"]);
}

#[test]
fn a_capped_or_broken_trace_is_read_as_far_as_it_goes() {
    let capped =
        Traced::new("--hex 12x12 --field noise --ticks 20 --trace-cap-mb 0.03").ask("").expect_status(0);
    expect(&capped.err, &["the size cap cut the trace off in tick"]);
    assert!(capped.out.contains("tick 1:") && !capped.out.contains("tick 20:"));

    let run = Traced::new("nine-events");
    let file = run.0.path().join("trace.jsonl.gz");
    let whole = run.entries("");
    let bytes = fs::read(&file).unwrap();
    fs::write(&file, &bytes[..bytes.len() / 2]).unwrap();
    let rest = run.entries("");
    assert!(!rest.is_empty() && rest.len() < whole.len() && whole.starts_with(&rest));
    expect(&run.ask("").err, &["breaks off in tick"]);
    expect(&run.ask("--why --sensor 5 --tick 8").expect_status(2).err, &["an earlier `--tick`"]);
    let last_whole = rest.last().unwrap()["tick"].as_u64().unwrap() - 1;
    expect(&run.ask("--why --sensor 5").expect_status(0).out, &[&format!("After tick {last_whole},")]);
    fs::write(&file, "this is not a trace at all").unwrap();
    expect(&run.ask("").expect_status(2).err, &["trace.jsonl.gz", "damaged"]);
    fs::remove_file(&file).unwrap();
    expect(&run.ask("").expect_status(2).err, &["record the run with `--trace`"]);
}

#[test]
fn a_question_without_an_answer_gets_advice() {
    let run = Traced::new("nine-events");
    for (question, status, advice) in [
        ("--sensor 99", 2, "from `0` to `14`"),
        ("--tick 9", 2, "from 0 (Init) to 8"),
        ("--event fusion", 2, "self-merge"),
        ("--why --sensor 1,2", 2, "one `--sensor`"),
        ("--kind ecko", 0, "announce, echo"),
        ("--event merge:0", 0, "no such event"),
    ] {
        expect(&run.ask(question).expect_status(status).err, &[advice]);
    }
}

#[test]
fn a_closed_pipe_is_a_quiet_exit() {
    let run = Traced::new("nine-events --protocol paper");
    for format in ["text", "jsonl", "perfetto"] {
        let mut trace = command(run.0.path(), &format!("trace . --format {format}"));
        let mut child = trace.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}

#[test]
fn the_log_follows_one_sensor() {
    let run = Traced::new("nine-events");
    let mut logged = command(run.0.path(), "run nine-events --engine sim");
    let log =
        String::from_utf8(logged.env("RUST_LOG", "[sensor{id=5}]=debug").output().unwrap().stderr).unwrap();
    assert!(log.lines().all(|line| line.contains("sensor{id=5 tick=")), "{log}");
    assert_eq!(log.lines().count(), run.entries("--sensor 5").len());
}
