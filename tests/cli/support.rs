use serde_json::Value;
use std::{
    path::Path,
    process::{Command, Output},
};

/// How a command ended.
#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Outcome {
    #[track_caller]
    pub fn expect_status(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}\n{}", self.out, self.err);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

/// The binary in `folder`, with arguments split at spaces.
pub fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bettinet"));
    command.current_dir(folder).args(arguments.split_whitespace()).env_remove("RUST_LOG");
    command.env_remove("CLICOLOR_FORCE");
    command
}

/// Runs the binary in `folder` to its end.
pub fn bettinet(folder: &Path, arguments: &str) -> Outcome {
    command(folder, arguments).output().unwrap().into()
}

#[cfg(unix)]
pub fn send_signal(signal: &str, child: &std::process::Child) {
    let kill = Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status();
    assert!(kill.unwrap().success());
}

pub fn read_json(path: impl AsRef<Path>) -> Value {
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

pub fn read_ticks(record: impl AsRef<Path>) -> Vec<Value> {
    let text = std::fs::read_to_string(record.as_ref().join("ticks.jsonl")).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Copies a folder of `tests/fixtures`, so that no command can change the original.
pub fn copy_fixture(name: impl AsRef<Path>, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    let from = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(&name);
    for entry in std::fs::read_dir(from).unwrap() {
        let entry = entry.unwrap();
        if entry.path().is_dir() {
            copy_fixture(name.as_ref().join(entry.file_name()), &to.join(entry.file_name()));
        } else {
            std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}
