//! Nothing of the user's is lost, and nothing in their files steers the terminal.

use crate::support::{bettinet, command, read_json, read_ticks};
use std::fs;
use tempfile::tempdir;

#[cfg(unix)]
mod signals {
    use super::*;
    use crate::support::send_signal;
    use std::{
        io::{BufRead, BufReader, Lines, Read, Write},
        process::{Child, ChildStdout, Command, Stdio},
    };

    const ENDLESS: &str = "run --field noise --hex 5x5 --ticks 1000000 --engine sim --trace --out r";

    /// Returns once a few ticks have been printed.
    fn start(mut command: Command) -> (Child, Lines<BufReader<ChildStdout>>) {
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        lines.nth(5).unwrap().unwrap();
        (child, lines)
    }

    #[test]
    fn each_signal_exits_130_and_completes_the_record() {
        for signal in [
            "INT",
            "TERM",
            #[cfg(target_os = "linux")]
            "HUP",
        ] {
            let folder = tempdir().unwrap();
            let (mut child, lines) = start(command(folder.path(), ENDLESS));
            send_signal(signal, &child);
            let rest: Vec<String> = lines.map(Result::unwrap).collect();
            assert!(rest.iter().any(|line| line.contains("stopped early")), "{signal}");
            assert_eq!(child.wait().unwrap().code(), Some(130));

            let record = folder.path().join("r");
            let summary = &read_json(record.join("run.json"))["summary"];
            assert_eq!(summary["ticks"], read_ticks(&record).len());
            assert_eq!(summary["stopped"], "interrupted");
            assert!(record.join("load.jsonl").exists());
        }
    }

    #[test]
    fn a_signal_ends_a_run_whose_reader_has_stalled() {
        for output in ["--jsonl", ""] {
            let folder = tempdir().unwrap();
            let record = folder.path().join("r");
            let (mut pipe, writer) = std::io::pipe().unwrap();
            let mut run = command(folder.path(), &format!("{ENDLESS} {output}"));
            let run = run.stdin(Stdio::null()).stdout(writer.try_clone().unwrap());
            let mut child = run.stderr(writer.try_clone().unwrap()).spawn().unwrap();
            pipe.read_exact(&mut [0; 1000]).unwrap();
            // It fills the pipe in place of the many ticks that would.
            std::thread::spawn(move || _ = (&writer).write_all(&vec![b'\n'; 1 << 22]));
            pipe.read_exact(&mut vec![0; 1 << 20]).unwrap();
            send_signal("TERM", &child);
            assert_eq!(child.wait().unwrap().code(), Some(130));

            let summary = &read_json(record.join("run.json"))["summary"];
            assert_eq!(summary["ticks"], read_ticks(&record).len());
            assert_eq!(summary["stopped"], "interrupted");
        }
    }

    #[test]
    fn under_nohup_a_hangup_is_ignored() {
        let folder = tempdir().unwrap();
        let mut nohup = Command::new("nohup");
        nohup.current_dir(folder.path()).arg(env!("CARGO_BIN_EXE_bettinet"));
        // More lines than a pipe holds, so that the run is still going when the signal comes.
        nohup.args("run --field noise --hex 3x3 --ticks 3000 --engine sim".split(' '));
        let (mut child, lines) = start(nohup);
        send_signal("HUP", &child);
        assert!(lines.count() > 2990);
        assert_eq!(child.wait().unwrap().code(), Some(0));
    }

    #[test]
    fn a_killed_run_can_be_replayed_and_asked_why() {
        let folder = tempdir().unwrap();
        let (mut child, _lines) = start(command(folder.path(), ENDLESS));
        child.kill().unwrap();
        child.wait().unwrap();

        let last = read_ticks(folder.path().join("r")).len();
        let why = bettinet(folder.path(), "trace r --why --sensor 12").expect_status(0).out;
        assert!(why.starts_with(&format!("After tick {last}, sensor 12 holds")), "{why}");
        bettinet(folder.path(), "run r/scenario.toml --ticks 3").expect_status(0);
    }
}

