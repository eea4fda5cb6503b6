//! The scenarios that come inside the binary.

use super::Failure;
use bettinet_scenario::{InputArgs, Scenario};
use clap::Args;
use std::{
    fs::File,
    io::Write,
    path::{Path, PathBuf},
};

macro_rules! embed {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/config/", $name, ".toml")))),*]
    };
}

const BUILT_IN: &[(&str, &str)] = embed!(
    "wildfire",
    "blobs",
    "noise",
    "nine-events",
    "lossy",
    "dying-sensors",
    "timed",
    "radio",
    "base-station",
    "pilot"
);

fn text_of(name: &str) -> Option<&'static str> {
    BUILT_IN.iter().find(|(known, _)| *known == name).map(|&(_, text)| text)
}

fn names() -> String {
    BUILT_IN.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(", ")
}

/// The scenario that the command line names, with its flags for input laid over it.
pub fn load_with(argument: Option<&Path>, input: &InputArgs) -> Result<Scenario, Failure> {
    let is_scenario = |path: &Path| {
        let is_built_in = text_of(&path.to_string_lossy()).is_some() && !path.is_dir();
        let is_toml = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
        // No table is a valid scenario. An empty file would be, and a large one is not worth parsing.
        let is_small = path.metadata().is_ok_and(|file| file.is_file() && (1..1 << 22).contains(&file.len()));
        is_built_in || is_toml || (is_small && Scenario::load(path).is_ok())
    };
    let mut input = input.clone();
    let argument = argument.map(PathBuf::from).or_else(|| input.take_scenario(is_scenario));
    let mut scenario = load(argument.as_deref())?;
    input.apply(&mut scenario)?;
    Ok(scenario)
}

/// A scenario file, or if there is no such file a built-in scenario of that name.
fn load(argument: Option<&Path>) -> Result<Scenario, Failure> {
    let Some(path) = argument else { return Ok(Scenario::default()) };
    let name = path.to_string_lossy();
    match text_of(&name) {
        Some(text) if !path.is_file() => Ok(Scenario::parse(text, &name)?),
        None if !path.exists() && name.contains("://") => Err(Failure::Input(
            "a scenario is a file, and a URL was given; follow a broker with `bettinet run --mqtt URL`"
                .into(),
        )),
        None if !path.exists() => Err(Failure::Input(format!(
            "{name}: no such file; give a scenario file, or one of the built-in scenarios: {}",
            names()
        ))),
        _ => Ok(Scenario::load(path)?),
    }
}

#[derive(Args)]
#[command(after_help = "Examples:\n  bettinet scenarios\n  bettinet scenarios lossy --out mine.toml")]
pub struct ScenariosArgs {
    /// The scenario to print, comments and all
    name: Option<String>,
    /// Write it to this new file
    #[arg(long, value_name = "FILE", requires = "name")]
    out: Option<PathBuf>,
}

pub fn scenarios(args: &ScenariosArgs) -> Result<(), Failure> {
    let mut out = std::io::stdout().lock();
    let Some(name) = &args.name else {
        for (name, text) in BUILT_IN {
            writeln!(out, "{name:<15}{}", Scenario::parse(text, name)?.description.unwrap_or_default())?;
        }
        return Ok(writeln!(
            out,
            "\nRun one with `bettinet run NAME`; copy one with `bettinet scenarios NAME --out FILE`."
        )?);
    };
    let unknown = || Failure::Input(format!("`{name}` is not a built-in scenario; choose from {}", names()));
    let text = text_of(name).ok_or_else(unknown)?;
    let Some(path) = &args.out else { return Ok(out.write_all(text.as_bytes())?) };
    File::create_new(path).and_then(|mut file| file.write_all(text.as_bytes())).map_err(|error| {
        Failure::Input(format!("{}: cannot be created: {error}; choose another `--out`", path.display()))
    })?;
    Ok(writeln!(out, "Wrote {0}. Run it with `bettinet run {0}`.", path.display())?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_wildfire_file_is_what_runs_with_no_arguments() {
        assert_eq!(load(Some(Path::new("wildfire"))).unwrap(), load(None).unwrap());
    }
}
