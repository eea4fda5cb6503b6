//! The radio's flags, files and words.

use crate::support::{bettinet, read_json};
use std::fs;

const SMALL: &str = "--hex 6x6 --field noise --ticks 3 --engine sim";

#[test]
fn a_run_on_the_radio_reports_its_battery_life_and_one_without_does_not() {
    let folder = tempfile::tempdir().unwrap();
    let with = bettinet(folder.path(), &format!("run {SMALL} --radio cc2420")).expect_status(0);
    assert!(with.out.contains("the first battery is flat after 5.5 days"), "{}", with.out);
    assert!(!with.out.contains("queueing"));

    let without = bettinet(folder.path(), &format!("run {SMALL} --loss 0.1")).expect_status(0);
    assert!(!without.out.contains("flat"), "{}", without.out);
    assert!(without.out.contains("leaving out queueing"), "{}", without.out);
}

#[test]
fn a_tick_that_takes_longer_than_the_period_is_called_out() {
    let folder = tempfile::tempdir().unwrap();
    let run = bettinet(folder.path(), &format!("run {SMALL} --radio cc2420 --mac lpl --period 0.1s"))
        .expect_status(0);
    assert!(run.out.contains("3 ticks took longer than the period of 100 ms"), "{}", run.out);
}

#[test]
fn the_period_is_that_of_the_data_and_positions_are_metres() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, text| fs::write(folder.path().join(name), text).unwrap();
    write("near.csv", "id,x,y\nash,0,0\nelm,30,0\noak,0,40\n");
    write("far.csv", "id,x,y\nash,0,0\nelm,300,0\noak,0,400\n");
    write("rain.csv", "time,ash,elm,oak\n2024-05-01 10:00,1,0,0\n2024-05-01 10:05,1,1,0\n");
    let run = |flags| {
        bettinet(folder.path(), &format!("run --readings rain.csv --threshold 0.5 --radio cc2420 {flags}"))
    };

    let radio = &run("--sensors near.csv --json").expect_status(0).json()["radio"];
    assert_eq!(radio["period_s"], 300.0);
    assert_eq!(radio["longest_link_m"], 50.0);

    let refusal = run("--sensors far.csv --out refused").expect_status(2).err;
    for part in ["elm", "oak", "500 m long", "reaches 67 m", "--fit-range"] {
        assert!(refusal.contains(part), "{refusal}");
    }
    assert!(!folder.path().join("refused").exists());
    run("--sensors far.csv --fit-range").expect_status(0);
}

#[test]
fn a_spacing_gives_a_generated_layout_its_lengths_whatever_the_shadowing() {
    let folder = tempfile::tempdir().unwrap();
    let run = |flags| bettinet(folder.path(), &format!("run {SMALL} --radio cc2420 {flags}"));
    assert!(run("").expect_status(0).err.contains("median link is taken as 45.7 m"));
    for flags in ["--spacing 20m --json", "--spacing 20m --shadowing-db 4 --json"] {
        let given = run(flags).expect_status(0);
        assert_eq!(given.json()["radio"]["longest_link_m"].as_f64().unwrap().round(), 20.0);
        assert!(!given.err.contains("median link"), "{}", given.err);
    }
}

#[test]
fn each_way_out_of_a_refused_layout_works() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("far.csv"), "id,x,y\nash,0,0\nelm,30,0\noak,0,60\nyew,90,60\n").unwrap();
    let run = |flags: &str| bettinet(folder.path(), &format!("run --ticks 2 --engine sim {flags}"));
    for (layout, flag) in
        [("--scatter 20 --shadowing-db 3", "--spacing"), ("--sensors far.csv", "--longest-link")]
    {
        let too_wide = if flag == "--spacing" { "--spacing 40m" } else { "" };
        let refusal = run(&format!("{layout} {too_wide} --radio cc2420")).expect_status(2).err;
        let words: Vec<_> = refusal.split_whitespace().map(|word| word.trim_matches(['`', ','])).collect();
        let mut after_flag = words.iter().skip_while(|&&word| word != flag);
        let length = after_flag.find(|word| word.ends_with('m')).unwrap();
        run(&format!("{layout} {flag} {length} --radio cc2420")).expect_status(0);
        assert!(words.contains(&"cc1350"), "{refusal}");
        run(&format!("{layout} {too_wide} --radio cc1350")).expect_status(0);
    }
}