#[test]
fn a_run_never_replaces_its_own_input_or_a_file_that_is_no_part_of_a_run() {
    let folder = tempdir().unwrap();
    let mine = "# My notes\nticks = 2\n[network]\nhex = '3x3'\n";
    let scenario = folder.path().join("u/scenario.toml");
    fs::create_dir(folder.path().join("u")).unwrap();
    fs::write(&scenario, mine).unwrap();
    for run in ["u/scenario.toml --out u", "u/scenario.toml --out ./u --force", "nine-events --out u --force"]
    {
        let error = bettinet(folder.path(), &format!("run {run}")).expect_status(2).err;
        assert!(error.contains("another `--out`") && !error.contains("--force"), "{error}");
        assert_eq!(fs::read_to_string(&scenario).unwrap(), mine);
    }

    // A record may run again in place, but not with changes that its scenario would lose.
    bettinet(folder.path(), "run u/scenario.toml --out r").expect_status(0);
    bettinet(folder.path(), "run r/scenario.toml --out r --force").expect_status(0);
    fs::write(folder.path().join("r/scenario.toml"), mine).unwrap();
    bettinet(folder.path(), "run r/scenario.toml --out r --force").expect_status(2);
}

#[test]
fn neither_a_run_nor_an_export_replaces_a_data_file() {
    let folder = tempdir().unwrap();
    let sites = "id,x,y\na,0,0\nb,1,0\nc,0,1\n";
    fs::write(folder.path().join("sensors.csv"), sites).unwrap();
    bettinet(folder.path(), "run --sensors sensors.csv --ticks 2 --out r").expect_status(0);
    assert!(bettinet(folder.path(), "export r --out . --force").expect_status(2).err.contains("is an input"));
    assert_eq!(fs::read_to_string(folder.path().join("sensors.csv")).unwrap(), sites);

    fs::create_dir(folder.path().join("r/export")).unwrap();
    fs::write(folder.path().join("r/export/sensors.csv"), sites).unwrap();
    let run = bettinet(folder.path(), "run --sensors r/export/sensors.csv --out r --force").expect_status(2);
    assert!(run.err.contains("is an input"), "{run:?}");
}

#[test]
fn a_report_replaces_only_a_report_unless_it_is_forced_to() {
    let folder = tempdir().unwrap();
    let page = folder.path().join("index.html");
    fs::write(&page, "<title>My thesis</title>").unwrap();
    bettinet(folder.path(), "run nine-events --out r").expect_status(0);
    assert!(
        bettinet(folder.path(), "report r --out index.html").expect_status(2).err.contains("not a report")
    );
    assert_eq!(fs::read_to_string(&page).unwrap(), "<title>My thesis</title>");
    bettinet(folder.path(), "report r --out index.html --force").expect_status(0);
    bettinet(folder.path(), "report r --out index.html").expect_status(0);
}

#[test]
fn names_stay_text_on_every_way_out() {
    let folder = tempdir().unwrap();
    let mut sites = String::from("id,x,y\n");
    for (index, position) in ["0,0", "1,0", "0,1", "1,1.2"].iter().enumerate() {
        sites += &format!("\"s{index}\u{1b}[2J\u{9b}\nforged\",{position}\n");
    }
    fs::write(folder.path().join("sites.csv"), &sites).unwrap();
    fs::write(folder.path().join("twice.csv"), sites.replace("s1", "s0")).unwrap();
    let run = "run --sensors sites.csv --field noise --flip 0.5 --ticks 9 --engine sim";
    for arguments in [
        &format!("{run} --trace --out r"),
        &format!("{run} --json"),
        &format!("{run} --protocol paper --event-regions ignore"),
        "run --sensors twice.csv",
        "trace r",
        "trace r --why --sensor 1",
        "trace r --event region-appearance",
        "trace r --format jsonl",
        "trace r --format perfetto",
        "trace r --sensor nobody",
    ] {
        // With colour, nothing strips escape sequences on the way.
        let mut command = command(folder.path(), arguments);
        let output = command.env("CLICOLOR_FORCE", "1").env("RUST_LOG", "debug").output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(text.contains("forged"), "{arguments} shows no name: {text}");
        for raw in ["\u{1b}[2J", "\u{9b}", "\nforged"] {
            assert!(!text.contains(raw), "{arguments}: {text:?}");
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_network_that_cannot_fit_is_refused_before_anything_is_replaced() {
    let folder = tempdir().unwrap();
    bettinet(folder.path(), "run nine-events --out r").expect_status(0);
    for arguments in [
        "run --hex 2000x2000 --out r --force",
        "run --hex 700x700 --loss 0.1 --out r --force",
        "compare --sizes 8x8,2000x2000",
    ] {
        let script = format!("ulimit -v 4000000; exec \"$0\" {arguments}");
        let mut shell = std::process::Command::new("sh");
        shell.current_dir(folder.path()).args(["-c", &script, env!("CARGO_BIN_EXE_bettinet")]);
        let output = shell.output().unwrap();
        let error = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{error}");
        assert!(error.contains("GB of memory") && error.contains("use fewer sensors"), "{error}");
    }
    assert_eq!(read_ticks(folder.path().join("r")).len(), 8);
}
