//! What a release accepted, every later one must accept and read alike. Only ever add to `tests/fixtures/released`.

use crate::support::{bettinet, copy_fixture};
use std::{collections::BTreeSet, fs, path::Path};

const COMMANDS: &str = include_str!("../fixtures/released/commands.txt");
/// A line per command, with its flags.
const FLAGS: &str = include_str!("../fixtures/released/flags.txt");
/// A line per section, with its keys.
const KEYS: &str = include_str!("../fixtures/released/keys.txt");

/// Each command, and what the release gave for it.
fn commands() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = COMMANDS.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(|line| line.split_once(" => ").unwrap())
}

#[test]
fn released_commands_give_what_they_gave() {
    let folder = tempfile::tempdir().unwrap();
    copy_fixture("released", folder.path());
    copy_fixture("format-1", &folder.path().join("old"));
    for (command, expected) in commands() {
        let outcome = bettinet(folder.path(), command);
        for figure in expected.split(' ') {
            let (name, value) = figure.split_once('=').unwrap();
            let found = match name {
                "status" => outcome.status.to_string(),
                _ => outcome.json()[name].to_string(),
            };
            assert_eq!(found, value, "the {name} of `{command}`\n{}", outcome.err);
        }
    }
}

#[test]
fn those_commands_use_every_released_flag() {
    let mut used = BTreeSet::new();
    for (command, _) in commands() {
        let (name, words) = command.split_once(' ').unwrap_or((command, ""));
        used.extend(words.split(' ').map(|word| (name, word)));
    }
    for line in FLAGS.lines() {
        let (name, flags) = line.split_once(' ').unwrap();
        for flag in flags.split(' ') {
            assert!(used.contains(&(name, flag)), "{name} {flag}");
        }
    }
}

#[test]
fn those_commands_use_every_released_scenario_key() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let mut used = BTreeSet::new();
    for (command, _) in commands() {
        let file = match command.split(' ').nth(1) {
            Some("old/scenario.toml") => fixtures.join("format-1/scenario.toml"),
            Some(name) if name.ends_with(".toml") => fixtures.join("released").join(name),
            _ => continue,
        };
        let mut section = "";
        for line in fs::read_to_string(file).unwrap().lines() {
            if line.starts_with('[') {
                section = line.trim_matches(['[', ']']);
                used.insert(section.to_string());
            } else if let Some((key, _)) = line.split_once(" = ") {
                used.insert(format!("{section}.{key}"));
            }
        }
    }
    for line in KEYS.lines() {
        let (section, keys) = line.split_once(' ').unwrap();
        for key in keys.split(' ') {
            let path = format!("{}.{key}", section.trim_matches(['[', ']']));
            assert!(used.contains(&path), "{path}");
        }
    }
}

#[test]
fn a_scenario_of_any_name_may_follow_the_file_of_readings() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, text| fs::write(folder.path().join(name), text).unwrap();
    write("sites.csv", "id,x,y\na,0,0\nb,30,0\nc,0,40\n");
    write("rain.csv", "time,a,b,c\n1,1,0,0\n2,1,1,0\n");
    for name in ["mine.toml", "mine", "mine.txt"] {
        write(name, "[protocol]\nname = 'paper'\n");
        let flags = format!("run --json --sensors sites.csv --threshold 0.5 --readings rain.csv {name}");
        assert_eq!(bettinet(folder.path(), &flags).expect_status(0).json()["protocol"], "paper");
    }
}
