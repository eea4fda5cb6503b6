//! The same readings give the same ticks from a stream as from a file.

use super::{GRID, json_line, pipe};
use crate::support::bettinet;
use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_pcg::Pcg64;
use std::fs;
use tempfile::tempdir;

/// Holds each stream, and the replay of its record, against `file`. Returns the number of ticks.
#[track_caller]
fn assert_same_ticks(flags: &str, lateness: &str, file: &str, streams: &[&str]) -> usize {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("file.csv"), file).unwrap();
    let flags = format!("{GRID} {flags} --jsonl");
    let expected = bettinet(folder, &format!("run --readings file.csv {flags}")).expect_status(0).out;
    for stream in streams {
        let flags = format!("{flags} --lateness {lateness} --out r --force");
        let followed = pipe(folder, &flags, stream).expect_status(0);
        assert!(
            followed.out == expected,
            "{flags}\n{stream}\n{}\n{}\n{expected}",
            followed.err,
            followed.out
        );
        let replayed = bettinet(folder, "run r/scenario.toml --jsonl").expect_status(0);
        assert!(replayed.out == expected, "replay of {flags}\n{stream}\n{}\n{expected}", replayed.out);
    }
    expected.lines().count()
}

#[test]
fn tables_of_each_form_give_the_ticks_of_their_file() {
    for (step, text) in [
        ("1h", "time,sensor,value\n2024-01-01 08:10,0,9\n2024-01-01 08:40,0,3\n2024-01-01 10:00,1,7\n"),
        ("1d", "Smoke\n\nDatum;Sensor;Wert\n29.01.2024;0;9,5\n30.01.2024;0;NA\n31.01.2024;1;5,5"),
        ("1d", "date\t0\t1\t2\t3\r\n2024-01-01\t9\t\t1\t1\r\n2024-01-03\t1\t9\t1\t1\r\n"),
        ("1h", "timestamp,sensor,value\n1704067200000,0,9\n1704074400000,1,9\n"),
        ("1h", "time,sensor,value\n2024-01-01T08:00+02:00,0,9\n2024-01-01T08:00Z,1,9\n"),
        ("1w", "time,sensor,value\n24/01/2024,0,9\n01/02/2024,1,9\n05/02/2024,2,9\n"),
        ("12h", "date,sensor,value\n45302,0,9\n45302.5,1,9\n45303,2,9\n"),
        ("0.1", "time,sensor,value\n0.1,0,9\n0.2,1,9\n0.3,2,9\n"),
    ] {
        assert_eq!(assert_same_ticks(&format!("--step {step}"), "0", text, &[text]), 3, "{text}");
    }
}

/// Seconds, sensors and values, with gaps, missing values and repeats. None comes more than `disorder` late.
fn random_readings(random: &mut Pcg64, disorder: u64) -> Vec<(u64, u32, Option<f64>)> {
    let mut readings = Vec::new();
    let mut second = random.random_range(0..600);
    for _ in 0..random.random_range(2..80) {
        second += match random.random_range(0..40) {
            0 => random.random_range(600..3000),
            1..20 => 0,
            _ => random.random_range(0..90),
        };
        let value = random.random_bool(0.9).then(|| f64::from(random.random_range(0..100)) / 10.0);
        let reading = (second, random.random_range(0..16), value);
        for _ in 0..*[1, 1, 1, 2].choose(random).unwrap() {
            readings.push((second + random.random_range(0..=disorder), reading));
        }
    }
    readings.sort_by_key(|&(arrival, _)| arrival);
    readings.into_iter().map(|(_, reading)| reading).collect()
}

#[test]
fn random_readings_give_the_ticks_of_their_file() {
    for seed in 0..40 {
        let random = &mut Pcg64::seed_from_u64(seed);
        let disorder = *[0, 45, 200].choose(random).unwrap();
        let (unit, write_time): (&str, fn(u64) -> String) = match seed % 3 {
            0 => ("", |second| second.to_string()),
            1 => ("s", |second| (1_704_067_200 + second).to_string()),
            _ => ("s", |second| {
                format!("2024-01-01T{:02}:{:02}:{:02}Z", second / 3600, second / 60 % 60, second % 60)
            }),
        };
        let mut table = String::from("time,sensor,value\n");
        let mut lines = String::new();
        for (second, sensor, value) in random_readings(random, disorder) {
            let cell = value.map_or(String::new(), |value| value.to_string());
            table += &format!("{},{sensor},{cell}\n", write_time(second));
            lines += &json_line(write_time(second), sensor, value);
        }
        let combine = ["mean", "max", "min", "sum"].choose(random).unwrap();
        let rule = ["", "--below", "--hysteresis 2", "--max-gap 2"].choose(random).unwrap();
        let flags = format!("--step 60{unit} --combine {combine} {rule}");
        assert_same_ticks(&flags, &format!("{disorder}{unit}"), &table, &[&table, &lines]);
    }
}
