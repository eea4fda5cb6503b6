//! The files that a run reads. No command replaces one of them, even with `--force`.

use super::Failure;
use serde_json::Value;
use std::path::{Path, PathBuf};

/// With links resolved, so that two spellings of one file are equal.
#[derive(Default)]
pub struct InputFiles(Vec<PathBuf>);

impl InputFiles {
    /// The data files of a scenario as a record stores it, which has every path in full.
    pub fn of(scenario: &Value) -> Self {
        let mut files = Self::default();
        let mut values = vec![scenario];
        while let Some(value) = values.pop() {
            match value {
                Value::String(text) if Path::new(text).is_absolute() => files.add(Path::new(text)),
                Value::Array(items) => values.extend(items),
                Value::Object(keys) => values.extend(keys.values()),
                _ => {}
            }
        }
        files
    }

    pub fn add(&mut self, path: &Path) {
        if let Ok(path) = path.canonicalize() {
            self.0.push(path);
        }
    }

    /// Fails if writing `output` would replace an input.
    pub fn protect(&self, output: &Path) -> Result<(), Failure> {
        if output.canonicalize().is_ok_and(|output| self.0.contains(&output)) {
            let path = output.display();
            return Err(Failure::Input(format!(
                "{path}: is an input of the run, and would be replaced; choose another `--out`"
            )));
        }
        Ok(())
    }
}
