use super::print::BAD;
use bettinet_emulator::{BadSetting, Error};
use bettinet_record::{RecordError, text::printable};
use std::{
    io::{self, Write},
    process::ExitCode,
};

/// Why a command does not end with status 0.
#[derive(Debug)]
pub enum Failure {
    /// A check failed, and the command has said how.
    Unverified,
    /// The network is stuck or has run away.
    Network(String),
    /// Bad input or usage, or a file that cannot be written.
    Input(String),
    /// A search ran out of its budget, and the command has said so.
    Incomplete,
    Interrupted,
    /// Whoever read the output has gone, which is no error.
    ClosedPipe,
}

impl Failure {
    pub fn report(self) -> ExitCode {
        if let Self::Network(message) | Self::Input(message) = &self {
            _ = writeln!(anstream::stderr(), "{BAD}error:{BAD:#} {}", printable(message));
        }
        ExitCode::from(match self {
            Self::ClosedPipe => 0,
            Self::Unverified | Self::Network(_) => 1,
            Self::Input(_) => 2,
            Self::Incomplete => 3,
            Self::Interrupted => 130,
        })
    }
}

/// As the summary's `stopped` has it.
impl std::fmt::Display for Failure {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::Network(message) | Self::Input(message) => message,
            Self::Unverified => "a check failed",
            Self::Incomplete => "the search ran out of its budget",
            Self::Interrupted => "interrupted",
            Self::ClosedPipe => "the reader of the output went away",
        })
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Interrupted => Self::Interrupted,
            Error::Setting(_) | Error::System(_) => Self::Input(error.to_string()),
            _ => Self::Network(error.to_string()),
        }
    }
}

/// For standard output only; a file's error must name the file.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Input(format!("the output cannot be written: {error}")),
        }
    }
}

impl From<BadSetting> for Failure {
    fn from(error: BadSetting) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<RecordError> for Failure {
    fn from(error: RecordError) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<bettinet_mqtt::Error> for Failure {
    fn from(error: bettinet_mqtt::Error) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<bettinet_scenario::Error> for Failure {
    fn from(error: bettinet_scenario::Error) -> Self {
        Self::Input(error.to_string())
    }
}
