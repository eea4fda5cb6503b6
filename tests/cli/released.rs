//! Every flag and scenario key of a release must be known to all later ones. Only ever add to the two lists.

use crate::support::bettinet;
use std::{fs, path::Path};

/// A line per command, with its flags.
const FLAGS: &str = include_str!("../fixtures/released/flags.txt");
/// A line per section, with its keys.
const KEYS: &str = include_str!("../fixtures/released/keys.txt");

/// The stray flag after it stops the command before it runs.
fn knows_flag(folder: &Path, command: &str, flag: &str) -> bool {
    let refusal = bettinet(folder, &format!("{command} {flag} --stray")).expect_status(2).err;
    !refusal.contains(&format!("unexpected argument '{flag}'"))
}

/// No key takes this value, so nothing runs.
fn knows_key(folder: &Path, section: &str, key: &str) -> bool {
    let header = if section == "[]" { "" } else { section };
    fs::write(folder.join("scenario.toml"), format!("{header}\n{key} = [[[true]]]\n")).unwrap();
    !bettinet(folder, "run scenario.toml").expect_status(2).err.contains("unknown key")
}

#[test]
fn every_released_flag_is_known() {
    let folder = tempfile::tempdir().unwrap();
    for line in FLAGS.lines() {
        let (command, flags) = line.split_once(' ').unwrap();
        assert!(!knows_flag(folder.path(), command, "--never-released"));
        for flag in flags.split(' ') {
            assert!(knows_flag(folder.path(), command, flag), "{command} {flag}");
        }
    }
}

#[test]
fn every_released_scenario_key_is_known() {
    let folder = tempfile::tempdir().unwrap();
    for line in KEYS.lines() {
        let (section, keys) = line.split_once(' ').unwrap();
        assert!(!knows_key(folder.path(), section, "never_released"));
        for key in keys.split(' ') {
            assert!(knows_key(folder.path(), section, key), "{section} {key}");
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
