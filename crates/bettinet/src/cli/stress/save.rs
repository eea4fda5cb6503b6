//! Writes cases as scenario files, and never over an earlier one.

use crate::cli::Failure;
use bettinet_record::RecordError;
use bettinet_stress::{Candidate, Case};
use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

const DEFAULT_FOLDER: &str = "runs/stress";

pub struct CaseFolder(PathBuf);

impl CaseFolder {
    /// A folder that the user named is made at once, so that a typing error cannot cost a long campaign.
    pub fn new(named: Option<&Path>) -> Result<Self, Failure> {
        if let Some(folder) = named {
            fs::create_dir_all(folder).map_err(|error| RecordError::unwritable(folder, error))?;
        }
        Ok(Self(named.unwrap_or(Path::new(DEFAULT_FOLDER)).into()))
    }

    pub fn save(
        &self,
        name: &str,
        case: &Case,
        candidate: &Candidate,
        description: String,
    ) -> Result<PathBuf, Failure> {
        let mut scenario = case.scenario();
        scenario.description = Some(description);
        let mut text = scenario.to_toml()?;
        if candidate.built_in.is_none() {
            text.insert_str(0, "# Run this with the program that saved it, which ignores [protocol].\n");
        }
        let file = self.0.join(format!("{name}.toml"));
        self.write(name, &file, &text).map_err(|error| {
            _ = writeln!(io::stderr(), "This scenario could not be saved:\n\n{text}");
            RecordError::unwritable(&file, error)
        })?;
        Ok(file)
    }

    fn write(&self, name: &str, file: &Path, text: &str) -> io::Result<()> {
        fs::create_dir_all(&self.0)?;
        if fs::read(file).is_ok_and(|earlier| earlier != text.as_bytes()) {
            let mut others = (1..).map(|number| self.0.join(format!("{name}-{number}.toml")));
            if let Some(free) = others.find(|other| !other.exists()) {
                fs::rename(file, free)?;
            }
        }
        fs::write(file, text)
    }
}

/// The command that runs a saved case with this same program.
pub fn replay(file: &Path, candidate: &Candidate, has_own: bool) -> String {
    let program = std::env::args_os().next().map_or("bettinet".into(), PathBuf::from);
    let mut command = format!("{} run {}", quoted(&program), quoted(file));
    // A program with a protocol of its own runs that, whatever the file says.
    if has_own && candidate.built_in.is_some() {
        command += &format!(" --protocol {}", candidate.family());
    }
    command
}

fn quoted(path: &Path) -> String {
    let text = path.display().to_string();
    let is_plain = text.chars().all(|letter| letter.is_alphanumeric() || "/._-+:".contains(letter));
    if is_plain { text } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