#[test]
fn the_sub_ghz_chip_spans_750_m_and_says_when_it_breaks_its_band_limit() {
    let folder = tempfile::tempdir().unwrap();
    let run = |flags: &str| {
        let layout = "--hex 4x4 --spacing 750m --field noise --engine sim --strict";
        bettinet(folder.path(), &format!("run {layout} --radio cc1350 {flags}")).expect_status(0)
    };
    let radio = &run("--ticks 3 --json").json()["radio"];
    assert_eq!((&radio["duty_limit"], &radio["over_duty_limit"]), (&0.01.into(), &0.into()));
    let busy = run("--ticks 400 --period 5s --protocol central --every-reading --sink 0 --loss 0.5");
    assert!(busy.out.contains("of an hour that the band allows"), "{}", busy.out);
}

#[test]
fn radio_flags_without_a_chip_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    for flags in ["--mac lpl", "--fit-range", "--period 5min", "--pcap --out run"] {
        let refusal = bettinet(folder.path(), &format!("run {SMALL} {flags}")).expect_status(2).err;
        assert!(refusal.contains("--radio cc2420"), "{refusal}");
    }
    let refusal = bettinet(folder.path(), "run --radio cc2420 --period 5").expect_status(2).err;
    assert!(refusal.contains("5min"), "{refusal}");
}

#[test]
fn a_record_replays_from_its_scenario_and_its_trace_says_with_whose_frame_one_collided() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| bettinet(folder.path(), arguments).expect_status(0);
    let read = |path: &str| fs::read(folder.path().join(path)).unwrap();
    run(&format!("run {SMALL} --radio nrf52840 --shadowing-db 3 --trace --pcap --out first"));
    run("run first/scenario.toml --out again");
    for file in ["ticks.jsonl", "radio.jsonl", "radio.pcapng"] {
        assert_eq!(read(&format!("first/{file}")), read(&format!("again/{file}")), "{file}");
    }

    let collisions = run("trace first --tick 1-3 --kind collision --format jsonl").out;
    let summary = &read_json(folder.path().join("first/run.json"))["summary"];
    assert_eq!(summary["radio"]["collisions"], collisions.lines().count());
    let frames = run("trace first --tick 1-3 --action transmit --format jsonl").out;
    assert_eq!(summary["transmissions"], frames.lines().count());
    assert!(run("trace first --kind collision").out.contains(", with frame "));
    assert!(!run("trace first").out.contains("transmits"));
}

#[test]
fn a_radio_run_says_whether_it_is_idealised() {
    let folder = tempfile::tempdir().unwrap();
    let run = |flags: &str| bettinet(folder.path(), &format!("run --hex 4x4 --ticks 2 {flags}"));
    assert!(
        run("--radio cc2420").out.contains("idealised: the emulator helps the sensors; add `--deployed`")
    );
    assert_eq!(run("--radio cc2420 --json").json()["deployed"], false);
    let summary = run("--radio cc2420 --deployed --keep-alive 5min --json").expect_status(0).json();
    assert_eq!((&summary["deployed"], &summary["radio"]["keep_alive_s"]), (&true.into(), &300.0.into()));
    assert!(summary["init"]["transmissions"].as_u64().unwrap() > 0);
    assert!(run("--deployed").expect_status(2).err.contains("--radio cc2420"));
    assert!(run("--radio cc2420 --keep-alive 5min").expect_status(2).err.contains("add `--deployed`"));
    assert!(run("--radio cc2420 --deployed --interval-ms 500").expect_status(2).err.contains("`--period`"));
}

#[test]
fn a_check_rate_without_low_power_listening_is_called_idle() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.toml"), "[radio]\nchip = 'cc2420'\ncheck_rate_hz = 4").unwrap();
    let notes = |flags: &str| bettinet(folder.path(), &format!("run a.toml --hex 3x3 --ticks 1 {flags}")).err;
    assert!(notes("").contains("`radio.check_rate_hz` has no effect"));
    assert!(!notes("--mac lpl").contains("check_rate_hz"));
}
