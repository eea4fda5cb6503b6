use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

/// Input that cannot be used. The text names the place, the cause and the way out.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }

    /// The same at `file`, unless it names that file or one beside it already.
    pub(crate) fn within(self, file: &str) -> Self {
        if self.0.starts_with(file) { self } else { Self::at(file, self) }
    }

    pub(crate) fn unwritable(path: &Path, cause: impl Display) -> Self {
        Self::at(
            path.display(),
            format!("cannot be written: {cause}; check the folder's rights and free space"),
        )
    }

    /// An error at a place such as `file` or `file:line`.
    pub fn at(place: impl Display, message: impl Display) -> Self {
        Self(format!("{place}: {message}"))
    }
}

/// The known name that `wrong` is most likely a slip for.
pub fn nearest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let likeness = |name: &str| strsim::jaro_winkler(&wrong.to_lowercase(), &name.to_lowercase());
    let scored = known.into_iter().map(|name| (likeness(name), name));
    scored.filter(|(score, _)| *score > 0.7).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, name)| name)
}

/// Runs another crate's decoder on users' bytes, so that a panic in it is an error about the file.
pub(crate) fn contain_panic<T>(
    decode: impl FnOnce() -> Result<T>,
    damaged: impl FnOnce(&'static str) -> Error,
) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| Err(damaged("its decoder failed")))
}
